using System.Collections.Immutable;
using System.Text.Json;
using Crt.IO;
using Crt.Testing;

namespace Crt.Tests.Shipping;

/// <summary>Every public type of the core, of Crt.IO and of Crt.FsCheck behaves as a value.</summary>
public class ValueTests
{
    private static readonly Type[] Values =
    [
        .. from known in new[] { typeof(Trial), typeof(TrialFile), typeof(Arbitraries) }
           from type in known.Assembly.GetExportedTypes()
           where type is { IsEnum: false, IsAbstract: false } && type != typeof(ProblemException)
           select type.IsGenericTypeDefinition ? type.MakeGenericType(typeof(ImmutableArray<int>)) : type,
    ];

    [Fact]
    public void Values_with_the_same_content_are_equal_and_any_difference_tells() => Assert.All(Values, type =>
    {
        var (a, b) = (Specimens.Of(type), Specimens.Of(type));
        Assert.True(a.Equals(b) && a.GetHashCode() == b.GetHashCode(), $"{type.Name} compares by reference: see ArrayRecords.cs");
        Assert.False(a.Equals(Specimens.Of(type, variant: 1)), type.Name);
        foreach (var field in Specimens.Fields(type).Where(_ => !type.IsValueType))
        {
            var changed = Specimens.Of(type);
            field.SetValue(changed, Specimens.Of(field.FieldType, variant: 1));
            Assert.False(a.Equals(changed), $"{type.Name} ignores {field.Name}");
        }
    });

    [Fact]
    public void Values_print_their_content_and_no_type_s_full_name() => Assert.All(Values, type =>
    {
        var text = Specimens.Of(type).ToString()!;
        Assert.DoesNotMatch(@"System\.|Crt\.|`", text);
        Assert.Matches("aa|1|Infinity|∞", text);
    });

    [Fact]
    public void Values_serialize_with_the_default_options_and_those_that_a_program_can_make_read_back() =>
        Assert.All(Values, type =>
        {
            var value = Specimens.Of(type);
            var failure = Record.Exception(() => JsonSerializer.Serialize(value, type));
            Assert.False(failure is ArgumentException, $"{type.Name}: see JsonShapes.cs");
            var json = JsonSerializer.Serialize(value, type);
            if (CanBeMade(type))
            {
                Assert.Equal(json, JsonSerializer.Serialize(JsonSerializer.Deserialize(json, type), type));
            }
        });

    [Fact]
    public void Real_results_compare_print_and_serialize()
    {
        Result<Analysis> Analyzed() => Samples.Fixture().Analyze(Samples.All with { Interval = IntervalKind.Normal });
        Assert.True(Analyzed() == Analyzed());
        Assert.Matches(
            @"Trial \{ \d+ clusters, \d+ treated, 125 individuals, Outcome = y, Covariates = \[x, z\] \}",
            $"{Analyzed()}");
        var document = JsonSerializer.SerializeToNode(Analyzed(), JsonSerializerOptions.Web)!;
        var estimate = document["value"]!["results"]![3]!["result"]!["value"]!;
        Assert.Equal(Analyzed().OrThrow().Estimates[3].Value, (double)estimate["value"]!);
        Assert.Equal("Infinity", (string)estimate["degreesOfFreedom"]!);
        Assert.Null(estimate["components"]);

        var options = new SimulationOptions { Replicates = 50 }.WithCustomEstimator("mine", _ => new(0, 1, 9));
        Assert.True(Samples.Scenario("study1-1").Power(options) == Samples.Scenario("study1-1").Power(options));
        var own = Samples.Scenario("study1-1").Simulate(options).OrThrow().Results[^1];
        Assert.StartsWith("Performance { Name = mine, Estimator = custom, Replicates = 50", $"{own}", StringComparison.Ordinal);
        Assert.Equal("mine", (string)JsonSerializer.SerializeToNode(own)!["Name"]!);

        Result<double> refused = new Problem(Cause.OneArm, "no");
        Assert.Equal(refused, JsonSerializer.Deserialize<Result<double>>(JsonSerializer.Serialize(refused)));
        var notANumber = JsonSerializer.Serialize(new Maybe<double>(double.NaN));
        Assert.Equal(double.NaN, JsonSerializer.Deserialize<Maybe<double>>(notANumber));
    }

