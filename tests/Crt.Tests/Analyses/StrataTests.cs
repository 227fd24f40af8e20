using MathNet.Numerics.Statistics;

namespace Crt.Tests.Analyses;

public class StrataTests
{
    /// <summary>The strata treat 2, 6 and 4 of 8 clusters, and both of another two.</summary>
    [Theory]
    [InlineData(Variance.Robust), InlineData(Variance.Cr2)]
    public void Irregular_strata_get_intercepts_as_in_lme4_with_clubSandwich(Variance variance)
    {
        var trial = PlanFixture.Read(Samples.Columns with { Strata = "region" });
        var analysis = trial.Analyze(new() { Variance = variance }).OrThrow();
        var (expected, found) = (PlanFixture.Values["strata"].Numbers(), analysis.Estimates[0]);
        Close.Relative(expected[0], found.Value, 1e-6);
        Close.Relative(expected[1], found.StandardError, 1e-5);
        Close.Relative(expected[2], found.DegreesOfFreedom, 1e-5);
        Assert.True(analysis.AdjustedForStrata);
        analysis.Notes.Mentions("Stratum 'isle' has only one arm", "own intercept");
    }

    [Fact]
    public void Shares_that_rounding_explains_leave_the_estimate_alone()
    {
        var data = PlanFixture.Read(Samples.Columns).ToData();
        var sites = data.Clusters.Distinct().OrderBy(site => data.Treated[data.Clusters.IndexOf(site)]).ToList();
        var stratified = data.WithStrata(data.Clusters.Select(site => $"{sites.IndexOf(site) % 5}")).Analyze(new());
        Assert.False(stratified.AdjustedForStrata);
        Assert.Equal(data.Analyze(new()).Estimates[0].Value, stratified.Estimates[0].Value);
    }

    [Fact]
    public void A_pair_that_lost_a_cluster_is_named_and_the_rest_give_the_paired_t_test()
    {
        var data = Pairs();
        var seen = data.Outcome.Select((y, row) => data.Clusters[row] == data.Clusters[0] ? double.NaN : y);
        var broken = data with { Outcome = [.. seen] };
        var analysis = broken.Analyze(new() { Estimators = [Estimator.ClusterUnadjusted], Variance = Variance.Cr2 });
        var differences = Differences(data).Skip(1).ToArray();
        Close.Relative(differences.Mean(), analysis.Estimates[0].Value, 1e-9);
        Close.Relative(Math.Sqrt(differences.Variance() / 7), analysis.Estimates[0].StandardError, 1e-9);
        Close.Absolute(6, analysis.Estimates[0].DegreesOfFreedom, 1e-7);
        analysis.Notes.Mentions($"Pair '{data.Strata[0]}' has lost a cluster", "7 complete pairs");
    }

    [Fact]
    public void The_jackknife_leaves_out_pairs()
    {
        var data = Pairs();
        var options = new AnalysisOptions { Estimators = [Estimator.ClusterAncova1], Estimand = Estimand.ClusterAverage };
        var found = data.WithCategories("pair", data.Strata).Analyze(options).Estimates[0];
        Close.Relative(Math.Sqrt(Differences(data).Variance() / 8), found.StandardError, 1e-9);
        Assert.Equal(7, found.DegreesOfFreedom);
        (data.WithCategories("pair", data.Strata) with { Strata = [] }).Analyze(options)
            .Notes.Mentions("are pairs of clusters", "--strata");
    }

    [Fact]
    public void Strata_that_each_have_one_arm_are_refused()
    {
        var data = Pairs();
        Trial.Create(data.WithStrata(data.Treated.Select(treated => $"{treated}"))).OrThrow().Analyze(new())
            .Refused(Cause.NotIdentified, "every stratum has only one arm");
    }

    private static TrialData Pairs() => Samples.Drawn(Samples.Scenario("matched-pairs", 16)).ToData() with { Covariates = [] };

    private static IEnumerable<double> Differences(TrialData data) =>
        Enumerable.Range(0, data.Outcome.Length).GroupBy(row => data.Strata[row]).Select(pair =>
            pair.GroupBy(row => data.Treated[row], row => data.Outcome[row])
                .Sum(arm => arm.Key ? arm.Average() : -arm.Average()));
}
