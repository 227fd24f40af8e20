using System.Numerics;
using MathNet.Numerics.Statistics;

namespace Crt.Tests.Analyses;

public class SmallSampleTests
{
    [Theory]
    [InlineData(Variance.Robust), InlineData(Variance.Cr2)]
    public void With_pairs_the_stratified_variance_is_the_paired_t_test(Variance variance)
    {
        var trial = Samples.Drawn(Samples.Scenario("matched-pairs", 14));
        var differences = trial.Clusters.Zip(Means(trial))
            .GroupBy(entry => entry.First.Stratum)
            .Select(pair => pair.Sum(entry => entry.First.Treated ? entry.Second : -entry.Second))
            .ToArray();
        var estimate = trial.Only(Estimator.ClusterUnadjusted, new() { Variance = variance });

        // The robust variance keeps its own factor of m / (m - 1).
        var factor = variance == Variance.Robust ? 14.0 / 13 : 1;
        Close.Relative(Math.Sqrt(differences.Variance() / 7 * factor), estimate.StandardError, 1e-10);
        Close.Absolute(6, estimate.DegreesOfFreedom, 1e-9);
    }

    [Fact]
    public void Naming_the_pairs_as_a_covariate_too_does_not_count_them_twice()
    {
        var data = Samples.Drawn(Samples.Scenario("matched-pairs", 14)).ToData() with { Covariates = [] };
        Close.Relative(
            data.Analyze(AnalysisOptions.Default.WithEstimators(Estimator.ClusterUnadjusted)).Estimates[0].StandardError,
            data.WithCategories("pair", data.Strata)
                .Analyze(AnalysisOptions.Default.WithEstimators(Estimator.ClusterAncova1))
                .Estimates[0]
                .StandardError,
            1e-9);
    }

    /// <summary>The plug-in form would give a ratio of a half for pairs.</summary>
    [Theory]
    [InlineData(AssignmentScheme.Matched, "normal(0, 1)")]
    [InlineData(AssignmentScheme.Stratified, "uniform_int(1, 20) / 6")]
    [InlineData(AssignmentScheme.Stratified, "uniform_int(1, 3)")]
    public void The_stratified_variance_is_unbiased_for_strata_of_any_size(AssignmentScheme scheme, string stratum)
    {
        var definition = new ScenarioDefinition(60, "8", "y")
        {
            Scheme = scheme,
            Strata = "s",
            AnalysisStrata = "s",
            Effect = "0",
            Estimators = [Estimator.MixedUnadjusted],
        };
        definition = definition.WithClusterVariable("s", stratum).WithIndividualVariable("y", "s + normal(0, 1)");
        var scenario = Scenario.Create(definition).OrThrow();
        var fits = scenario.Replicates(new() { Replicates = 20_000, Analysis = new() { Variance = Variance.Cr2 } })
            .OrThrow()
            .Select(replicate => replicate.Result.OrThrow())
            .ToArray();
        Close.Relative(fits.Select(fit => fit.Estimate).Variance(), fits.Average(fit => fit.RobustSe * fit.RobustSe), 0.06);
    }

    [Fact]
    public void The_jackknife_spread_over_lanes_equals_refitting_one_by_one()
    {
        var data = Samples.Drawn(Samples.Scenario("study1-3", 67)).ToData();
        TrialData Without(string left) =>
            data with { Outcome = [.. data.Outcome.Select((y, row) => data.Clusters[row] == left ? double.NaN : y)] };
        var refits = data.Clusters.Distinct().Select(left => Without(left).Analyze(Samples.All).Estimates).ToArray();
        foreach (var (e, estimate) in data.Analyze(Samples.All.WithVariance(Variance.Jackknife)).Estimates.Index())
        {
            var variance = 66 * refits.Select(refit => refit[e].Value).PopulationVariance();
            Close.Relative(Math.Sqrt(variance), estimate.StandardError, 1e-8);
            Assert.Equal(66, estimate.DegreesOfFreedom);
        }
    }

