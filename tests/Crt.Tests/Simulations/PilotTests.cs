using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Crt.Tests.Simulations;

public class PilotTests
{
    private static readonly SimulationOptions Means = new()
    {
        Replicates = 20_000,
        Analysis = AnalysisOptions.Default.WithEstimators(Estimator.ClusterUnadjusted).WithVariance(Variance.Cr2),
    };

    [Fact]
    public void A_pilot_lends_its_unbiased_variance_but_not_its_effect()
    {
        var pilot = Drawn(new TrialDesign(6, 25, 0.3, 50));
        var found = Planned(pilot, 0.7, 40).Power(Means).OrThrow()[0];
        Near(Math.Sqrt(4 * Between(pilot) / 40), found.Performance.EmpiricalSe.Value);
        Near(0, found.Performance.Bias.Value);
        Close.Absolute(0.05, found.TypeOneError.Value.Value, 0.01);
        Assert.Equal(0.7, found.Effect);

        // The variance has 4 degrees of freedom, and its lower bound is above what the rows alone give.
        double Needed(double quantile) => 2 + 38 * 4 / ChiSquared.InvCDF(4, quantile);
        Assert.InRange(found.ClustersRange.Value.Low, Needed(0.975) - 2, Needed(0.975));
        Assert.InRange(found.ClustersRange.Value.High, Needed(0.025), Needed(0.025) + 2);
    }

    [Theory]
    [InlineData(100, 0), InlineData(5, 0), InlineData(25, 0.6)]
    public void Another_size_or_dropout_changes_only_the_variance_within_clusters(int size, double dropout)
    {
        var pilot = Drawn(new TrialDesign(10, 25, 0.1, 0));
        var within = Rows(pilot).Average(rows => rows.Variance());
        var inverseSize = Enumerable.Range(1, size).Sum(n => Binomial.PMF(1 - dropout, size, n) / n);
        var planned = Planned(pilot, 0, 40).WithParameter("size", size)
            .Bind(scenario => scenario.WithParameter("dropout", dropout));
        var found = planned.Bind(scenario => scenario.Simulate(Means)).OrThrow().Results[0];
        Near(Math.Sqrt(4 * (Between(pilot) - within / 25 + within * inverseSize) / 40), found.EmpiricalSe.Value);
    }

    [Fact]
    public void Pairs_keep_the_variance_of_their_differences_and_a_broken_one_is_left_out()
    {
        var data = Drawn(new TrialDesign(13, 10, 0.2, 0)).ToData();
        int Number(int row) => row / 10;
        var pilot = Trial.Create(data with
        {
            Treated = [.. data.Outcome.Select((_, row) => Number(row) % 2 == 0)],
            Outcome = [.. data.Outcome.Select((y, row) => y + 10 * (Number(row) / 2))],
            Strata = [.. data.Outcome.Select((_, row) => $"pair {Number(row) / 2}")],
        }).OrThrow();
        var differences = Rows(pilot).Take(12).Select(rows => rows.Average()).Chunk(2).Select(pair => pair[0] - pair[1]);
        var found = Planned(pilot, 0, 40).Simulate(Means).OrThrow().Results[0];
        Near(Math.Sqrt(differences.Variance() / 20), found.EmpiricalSe.Value);
    }

    [Fact]
    public void A_binary_pilot_stays_binary_with_the_risks_asked_for()
    {
        var pilot = Drawn(new TrialDesign(20, 30, 0.1, 0.3) { ControlRate = 0.1 });
        var control = Rows(pilot).Where((_, i) => !pilot.Clusters[i].Treated).Average(rows => rows.Average());
        var scenario = Planned(pilot, 0.1, 20);

        // Ten clusters of 30 in each arm make the difference a whole number of 300ths.
        var estimates = scenario.Replicates(Means).OrThrow().Select(replicate => replicate.Result.OrThrow().Estimate).ToArray();
        Assert.All(estimates, estimate => Close.Absolute(Math.Round(300 * estimate), 300 * estimate, 1e-8));
        Near(0.1, new Measure(estimates.Mean(), estimates.StandardDeviation() / Math.Sqrt(estimates.Length)));

        var ratios = Means with
        {
            Replicates = 200,
            Analysis = new() { Estimand = Estimand.ClusterAverage, Scale = EffectScale.Ratio },
        };
        var large = scenario.WithClusters(400).Bind(planned => planned.Simulate(ratios)).OrThrow();
        Close.Relative(1 + 0.1 / control, large.Effect.Value, 1e-9);
        Near(0, large.Results[0].Bias.Value);
        scenario.WithEffect(-0.3).Refused(Cause.InvalidOption, "no risk");
        scenario.WithEffect(0.99).Refused(Cause.InvalidOption, "no risk");
    }

    [Fact]
    public void A_pilot_that_cannot_tell_is_refused()
    {
        Scenario.FromPilot(Drawn(new TrialDesign(3, 10, 0.2, 0) { R2Cluster = 0.5 }), 1)
            .Refused(Cause.TooFewClusters, "use up all its clusters");
        Planned(Drawn(new TrialDesign(12, 1, 0.2, 0)), 1, 20).WithParameter("size", 5)
            .Refused(Cause.InvalidOption, "too few rows");
        var data = Drawn(new TrialDesign(6, 10, 0.2, 0)).ToData();
        Trial.Create(data with { Outcome = [.. data.Treated.Select((treated, row) => treated ? row % 2 : 0.0)] })
            .Bind(pilot => Scenario.FromPilot(pilot, 0.1))
            .Refused(Cause.InvalidOption, "no risk to plan from");
    }

    [SkippableTheory]
    [InlineData("pilot6", "--effect 0.3", 34), InlineData("pilot-binary", "--effect 0.1", 24)]
    [InlineData("pilot-pairs", "--effect 0.25 --strata s", 62), InlineData("pilot-close-pairs", "--effect 0.25 --strata s", 60)]
    public void Pilots_ask_for_the_clusters_that_a_t_test_needs(string file, string options, int clusters)
    {
        string[] search =
        [
            .. options.Split(' '), "--cluster", "g", "--treatment", "A", "--outcome", "y",
            "--solve", "clusters", "--variance", "cr2", "--estimator", "mixed-unadjusted", "--format", "json",
        ];
        var row = Shell.Crt(["power", "--pilot", Needs.Shared($"cases/designs/{file}.csv"), .. search]).Json()["results"]![0]!;
        Assert.InRange((int)row["clusters"]!, clusters - 2, clusters + 2);
        Assert.InRange(clusters, (double)row["clustersLow"]! + 2, (double)row["clustersHigh"]! - 2);
    }

    private static Trial Drawn(TrialDesign design) =>
        design.ToScenario().Bind(scenario => scenario.Generate(5, 1)).Bind(drawn => Trial.Create(drawn.Data)).OrThrow();

    private static Scenario Planned(Trial pilot, double effect, int clusters) =>
        Scenario.FromPilot(pilot, effect).Bind(scenario => scenario.WithClusters(clusters)).OrThrow();

    private static double[][] Rows(Trial pilot) => [.. pilot.Outcome.Chunk(pilot.Clusters[0].Size)];

    /// <summary>The variance of the clusters' means within arms, on m - 2 degrees of freedom.</summary>
    private static double Between(Trial pilot) =>
        Rows(pilot).Zip(pilot.Clusters).GroupBy(cluster => cluster.Second.Treated, cluster => cluster.First.Average())
            .Sum(arm => arm.Count() * arm.PopulationVariance()) / (pilot.Clusters.Length - 2);

    private static void Near(double expected, Measure actual) => Close.Absolute(expected, actual.Value, 4 * actual.Mcse);
}
