using MathNet.Numerics.Statistics;

namespace Crt.Props;

/// <summary>
/// What holds over many small pilots that are drawn from one scenario, each of which plans a trial of 40 clusters.
/// </summary>
public class PilotVariance
{
    private const int Pilots = 1000, Planned = 40;
    private const double Effect = 0.1;

    private static readonly Dictionary<string, Func<Result<Scenario>>> Designs = new()
    {
        ["six clusters"] = new TrialDesign(6, 25, 0.05, Effect).ToScenario,
        ["ICC 0"] = new TrialDesign(8, 20, 0, Effect).ToScenario,
        ["covariates at both levels"] = new TrialDesign(10, 20, 0.1, Effect) { R2Individual = 0.4, R2Cluster = 0.5 }.ToScenario,
        ["unequal sizes and arms"] =
            new TrialDesign(12, 20, 0.1, Effect) { SizeCv = 0.7, Pi = 1.0 / 3, R2Individual = 0.3 }.ToScenario,
        ["binary"] = new TrialDesign(12, 30, 0.08, Effect) { ControlRate = 0.3, R2Individual = 0.3, R2Cluster = 0.5 }.ToScenario,
        ["useless cluster covariates"] = () => Written(16, AssignmentScheme.Complete, "", "s", "z"),
        ["pairs"] = () => Written(12, AssignmentScheme.Matched, "+ 0.3 * z", "z"),
        ["strata"] = () => Written(16, AssignmentScheme.Stratified, "+ 0.5 * s + 0.3 * z", "s", "z"),
    };

    public static TheoryData<string> Names => [.. Designs.Keys];

    /// <summary>The allowance is for what is of second order, such as estimated weights.</summary>
    [Theory]
    [MemberData(nameof(Names))]
    public void The_simulated_variance_is_unbiased_for_the_true_one(string name)
    {
        var scenario = Designs[name]().OrThrow();
        var truth = Variances(scenario, 10_000, Law.Seed);
        double[][] simulated = [.. PilotsOf(scenario).Select((pilot, k) => Variances(pilot, 16, Law.Seed + 1 + k))];
        for (var e = 0; e < truth.Length; e++)
        {
            double[] ratios = [.. simulated.Select(variances => variances[e] / truth[e])];
            var error = Math.Sqrt(ratios.Variance() / Pilots + 2.0 / 10_000);
            MonteCarlo.Near(1, new Measure(ratios.Mean(), error), MonteCarlo.Finite, $"{name}, estimator {e}");
        }
    }

    /// <summary>
    /// The clusters needed, less 2, go with the variance, so the range should cover those that the true variance needs.
    /// </summary>
    [Theory]
    [InlineData("six clusters"), InlineData("covariates at both levels"), InlineData("unequal sizes and arms")]
    [InlineData("pairs")]
    public void The_range_of_clusters_covers_what_is_needed(string name)
    {
        var scenario = Designs[name]().OrThrow();
        var truth = Variances(scenario, 10_000, Law.Seed)[1];
        var options = MonteCarlo.Options(MixedAncova1) with { Replicates = 128 };
        double[] covered =
        [
            .. PilotsOf(scenario).Take(300).Select(pilot =>
            {
                var found = pilot.Power(options with { Analysis = options.Analysis with { Recommend = false } }).OrThrow()[0];
                var needed = 2 + (Planned - 2) * truth / Math.Pow(found.Performance.EmpiricalSe.Value.Value, 2);
                return found.ClustersRange.Value.Low <= needed && needed <= found.ClustersRange.Value.High ? 1.0 : 0;
            }),
        ];
        MonteCarlo.Near(0.95, new Measure(covered.Mean(), Math.Sqrt(0.95 * 0.05 / covered.Length)), MonteCarlo.Finite, name);
    }

    /// <summary>
    /// Pairs are on an s that has no bearing on the outcome, since a larger trial would find closer ones than its
    /// pilot.
    /// </summary>
    private static Result<Scenario> Written(int clusters, AssignmentScheme scheme, string terms, params string[] covariates)
    {
        var strata = scheme == AssignmentScheme.Complete ? "" : "s";
        var design = new ScenarioDefinition(clusters, "20", "y") { Scheme = scheme, Strata = strata, AnalysisStrata = strata };
        return Scenario.Create(
            (design with { Effect = "effect" })
                .WithParameter("effect", Effect)
                .WithClusterVariable("s", "uniform_int(1, 3)")
                .WithClusterVariable("z", "normal(0, 1)")
                .WithClusterVariable("g", "normal(0, 0.25)")
                .WithIndividualVariable("y", $"effect * A + g + normal(0, 1) {terms}")
                .WithCovariates(covariates));
    }

    private static IEnumerable<Scenario> PilotsOf(Scenario scenario) =>
        Enumerable.Range(1, Pilots).Select(replicate => scenario
            .Generate(Law.Seed, replicate)
            .Bind(drawn => Trial.Create(drawn.Data))
            .Bind(pilot => Scenario.FromPilot(pilot, Effect))
            .Bind(resampled => resampled.WithAllocation(scenario.Pi))
            .Bind(resampled => resampled.WithClusters(Planned))
            .OrThrow());

    private static double[] Variances(Scenario scenario, int replicates, long seed)
    {
        var options = MonteCarlo.Options(MixedUnadjusted, MixedAncova1) with { Replicates = replicates, Seed = seed };
        var simulation = scenario.WithClusters(Planned).Bind(planned => planned.Simulate(options)).OrThrow();
        return [.. simulation.Results.Select(result => Math.Pow(result.EmpiricalSe.Value.Value, 2))];
    }
}
