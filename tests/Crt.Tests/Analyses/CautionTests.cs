namespace Crt.Tests.Analyses;

/// <summary>Trials and options that give a plausible number which should not be trusted as it stands.</summary>
public sealed class CautionTests
{
    private static readonly AnalysisOptions Risks =
        new() { Family = Family.Binomial, Estimand = Estimand.IndividualAverage, Estimators = [Estimator.MixedUnadjusted] };

    [Fact]
    public void A_margin_that_the_outcome_rules_out_is_refused()
    {
        var binary = Trial.Create(FamilyTests.Binary(1)).OrThrow();
        binary.Analyze(AnalysisOptions.Default.WithMargin(-10, Alternative.Greater)).Refused(Cause.InvalidOption, "-0.10");
        binary.Analyze(Risks.WithMargin(1, Alternative.Less)).Refused(Cause.InvalidOption, "--margin", "between 0 and 1");
        Assert.True(binary.Analyze(AnalysisOptions.Default.WithMargin(-0.1, Alternative.Greater)).IsSuccess);
        Samples.Fixture().Analyze(AnalysisOptions.Default.WithMargin(-1e4, Alternative.Greater))
            .Refused(Cause.InvalidOption, "own units");
        double past = 1.5 * (Samples.Fixture().Outcome.Min() - Samples.Fixture().Outcome.Max());
        Samples.Fixture().Analyze(AnalysisOptions.Default.WithMargin(past, Alternative.Greater)).OrThrow().Notes.Mentions("own units");
        var options = new SimulationOptions { Analysis = AnalysisOptions.Default.WithMargin(-10, Alternative.Greater) };
        Samples.Scenario("rare-binary").Simulate(options).Refused(Cause.InvalidOption, "-0.10");
    }

    [Fact]
    public void A_margin_that_the_control_risk_rules_out_gets_a_note()
    {
        var data = FamilyTests.FromCounts([2, 3, 1, 4, 2, 3, 2, 3], [.. Enumerable.Repeat(50.0, 8)]);
        data.Analyze(Risks.WithMargin(-0.1, Alternative.Greater)).Notes.Mentions("risk is 0.05", "-0.05", "cannot be");
        data.Analyze((Risks with { Scale = EffectScale.Ratio }).WithMargin(125, Alternative.Less)).Notes.Mentions("6.25");
    }

    [Fact]
    public void A_one_sided_risk_difference_is_warned_of_on_the_side_where_it_rejects_too_often()
    {
        // Six treated clusters and twelve controls, with risks of 10% and 5%.
        double[] events = [9, 3, 5, 2, 8, 3, 1, 4, 2, 0, 6, 3, 2, 1, 5, 2, 3, 1];
        var data = TrialData.Of(events.Select((_, i) => $"{i}"), events.Select((_, i) => i < 6), events)
            .WithTrials(events.Select(_ => 50.0));
        bool Warns(TrialData trial, AnalysisOptions options) =>
            trial.Analyze(options).Notes.Any(note => note.Contains("reject more often", StringComparison.Ordinal));
        Assert.True(Warns(data, Risks.WithMargin(0.05, Alternative.Less)));
        Assert.False(Warns(data, Risks.WithMargin(0.04, Alternative.Greater)));
        Assert.False(Warns(data, (Risks with { Scale = EffectScale.Ratio }).WithMargin(2, Alternative.Less)));
        Assert.False(Warns(data with { Outcome = [.. events.Select(y => y + 20)] }, Risks.WithMargin(0.05, Alternative.Less)));
    }

    [Theory]
    [InlineData(MissingCovariates.Mean), InlineData(MissingCovariates.Drop)]
    public void A_covariate_that_is_missing_in_one_arm_is_named(MissingCovariates policy)
    {
        var data = FamilyTests.Binary(3, 20) with { Covariates = [], MissingCovariates = policy };
        IEnumerable<string> Notes(Func<int, bool> missing) => data
            .WithCovariate("x", data.Outcome.Select((_, row) => missing(row) ? double.NaN : Math.Sin(row)))
            .Analyze(new() { Variance = Variance.Cr2 }).Notes;
        int count = Enumerable.Range(0, data.Outcome.Length).Count(row => row % 3 == 0 && !data.Treated[row]);
        Notes(row => row % 3 == 0 && !data.Treated[row])
            .Mentions("'x' is missing more often", $"{count} of {data.Treated.Count(arm => !arm)}", "control arm, and 0 of");
        Assert.DoesNotContain(Notes(row => row % 3 == 0), note => note.Contains("more often", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(Variance.Robust), InlineData(Variance.Cr2), InlineData(Variance.Model)]
    public void Cluster_sizes_that_differ_by_arm_are_named_under_any_variance(Variance variance)
    {
        var data = FamilyTests.Binary(3, 20);
        var halved = data with { Outcome = [.. data.Outcome.Select((y, row) => data.Treated[row] && row % 3 > 0 ? double.NaN : y)] };
        var options = new AnalysisOptions { Variance = variance, Recommend = false };
        halved.Analyze(options).Notes.Mentions("sizes differ by arm");
        Assert.DoesNotContain(data.Analyze(options).Notes, note => note.Contains("sizes differ", StringComparison.Ordinal));
    }

    [Fact]
    public void More_degrees_of_freedom_than_the_variance_has_get_a_note()
    {
        var (few, cr2) = (FamilyTests.Binary(1, 10), new AnalysisOptions { Variance = Variance.Cr2 });
        few.Analyze(cr2 with { Interval = IntervalKind.Normal }).Notes.Mentions("--interval normal", "cover less");
        few.Analyze(cr2.WithDegreesOfFreedom(100)).Notes.Mentions("--df", "cover less");
        Assert.Empty(few.Analyze(cr2.WithDegreesOfFreedom(8)).Notes);
        Assert.Empty(FamilyTests.Binary(1, 60).Analyze(cr2 with { Interval = IntervalKind.Normal }).Notes);
    }
}
