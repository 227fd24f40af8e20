namespace Crt.Tests.Simulations;

public class AllocationTests
{
    private static readonly ScenarioDefinition Stratified = new ScenarioDefinition(60, "2", "y")
    {
        Scheme = AssignmentScheme.Stratified,
        Strata = "s",
        AnalysisStrata = "s",
        Effect = "0.5",
    }
        .WithClusterVariable("s", "uniform_int(0, 3)")
        .WithClusterVariable("g", "normal(0, 0.2)")
        .WithIndividualVariable("y", "0.5 * A + g + normal(0, 1)");

    [Fact]
    public void Each_stratum_treats_its_own_share_but_for_rounding()
    {
        var scenario = Scenario.Create(Stratified with { Pi = "s / 3" }).OrThrow();
        foreach (var replicate in Enumerable.Range(1, 20))
        {
            var trial = scenario.Generate(1, replicate).OrThrow();
            var strata = trial.Variables[0].Values.Zip(trial.Data.Treated).ToLookup(row => row.First, row => row.Second);
            Assert.All(strata, rows => Close.Absolute(rows.Key / 3 * rows.Count() / 2, rows.Count(treated => treated) / 2, 0.7));
        }
    }

    [Fact]
    public void A_share_out_of_range_fails_its_replicate() =>
        Scenario.Create(Stratified with { Pi = "s / 2" })
            .Bind(scenario => scenario.Simulate(new() { Replicates = 16 }))
            .Refused(Cause.InvalidData, "out of range");

    [Theory]
    [InlineData("0.5 + g", AssignmentScheme.Stratified, "cannot use 'g'")]
    [InlineData("uniform(0, 1)", AssignmentScheme.Stratified, "cannot draw")]
    [InlineData("2 + s", AssignmentScheme.Stratified, "between 0 and 1")]
    [InlineData("s / 4", AssignmentScheme.Matched, "stratified scheme")]
    public void A_share_that_is_not_its_stratum_s_is_refused(string pi, AssignmentScheme scheme, string words) =>
        Scenario.Create(Stratified with { Pi = pi, Scheme = scheme }).Refused(Cause.InvalidScenario, words);

    [Fact]
    public void Searches_work_with_a_varying_share_and_limits_refuse()
    {
        var scenario = Scenario.Create(Stratified with { Pi = "0.3 + 0.1 * s" }).OrThrow();
        var options = new SimulationOptions
        {
            Replicates = 256,
            Analysis = AnalysisOptions.Default.WithEstimators(Estimator.MixedUnadjusted),
        };
        Assert.InRange(scenario.Solve(Unknown.Clusters, 0.8, options).OrThrow()[0].Value, 55, 100);
        Assert.InRange(scenario.Solve(Unknown.Effect, 0.8, options).OrThrow()[0].Value, 0.45, 0.7);
        scenario.Compare(new()).Refused(Cause.InvalidOption, "differs between strata");
    }
}
