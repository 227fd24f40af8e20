using System.Security.Cryptography;
using Crt.Kernels;

namespace Crt.Tests.Kernels;

/// <summary>A seed is one trial, the one that <c>generate</c> writes, even where a value lands on a threshold.</summary>
public class RoundingTests
{
    /// <summary>Between them they use every operation but the normal draw. k is a whole number from 1 to 1000.</summary>
    private static readonly string[] Expressions =
    [
        "-3 + 0.01 * k",
        "k / 7 - 0.3 * k",
        "exp(k / 500)",
        "log(k)",
        "sin(k)",
        "cos(k)",
        "logistic(k / 300 - 2)",
        "(k / 100)^1.3",
        "sqrt(abs(k - 500.5)) / 3",
        "min(k / 300, 1.1) * max(k / 700, 0.7)",
        "(k < 300) / 3 + (k <= 600) / 7 + (round(k / 500) == 1) / 11 + (round(k / 300) != 2) / 13",
        "mean(k / 7) + next(k / 9)",
        "uniform(0.1, 0.7)",
        "gamma(k / 250, 0.3)",
        "poisson(k / 30) / 7",
        "binomial(9, k / 1000 + sin(k) - sin(k)) / 7",
        "exp(0.3) * log(7) * k / 1000 + sin(2)",
    ];

    /// <summary>Each has operations that one instruction does together.</summary>
    private static readonly string[] Merged =
    [
        "0.3 * (k - mean(k))",
        "k / 7 + (k - 500.3) * (A + k)",
        "normal(0, 0.3)",
        "normal(k / 7, N / 3)",
        "mean(normal(N, 0.3)) + next(A + 0.3 * normal(0, 1))",
    ];

    [Fact]
    public void Every_operation_is_described_and_is_tried_here()
    {
        Assert.DoesNotContain(OperationKind.Unknown, Enum.GetValues<Operation>().Select(operation => operation.Kind()));
        var tried = Expressions.Concat(Merged).Append("abs(normal(0, 1))")
            .Select(expression => LastBitsOf(expression).Source.Program)
            .SelectMany(program => program.Code.Chunk(Instruction.Length).Take(program.Shape.Instructions))
            .Select(instruction => (Operation)instruction[Instruction.Operation]);
        Assert.Empty(Enum.GetValues<Operation>().Except(tried));
    }

    [Fact]
    public void Exactly_the_elementwise_operations_are_dispatched_and_each_to_code_of_its_own()
    {
        Type? Dispatched(Operation operation)
        {
            var user = default(Recording);
            Operations<Lane1>.Dispatch(operation, ref user);
            return user.Used;
        }

        var operations = Enum.GetValues<Operation>();
        Assert.All(operations, operation =>
            Assert.Equal(operation.Kind() == OperationKind.Elementwise, Dispatched(operation) is not null));
        Assert.Distinct(operations.Select(Dispatched).OfType<Type>());
    }

    /// <summary>The digest is that of release 0.1.0.</summary>
    [Fact]
    public void Generate_writes_the_same_bits_in_every_release()
    {
        var values = Expressions.Append("normal(0, 1)").Append("student_t(4)")
            .SelectMany(expression => LastBitsOf(expression).Generate(1, 1).OrThrow().Data.Outcome);
        var digest = SHA256.HashData([.. values.SelectMany(BitConverter.GetBytes)]);
        Assert.Equal("9AB580AEBC4370C9", Convert.ToHexString(digest)[..16]);
    }