    [Fact]
    public void Trials_that_differ_only_in_their_rows_without_an_outcome_are_unequal()
    {
        var data = Samples.Fixture().ToData();
        data = data with { Outcome = data.Outcome.SetItem(0, double.NaN) };
        var x = (NumericCovariate)data.Covariates[0];
        var other = data with { Covariates = data.Covariates.SetItem(0, x with { Values = x.Values.SetItem(0, 99) }) };
        Assert.Equal(Trial.Create(data), Trial.Create(data with { }));
        Assert.NotEqual(Trial.Create(data), Trial.Create(other));
    }

    [Fact]
    public void Scenarios_with_one_definition_and_different_trials_are_unequal()
    {
        var data = Samples.Fixture().ToData();
        Scenario Pilot(double scale) =>
            Trial.Create(data with { Outcome = [.. data.Outcome.Select(y => scale * y)] })
                .Bind(trial => Scenario.FromPilot(trial, 1))
                .OrThrow();
        Assert.Equal(Pilot(1), Pilot(1));
        Assert.NotEqual(Pilot(1), Pilot(2));
    }

    [Fact]
    public void An_undefined_enum_value_is_refused_wherever_one_can_be_given()
    {
        var scenario = Samples.Scenario("study1-1");
        (object Valid, Func<object, string> Use)[] inputs =
        [
            Input(AnalysisOptions.Default, Samples.Fixture().Analyze),
            Input(AnalysisOptions.Default, analysis => scenario.Simulate(new() { Analysis = analysis, Replicates = 2 })),
            Input(new ComparisonOptions { Clusters = 1000 }, scenario.Compare),
            Input(scenario.Definition, Scenario.Create),
            Input(Samples.Fixture().ToData(), Trial.Create),
            Input(new SimulationOptions { Replicates = 2 }, scenario.Simulate),
            Input(new ClusterColumns("site"), columns => ClusterFile.Read(Repository.Fixture("uneven.csv"), columns)),
            Input(Samples.Columns, columns => TrialFile.Read(Repository.Fixture("uneven.csv"), columns)),
        ];
        Type[] results =
            [typeof(Problem), typeof(EstimatorResult), typeof(RecommendedInterval), typeof(Replicate), typeof(Limit)];
        Type[] known =
            [.. results, typeof(Note), typeof(ScenarioRecipe), typeof(AwkwardDesign), .. inputs.Select(input => input.Valid.GetType())];
        Assert.Empty(Values.Where(type => EnumProperties(type).Any()).Except(known));
        foreach (var (valid, use) in inputs)
        {
            Assert.All(EnumProperties(valid.GetType()), property =>
            {
                var copy = valid.GetType().GetMethod("<Clone>$")!.Invoke(valid, [])!;
                property.SetValue(copy, Undefined(property.PropertyType));
                Assert.Matches("99 is no|is not one of", use(copy));
            });
        }

        scenario.Solve((Unknown)99, 0.8, new()).Refused(Cause.InvalidOption, "99 is no Unknown");
        Assert.Throws<ArgumentOutOfRangeException>(() => new ScenarioRecipe { Outcome = (OutcomeKind)99 });
    }

    private static object Undefined(Type type) =>
        type.IsEnum ? Enum.ToObject(type, 99)
        : type == typeof(ImmutableArray<Estimator>) ? ImmutableArray.Create((Estimator)99)
        : Activator.CreateInstance(type, Undefined(type.GenericTypeArguments[0]))!;

    private static (object, Func<object, string>) Input<T, TOut>(T valid, Func<T, Result<TOut>> use) where T : class =>
        (valid, value => use((T)value).Match(_ => "accepted", problem => problem.Message));

    private static IEnumerable<System.Reflection.PropertyInfo> EnumProperties(Type type) => type.GetProperties().Where(property =>
        property.GetSetMethod() is not null
        && property.PropertyType.GenericTypeArguments.Append(property.PropertyType).Any(part => part.IsEnum));

    /// <summary>A checked value, such as a trial, has no public constructor, and JSON is no way round that.</summary>
    private static bool CanBeMade(Type type) =>
        type != typeof(CustomEstimator)
        && (type.IsGenericType ? type.GenericTypeArguments.All(CanBeMade)
            : type.IsValueType || type.IsAbstract || type == typeof(string) || type == typeof(Phrase)
                || (type.GetConstructors().Length > 0 && Specimens.Fields(type).All(field => CanBeMade(field.FieldType))));
}
