namespace Crt.Tests.Simulations;

/// <summary>
/// An effect that is asked for is measured on generated rows, or on the estimates, never read back from the scenario.
/// </summary>
public class EffectTests
{
    private static readonly SimulationOptions Unadjusted = new()
    {
        Replicates = 4000,
        Analysis = AnalysisOptions.Default.WithEstimators(Estimator.ClusterUnadjusted).WithVariance(Variance.Model),
    };

    private static readonly ScenarioDefinition Gain = new ScenarioDefinition(20, "10", "y") { Scheme = AssignmentScheme.Complete }
        .WithParameter("gain", 0.3)
        .WithIndividualVariable("y", "gain * A + normal(0, 1)");

    [Theory]
    [InlineData("gain"), InlineData("0.3"), InlineData("")]
    public void An_effect_replaces_the_scenario_s_own(string stated)
    {
        var scenario = Scenario.Create(Gain with { Effect = stated }).OrThrow();
        foreach (var effect in new[] { 0, -1.5 })
        {
            var (control, treated) = Means(scenario.WithEffect(2).Bind(changed => changed.WithEffect(effect)));
            Close.Absolute(effect, treated - control, 0.03);
        }
    }

    [Fact]
    public void An_effect_stays_whole_when_a_parameter_changes_later()
    {
        var scenario = Scenario.Create(Gain).Bind(made => made.WithEffect(1)).Bind(changed => changed.WithParameter("gain", 5));
        var (control, treated) = Means(scenario);
        Close.Absolute(1, treated - control, 0.03);
    }

    [Fact]
    public void A_search_gives_the_whole_effect_whatever_the_scenario_s_own()
    {
        double Smallest(double gain) => Scenario.Create(Gain.WithParameter("gain", gain) with { Effect = "gain" })
            .Bind(scenario => scenario.Solve(Unknown.Effect, 0.8, Unadjusted))
            .OrThrow()[0].Value;

        // R: power.t.test(n = 10, sd = sqrt(0.1), power = 0.8)
        Assert.All(new[] { 0, 0.3, 2 }, gain => Close.Absolute(0.419, Smallest(gain), 0.012));
        Close.Absolute(-0.419, Smallest(-1), 0.012);
    }

    [Fact]
    public void An_effect_is_that_of_the_estimand_where_size_is_informative()
    {
        var scenario = Samples.Scenario("informative-size").WithEffect(0, Estimand.IndividualAverage, EffectScale.Difference);
        var (control, treated) = Means(scenario);
        Close.Absolute(0, treated - control, 0.1);
    }

    [Fact]
    public void A_binary_scenario_stays_binary_under_an_effect()
    {
        var definition = new ScenarioDefinition(20, "10", "y").WithIndividualVariable("y", "bernoulli(0.2 + 0.1 * A)");
        var scenario = Scenario.Create(definition).OrThrow();
        var adjustable = scenario.WithEffect(0).OrThrow();
        foreach (var effect in new[] { -0.15, 0.4 })
        {
            var changed = adjustable.WithEffect(effect).OrThrow();
            Assert.All(changed.Generate(1, 1).OrThrow().Data.Outcome, y => Assert.True(y is 0 or 1));
            Close.Absolute(0.2 + effect, Means(changed).Treated, 0.01);
        }

        adjustable.WithEffect(-0.3).Refused(Cause.InvalidOption, "no risk");
        Close.Absolute(0.1, Means(adjustable.WithEffect(0.5, Estimand.ClusterAverage, EffectScale.Ratio)).Treated, 0.01);
    }

    [Theory]
    [InlineData(EffectScale.Ratio, 0.21), InlineData(EffectScale.OddsRatio, 0.3 / 1.3)]
    public void A_ratio_is_taken_as_a_ratio(EffectScale scale, double risk)
    {
        var design = new TrialDesign(20, 10, 0.02, 0) { ControlRate = 0.3 };
        Result<Scenario> With(TrialDesign numbers, double ratio) =>
            numbers.ToScenario().Bind(scenario => scenario.WithEffect(ratio, Estimand.ClusterAverage, scale));
        Close.Absolute(risk, Means(With(design, 0.7)).Treated, 0.008);
        With(design, -0.1).Refused(Cause.InvalidOption, "above 0");
        With(design with { ControlRate = 0 }, 0.7).Refused(Cause.InvalidOption, "control mean");
    }