    /// <summary>A value that is used twice is kept, which holds its operation apart.</summary>
    [Theory]
    [InlineData("normal(0, 1)", "{0} * N + k"), InlineData("normal(0, 1)", "0.3 * {0}"), InlineData("normal(0, 1)", "A + {0} * 3")]
    [InlineData("k - mean(k)", "0.3 * ({0}) + k / 7"), InlineData("k / 7 - 0.1", "({0}) * k")]
    public void Operations_that_share_an_instruction_give_the_bits_that_they_give_apart(string part, string whole)
    {
        var definition = new ScenarioDefinition(30, "uniform_int(1, 9)", "y") { Effect = "0", Population = "11" }
            .WithIndividualVariable("k", "uniform_int(1, 1000)");
        Scenario With(string inner, string outer) => Scenario.Create(
            definition.WithIndividualVariable("p", inner).WithIndividualVariable("y", outer)).OrThrow();
        var merged = With("0", whole.Replace("{0}", part, StringComparison.Ordinal));
        var apart = With(part, $"{whole.Replace("{0}", "p", StringComparison.Ordinal)} + 0 * (p > 0)");

        Operation[] Used(Scenario scenario) =>
        [
            .. scenario.Source.Program.Code.Chunk(Instruction.Length).Take(scenario.Source.Program.Shape.Instructions)
                .Select(instruction => (Operation)instruction[Instruction.Operation])
                .Intersect([Operation.ScaledNormal, Operation.CenteredMultiplyAdd]),
        ];
        Assert.Equal((1, 0), (Used(merged).Length, Used(apart).Length));
        Assert.Equal<double>(apart.Generate(1, 1).OrThrow().Data.Outcome, merged.Generate(1, 1).OrThrow().Data.Outcome);
        Assert.Equal(
            apart.Replicates(new() { Replicates = 9 }).OrThrow().Select(replicate => replicate.Result.OrThrow()),
            merged.Replicates(new() { Replicates = 9 }).OrThrow().Select(replicate => replicate.Result.OrThrow()));
    }

    [Theory]
    [InlineData(1), InlineData(2), InlineData(4), InlineData(8)]
    public void A_score_that_lands_on_its_threshold_is_not_above_it(int width)
    {
        var definition = new ScenarioDefinition(10, "4", "y") { Effect = "0", Scheme = AssignmentScheme.Complete }
            .WithIndividualVariable("age", "uniform_int(29, 30)")
            .WithIndividualVariable("y", "100 * A * (-3 + 0.1 * age > 0) + uniform(0, 1)");
        var options = new SimulationOptions { Replicates = 20, Analysis = new() { Backend = new CpuBackend("test", width, 1) } };
        var simulation = Scenario.Create(definition).Bind(scenario => scenario.Simulate(options)).OrThrow();
        Close.Absolute(0, simulation.Results[0].Bias.Value.Value, 0.1);
    }

    /// <summary>Every back end is held to this, in <see cref="Devices.BackendChecks"/>.</summary>
    internal static void DrawsWhatGenerateWrites(Backend backend)
    {
        var analysis = AnalysisOptions.Default.WithEstimators(Estimator.MixedUnadjusted);
        foreach (var expression in Expressions.Concat(Merged[..2]))
        {
            var scenario = LastBitsOf(expression);
            var options = new SimulationOptions { Replicates = 3, Analysis = analysis with { Backend = backend } };
            foreach (var replicate in scenario.Replicates(options).OrThrow())
            {
                var generated = Samples.Drawn(scenario, replicate.Number).Only(Estimator.MixedUnadjusted);
                Close.Absolute(generated.Value, replicate.Result.OrThrow().Estimate, 1e-10, expression);
            }
        }
    }

    /// <summary>
    /// The outcome is what the value has beyond its 40th binary place, so its last bit moves an estimate by 1e-6.
    /// </summary>
    private static Scenario LastBitsOf(string expression) => Scenario.Create(
        new ScenarioDefinition(12, "8", "y") { Effect = "0", Scheme = AssignmentScheme.Complete }
            .WithIndividualVariable("k", "uniform_int(1, 1000)")
            .WithIndividualVariable("v", $"1099511627776 * ({expression})")
            .WithIndividualVariable("y", "v - round(v)")).OrThrow();

    private struct Recording : IOperationUser<Lane1>
    {
        public Type? Used { get; private set; }

        public void Use<TOperation>() where TOperation : struct, IOperation<Lane1> => Used = typeof(TOperation);
    }
}