    [Theory]
    [InlineData("uneven-sizes", 252), InlineData("matched-pairs", 32)]
    public void The_exact_permutation_test_equals_a_count_by_hand(string scenario, int assignments)
    {
        var trial = Samples.Drawn(Samples.Scenario(scenario, 10));
        var data = trial.ToData();
        var index = trial.Clusters.Index().ToDictionary(entry => entry.Item.Id, entry => entry.Index);
        bool Treats(int mask, string id) => (mask >> index[id] & 1) == 1;
        bool KeepsStrata(int mask) => trial.Clusters.GroupBy(cluster => cluster.Stratum)
            .All(stratum => stratum.Count(cluster => Treats(mask, cluster.Id)) == stratum.Count(cluster => cluster.Treated));
        var allowed = Enumerable.Range(0, 1 << 10)
            .Where(mask => BitOperations.PopCount((uint)mask) == 5 && KeepsStrata(mask))
            .ToArray();
        double PValue(double effect)
        {
            var shifted = data with { Outcome = [.. data.Outcome.Select((y, row) => data.Treated[row] ? y - effect : y)] };
            static double Statistic(TrialData assigned) =>
                assigned.Analyze(AnalysisOptions.Default).Estimates[0] is var fit ? Math.Abs(fit.Value / fit.StandardError) : 0;
            var observed = Statistic(shifted);
            TrialData Assigned(int mask) => shifted with { Treated = [.. data.Clusters.Select(id => Treats(mask, id))] };
            return allowed.Average(mask => Statistic(Assigned(mask)) > observed - 1e-9 ? 1.0 : 0);
        }

        var estimate = trial.Only(Estimator.MixedAncova1, new() { Permutations = 1000, Level = 0.9 });
        var (test, step) = (estimate.Permutation.Value, 0.002 * estimate.StandardError);
        Assert.Equal((true, assignments, assignments), (test.Exact, test.Assignments, allowed.Length));
        Close.Absolute(PValue(0), test.PValue, 1e-12);
        Assert.All([test.Interval.Low + step, test.Interval.High - step], inside => Assert.True(PValue(inside) > 0.1));
        Assert.All([test.Interval.Low - step, test.Interval.High + step], outside => Assert.True(PValue(outside) <= 0.1));
    }

    [Fact]
    public void Random_permutations_approach_the_exact_test_and_too_few_leave_the_interval_unbounded()
    {
        var trial = Samples.Fixture("balanced");
        PermutationResult Test(int count) =>
            trial.Only(Estimator.ClusterUnadjusted, new() { Permutations = count }).Permutation.Value;
        var (exact, sampled) = (Test(3432), Test(2000));
        Assert.Equal((true, false, 2001), (exact.Exact, sampled.Exact, sampled.Assignments));
        Close.Absolute(exact.PValue, sampled.PValue, 4 * Math.Sqrt(exact.PValue * (1 - exact.PValue) / 2000) + 1e-3);
        Assert.Equal(new Interval(double.NegativeInfinity, double.PositiveInfinity), Test(10).Interval);
    }

    [Theory]
    [InlineData("study1-3"), InlineData("study2-2-text"), InlineData("rare-binary"), InlineData("uneven-sizes")]
    [InlineData("matched-pairs")]
    public void The_recommended_variance_covers_94_to_97_percent(string scenario)
    {
        var options = new SimulationOptions
        {
            Replicates = 20_000,
            Analysis = AnalysisOptions.Default.WithEstimators(Estimator.MixedAncova1).WithVariance(Variance.Cr2),
        };
        var coverage = Samples.Scenario(scenario, 10).Simulate(options).OrThrow().Results[0].RobustCoverage.Value;
        Assert.InRange(coverage.Value, 0.94 - 2 * coverage.Mcse, 0.97 + 2 * coverage.Mcse);
    }

    private static double[] Means(Trial trial) =>
        [.. trial.Clusters.Select((cluster, i) => trial.Outcome.Slice(trial.Rows.Starts.Span[i], cluster.Size).Average())];
}
