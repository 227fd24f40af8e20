using Crt.Kernels;

namespace Crt.Tests.Simulations;

/// <summary>Simulations that weight for missing outcomes.</summary>
public class WeightedSimulationTests
{
    /// <summary>Unequal sizes, empty clusters, clusters that lose every outcome, and a cluster-level covariate.</summary>
    private static readonly ScenarioDefinition Plain = new ScenarioDefinition(16, "poisson(14) * bernoulli(0.95)", "y")
    {
        Scheme = AssignmentScheme.Complete,
        Observed = "stays * bernoulli(logistic(1.5 + A * x))",
    }
        .WithClusterVariable("s", "bernoulli(0.5)")
        .WithClusterVariable("z", "normal(0, 1)")
        .WithClusterVariable("stays", "bernoulli(0.85)")
        .WithClusterVariable("g", "normal(0, 0.7)")
        .WithIndividualVariable("x", "normal(0, 1)")
        .WithIndividualVariable("y", "bernoulli(logistic(0.5 * x + 0.3 * z + g - 0.5 * A))")
        .WithCovariates("z", "x");

    private static readonly ScenarioDefinition Stratified =
        Plain with { Scheme = AssignmentScheme.Stratified, Strata = "s", AnalysisStrata = "s" };

    internal static Dictionary<string, ScenarioDefinition> Designs { get; } = new()
    {
        ["plain"] = Plain,
        ["strata"] = Stratified with { Pi = "0.4 + 0.2 * s" },

        // Some pairs are broken, and some lose every outcome.
        ["pairs"] = Plain with { Clusters = 24, Scheme = AssignmentScheme.Matched, Strata = "z", AnalysisStrata = "z" },

        // One arm loses nobody, and in about half of the trials neither does the other.
        ["few lost"] = Stratified with { Observed = "bernoulli(1 - 0.007 * A)" },
    };

    public static IEnumerable<object[]> Cases =>
        from design in Designs.Keys
        from family in Enum.GetValues<Family>()
        select new object[] { design, family };

    [Theory, MemberData(nameof(Cases))]
    public void A_replicate_is_the_analysis_of_the_generated_trial_and_stays_within_its_memory(string design, Family family)
    {
        var scenario = Scenario.Create(Designs[design]).OrThrow();
        var analysis = new AnalysisOptions
        {
            MissingOutcomes = MissingOutcomes.Weight,
            Family = family,
            Estimators = [Estimator.MixedAncova1, Estimator.IndividualAncova2, Estimator.GeeUnadjusted],
            Estimand = family == Family.Poisson ? Estimand.IndividualAverage : Estimand.ClusterAverage,
            Scale = family == Family.Binomial ? EffectScale.OddsRatio : EffectScale.Difference,
            Pi = 0.5,
            Backend = new CpuBackend("simd", LaneWidths.Widest, 1) { ChecksBounds = true },
        };
        var replicates = scenario.Replicates(new() { Replicates = 8, Analysis = analysis }).OrThrow().ToArray();
        Assert.InRange(replicates.Count(each => each.Result.IsSuccess), 18, 24);
        foreach (var replicate in replicates)
        {
            var expected = Samples.Drawn(scenario, replicate.Number).Analyze(analysis.WithEstimators(replicate.Estimator));
            Assert.Equal(expected.IsSuccess, replicate.Result.IsSuccess);
            if (expected is Success<Analysis> { Value.Estimates: [var estimate] })
            {
                var found = replicate.Result.OrThrow();
                Close.Absolute(analysis.Inferential(estimate.Value), found.Estimate, 1e-6);
                Close.Relative(estimate.StandardError, found.RobustSe, 1e-5);
                Assert.Equal(estimate.DegreesOfFreedom, found.DegreesOfFreedom);
            }
        }
    }

    [Fact]
    public void A_replicate_does_not_depend_on_its_neighbours()
    {
        var scenario = Scenario.Create(Designs["pairs"]).OrThrow();
        var options = new SimulationOptions { Analysis = new() { MissingOutcomes = MissingOutcomes.Weight } };
        var run = new SimulationRun(scenario, options);
        var all = run.Fits(1, 20, null, default);
        var shifted = run.Fits(4, 17, null, default);
        Assert.Equal(all[^shifted.Length..], shifted);
        Assert.Contains(shifted, fit => fit.Status == FitStatus.Ok);
    }

    [Fact]
    public void A_trial_past_the_limit_is_refused_before_any_is_drawn()
    {
        var scenario = Scenario.Create(Plain with { Clusters = 19_000 }).OrThrow();
        var refused = scenario.Simulate(new() { Analysis = new() { MissingOutcomes = MissingOutcomes.Weight } });
        Assert.Contains("is limited to 5e10", Assert.IsType<Refusal<Simulation>>(refused).Problem.Message, StringComparison.Ordinal);
    }
}
