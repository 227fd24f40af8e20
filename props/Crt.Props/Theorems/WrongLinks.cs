using FsCheck.Fluent;

namespace Crt.Props;

/// <summary>Logistic and Poisson working models on binary outcomes that follow neither.</summary>
public class WrongLinks
{
    private static readonly string[] Risks =
    [
        "1 - exp(-exp(eta))",
        "logistic(eta + u)",
        "0.1 + 0.7 * (eta + u > 0)",
        "logistic(eta * (1 + A * u))",
    ];

    /// <summary>The analysis never sees u, and the effect grows with the cluster's size.</summary>
    private static readonly FsCheck.Arbitrary<(string Risk, double Effect, double Slope, double Pi, int Seed)> Cases = Arb.From(
        from risk in Gen.Elements(Risks)
        from effect in Gen.Choose(-10, 10)
        from slope in Gen.Choose(-10, 10)
        from pi in Gen.Elements(0.3, 0.5)
        from seed in Gen.Choose(1, 999)
        select (risk, effect / 10.0, slope / 10.0, pi, seed));

    [Fact]
    public void The_standardized_effect_is_consistent_under_a_wrong_link_or_a_missing_covariate() => Law.Holds(Cases, 3, input =>
    {
        var analysis = new AnalysisOptions
        {
            Family = input.Seed % 3 == 0 ? Family.Poisson : Family.Binomial,
            Estimand = input.Seed % 2 == 0 ? Estimand.ClusterAverage : Estimand.IndividualAverage,
            Estimators = [MixedAncova1, GeeAncova2],
        };
        var options = new SimulationOptions { Replicates = 128, Seed = Law.Seed, Analysis = analysis };
        foreach (var result in Scenario(input, 36).Simulate(options).OrThrow().Results)
        {
            Assert.InRange(result.Replicates, 110, 128);
            MonteCarlo.Near(
                0, result.Bias.Value, 2 * MonteCarlo.Finite * result.EmpiricalSe.Value.Value, $"{result.Name} bias");
            MonteCarlo.Near(result.MeanRobustSe.Value.Value, result.EmpiricalSe.Value, 0, $"{result.Name} SE");
        }
    });

    [Fact]
    public void Swapping_event_and_non_event_flips_the_sign() => Law.Holds(Cases, 30, input =>
    {
        var data = Scenario(input, 20).Generate(input.Seed, 1).OrThrow().Data;
        var options = new AnalysisOptions
        {
            Family = Family.Binomial,
            Estimators = AnalysisOptions.AllEstimatorsOf(Family.Binomial),
            Quadrature = 1 + input.Seed % 3,
        };
        Analysis Analyzed(TrialData rows) => Trial.Create(rows).Bind(trial => trial.Analyze(options)).OrThrow();
        var (own, swapped) = (Analyzed(data), Analyzed(data with { Outcome = [.. data.Outcome.Select(y => 1 - y)] }));
        Assert.Equal(
            own.Estimates.Select(estimate => estimate.Estimator), swapped.Estimates.Select(estimate => estimate.Estimator));
        foreach (var (a, b) in own.Estimates.Zip(swapped.Estimates))
        {
            Close.Absolute(Math.Log(a.Value), -Math.Log(b.Value), 1e-7, $"{a.Estimator} estimate");
            Close.Relative(a.StandardError, b.StandardError, 1e-6, $"{a.Estimator} SE");
            Close.Absolute(
                a.Marginal.Value.Difference.Value, -b.Marginal.Value.Difference.Value, 1e-7, $"{a.Estimator} difference");
        }
    });

    private static Scenario Scenario((string Risk, double Effect, double Slope, double Pi, int Seed) input, int clusters) =>
        Crt.Scenario.Create(
            new ScenarioDefinition(clusters, "uniform_int(4, 14)", "y") { Scheme = AssignmentScheme.Complete, Pi = "pi" }
                .WithCovariates("x")
                .WithParameter("pi", input.Pi)
                .WithParameter("b", input.Effect)
                .WithParameter("slope", input.Slope)
                .WithClusterVariable("g", "normal(0, 0.6)")
                .WithIndividualVariable("x", "normal(0, 1)")
                .WithIndividualVariable("u", "x^2 - 1 + normal(0, 1)")
                .WithIndividualVariable("eta", "-0.5 + b * A * N / 9 + slope * x + g")
                .WithIndividualVariable("y", $"bernoulli({input.Risk})")).OrThrow();
}
