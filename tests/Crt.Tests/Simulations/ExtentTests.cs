using Crt.Kernels;

namespace Crt.Tests.Simulations;

/// <summary>How often a scenario's values vary: by cluster, by block or by individual.</summary>
public class ExtentTests
{
    private static readonly ScenarioDefinition Definition = new ScenarioDefinition(10, "uniform_int(2, 9)", "y")
        .WithClusterVariable("g", "normal(0, 1)");

    [Theory]
    [InlineData("2 + 3", "Constant"), InlineData("g * g", "Cluster"), InlineData("poisson(exp(g))", "Cluster")]
    [InlineData("N", "Block"), InlineData("A", "Block"), InlineData("g + A", "Block"), InlineData("poisson(N)", "Block")]
    public void A_cluster_variable_belongs_to_a_block_once_it_uses_the_size_or_the_arm(string expression, string extent)
    {
        var model = new ScenarioModel(Definition.WithClusterVariable("y", expression));
        Assert.Equal(Enum.Parse<Extent>(extent), model["y"].Extent);
    }

    [Theory]
    [InlineData("mean(x)", "Block"), InlineData("g + mean(x)", "Block"), InlineData("mean(g)", "Cluster")]
    [InlineData("x - mean(x)", "Individual"), InlineData("next(x)", "Individual"), InlineData("g + x", "Individual")]
    public void A_mean_belongs_to_a_block(string expression, string extent)
    {
        var model = new ScenarioModel(
            Definition.WithIndividualVariable("x", "normal(0, 1)").WithIndividualVariable("y", expression));
        Assert.Equal(Enum.Parse<Extent>(extent), model["y"].Extent);
    }

    [Fact]
    public void A_cluster_s_product_shares_an_instruction_with_a_block_s_sum()
    {
        var program = Scenario.Create(Definition.WithClusterVariable("y", "0.3 * g + A")).OrThrow().Source.Program;
        var operations = program.Code.Chunk(Instruction.Length).Take(program.Shape.Instructions)
            .Select(instruction => (Operation)instruction[Instruction.Operation]);
        Assert.DoesNotContain(Operation.Multiply, operations);
    }
}
