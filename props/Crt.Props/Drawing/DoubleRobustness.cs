namespace Crt.Props;

/// <summary>Weighting for missing outcomes has no bias if either of its two models is right.</summary>
public class DoubleRobustness
{
    private const string Linear = "A * (1 + x) + x", Curved = "A * (1 + x - 0.7 * (x^2 - 1)) + x";
    private const string Logistic = "logistic(1.5 + A * (x - 1))", Stepped = "0.9 - 0.6 * A * (x < 0)";

    [Theory]
    [InlineData(Linear, Logistic), InlineData(Linear, Stepped), InlineData(Curved, Logistic)]
    public void Weighting_removes_the_bias_of_dropping_rows(string mean, string chance)
    {
        Measure dropped = Bias(mean, chance, MissingOutcomes.Drop);
        MonteCarlo.Above(0.1, dropped, "dropping rows");
        MonteCarlo.Near(0, Bias(mean, chance, MissingOutcomes.Weight), 0.1 * dropped.Value, "weighting");
    }

    [Fact]
    public void With_both_models_wrong_a_bias_is_left()
    {
        Measure bias = Bias(Curved, "0.9 - 0.7 * A * (abs(x) > 0.8)", MissingOutcomes.Weight);
        MonteCarlo.Above(0.1, bias, "weighting");
    }

    private static Measure Bias(string mean, string chance, MissingOutcomes missing)
    {
        var definition = new ScenarioDefinition(10, "60", "y")
        {
            Scheme = AssignmentScheme.Complete,
            Observed = $"bernoulli({chance})",
            Effect = "1",
        }
            .WithClusterVariable("g", "normal(0, 0.1)")
            .WithIndividualVariable("x", "normal(0, 1)")
            .WithIndividualVariable("y", $"{mean} + g + normal(0, 0.5)")
            .WithCovariates("x");
        var analysis = new AnalysisOptions
        {
            Estimators = [MixedAncova2],
            Estimand = Estimand.ClusterAverage,
            MissingOutcomes = missing,
        };
        var simulation = Scenario.Create(definition)
            .Bind(scenario => scenario.Simulate(new() { Replicates = 100 * Law.Depth, Seed = Law.Seed, Analysis = analysis }))
            .OrThrow();
        return simulation.Results[0].Bias.Value;
    }
}