    [Fact]
    public void A_parameter_that_is_no_difference_cannot_be_set_from_a_ratio()
    {
        var definition = new ScenarioDefinition(20, "10", "y")
            .WithParameter("effect", 0)
            .WithIndividualVariable("y", "bernoulli(logistic(effect * A))");
        Scenario.Create(definition)
            .Bind(scenario => scenario.WithEffect(0.7, Estimand.ClusterAverage, EffectScale.Ratio))
            .Refused(Cause.InvalidOption, "Set the parameter itself");
    }

    [Theory]
    [InlineData("max(bernoulli(0.1), bernoulli(0.1))"), InlineData("1 - bernoulli(0.8)"), InlineData("binomial(1, 0.2)")]
    [InlineData("(1 - A) * bernoulli(0.2) + A * bernoulli(0.3)")]
    public void An_outcome_is_known_as_binary_however_it_is_written(string outcome)
    {
        var scenario = Outcome(outcome);
        var rows = scenario.WithEffect(0.25).Bind(changed => changed.Generate(1, 1)).OrThrow().Data;
        Assert.All(rows.Outcome, y => Assert.True(y is 0 or 1));
        scenario.WithEffect(-0.3).Refused(Cause.InvalidOption, "no risk");
    }

    [Theory]
    [InlineData(0.25, " poisson((2) * (1 + A / 2)) "), InlineData(3, "((poisson(2)))"), InlineData(3, "(k)")]
    public void A_Poisson_outcome_stays_Poisson_under_a_ratio(double ratio, string outcome)
    {
        var scenario = Outcome(outcome);
        var data = scenario.WithEffect(ratio, Estimand.Coefficient, EffectScale.Ratio)
            .Bind(changed => changed.WithClusters(8000)).Bind(large => large.Generate(1, 1)).OrThrow().Data;
        double[] treated = [.. data.Outcome.Where((_, row) => data.Treated[row])];
        Close.Relative(2 * ratio, treated.Average(), 0.02);
        Close.Relative(2 * ratio, treated.Average(y => Math.Pow(y - 2 * ratio, 2)), 0.04);
        scenario.WithEffect(-2.5).Refused(Cause.InvalidOption, "count", "above -2");
        scenario.WithEffect(ratio, Estimand.Coefficient, EffectScale.OddsRatio).Refused(Cause.InvalidOption, "rate ratio");
    }

    [Theory]
    [InlineData("poisson(1) + poisson(2)"), InlineData("binomial(5, 0.3)"), InlineData("(poisson(1)) * (k)")]
    public void Another_count_takes_a_difference_but_neither_a_ratio_nor_a_family(string outcome)
    {
        var scenario = Outcome(outcome);
        var (control, treated) = Means(scenario.WithEffect(0.5));
        Close.Absolute(0.5, treated - control, 0.04);
        scenario.WithEffect(2, Estimand.Coefficient, EffectScale.Ratio).Refused(Cause.InvalidOption, "a ratio", "parameter");
        var poisson = new SimulationOptions { Replicates = 64, Analysis = new() { Family = Family.Poisson } };
        scenario.Solve(Unknown.Effect, 0.8, poisson).Refused(Cause.InvalidOption, "Poisson model", "parameter");
    }

    private static Scenario Outcome(string expression) => Scenario
        .Create(new ScenarioDefinition(20, "10", "y")
            .WithIndividualVariable("k", "poisson(2)")
            .WithIndividualVariable("y", expression))
        .OrThrow();

    private static (double Control, double Treated) Means(Result<Scenario> scenario)
    {
        var data = scenario.Bind(found => found.WithClusters(8000)).Bind(large => large.Generate(1, 1)).OrThrow().Data;
        var arms = data.Treated.Zip(data.Outcome).ToLookup(row => row.First, row => row.Second);
        return (arms[false].Average(), arms[true].Average());
    }
}
