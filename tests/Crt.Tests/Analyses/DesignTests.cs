using Crt.IO;
using Crt.Testing;

namespace Crt.Tests.Analyses;

/// <summary>Ordinary designs in which the plain answer misleads.</summary>
public class DesignTests
{
    private static readonly TrialData Data = PlanFixture.Read(Samples.Columns).ToData();

    [Fact]
    public void Individual_level_covariates_use_up_no_clusters()
    {
        var trial = Samples.Drawn(new AwkwardDesign { Clusters = 8, IndividualCovariates = 9 }.ToScenario());
        trial.Analyze(new()).Refused(Cause.TooFewClusters, "--variance cr2");
        foreach (var variance in new[] { Variance.Cr2, Variance.Cr3 })
        {
            var found = trial.Only(Estimator.IndividualAncova1, new() { Variance = variance });
            Close.Relative(new DenseModel(trial, 1).Sandwich(0, variance).Se, found.StandardError, 1e-8);
        }

        Assert.Equal(7, trial.Only(Estimator.MixedAncova1, new() { Variance = Variance.Jackknife }).DegreesOfFreedom);
    }

    [Fact]
    public void As_many_cluster_level_columns_as_clusters_are_refused_without_advising_cr2()
    {
        var refusal = Samples.Drawn(new AwkwardDesign { Clusters = 8, ClusterCovariates = 6 }.ToScenario()).Analyze(new());
        refusal.Refused(Cause.TooFewClusters, "cluster-level");
        Assert.DoesNotContain("cr2", ((Refusal<Analysis>)refusal).Problem.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_single_treated_cluster_gets_a_warning_and_no_advice_that_would_fail()
    {
        var analysis = (Data with { Treated = [.. Data.Clusters.Select(site => site == "s01")] }).Analyze(new());
        analysis.Notes.Mentions("single cluster");
        Assert.False(analysis.Estimates[0].Recommended.HasValue);
        Assert.DoesNotContain(analysis.Notes, note => note.Contains("cr2", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("a"), InlineData("z")]
    public void ANCOVA2_refuses_a_level_in_one_arm_whatever_its_name(string name)
    {
        var trades = Data.Outcome.Select((_, row) => Data.Treated[row] && row % 5 == 0 ? name : $"m{row % 2}");
        Trial.Create(Data.WithCategories("trade", trades))
            .OrThrow()
            .Analyze(AnalysisOptions.Default.WithEstimators(Estimator.MixedAncova2))
            .Refused(Cause.NotIdentified, $"level '{name}' of 'trade' is in the treated arm only");
    }

    [Fact]
    public void A_ratio_without_events_in_an_arm_is_refused() =>
        Trial.Create(Data with { Outcome = [.. Data.Outcome.Select((y, row) => !Data.Treated[row] && y > 0 ? 1.0 : 0)] })
            .OrThrow()
            .Analyze(new() { Estimand = Estimand.IndividualAverage, Scale = EffectScale.Ratio })
            .Refused(Cause.UndefinedScale, "the treated arm has no events");

    [Fact]
    public void A_pi_that_the_data_contradict_and_a_level_that_looks_like_alpha_get_notes()
    {
        Data.Analyze(new() { Pi = 0.2 }).Notes.Mentions("14 of 26 clusters treated is unlikely under pi = 0.2");
        Data.Analyze(new() { Level = 0.05 }).Notes.Mentions("give a level of 0.95");
        Assert.DoesNotContain(Data.Analyze(new() { Pi = 0.5 }).Notes, note =>
            note.Contains("unlikely", StringComparison.Ordinal));
    }

    [Fact]
    public void A_skewed_outcome_with_few_treated_clusters_gets_a_warning()
    {
        var design = new AwkwardDesign { Clusters = 40, Pi = 0.25, Skewed = true };
        Samples.Drawn(design.ToScenario()).Analyze(new()).OrThrow().Notes.Mentions("skewed", "only 10 of the 40", "92%");
        var symmetric = Samples.Drawn((design with { Skewed = false }).ToScenario());
        Assert.Empty(symmetric.Analyze(new() { Variance = Variance.Cr2 }).OrThrow().Notes);
    }

    [SkippableTheory]
    [InlineData("unequal-allocation", "", "s", -0.087, double.NaN, double.NaN)]
    [InlineData("one-arm-strata", "s", "s", double.NaN, 0.224, double.NaN)]
    [InlineData("broken-pair", "", "s", 1.080, double.NaN, double.NaN)]
    [InlineData("many-individual", "age,sex,edu,eth,bmi", "", 0.422, 0.165, 10.0)]
    [InlineData("districts", "district", "", double.NaN, 0.115, 25.0)]
    public void The_shared_cases_give_their_right_values(
        string name, string covariates, string strata, double estimate, double se, double df)
    {
        var columns = new TrialColumns("g", "A", "y") { Strata = strata }
            .WithCovariates(covariates.Split(',', StringSplitOptions.RemoveEmptyEntries));
        var trial = TrialFile.Read(Needs.Shared($"cases/designs/{name}.csv"), columns).OrThrow();
        var found = trial.Only(Estimator.MixedAncova1, new() { Variance = Variance.Cr2 });
        var stated = new[] { (estimate, found.Value, 6e-4), (se, found.StandardError, 6e-4), (df, found.DegreesOfFreedom, 0.06) };
        Assert.All(
            stated.Where(value => !double.IsNaN(value.Item1)),
            value => Close.Absolute(value.Item1, value.Item2, value.Item3));
    }
}
