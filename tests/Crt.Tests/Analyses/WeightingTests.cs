using Crt.IO;

namespace Crt.Tests.Analyses;

public class WeightingTests
{
    private static readonly AnalysisOptions Weighted = new() { MissingOutcomes = MissingOutcomes.Weight };
    private static readonly Trial Incomplete = PlanFixture.Read(Samples.Columns with { Outcome = "seen" });

    /// <summary>One cluster has no outcome at all, and still counts.</summary>
    [Theory]
    [InlineData(Estimator.IndividualAncova2), InlineData(Estimator.MixedAncova1)]
    public void The_estimate_and_its_jackknife_are_the_formula_s(Estimator estimator)
    {
        var (expected, found) = (PlanFixture.Values[Names.Of(estimator)].Numbers(), Incomplete.Only(estimator, Weighted));
        Close.Relative(expected[0], found.Value, 1e-6);
        Close.Relative(expected[1], found.StandardError, 1e-5);
        Assert.Equal((25, 25), (Incomplete.Clusters.Length, found.DegreesOfFreedom));
    }

    [Fact]
    public void The_tipping_point_brings_the_interval_to_no_effect()
    {
        var found = Incomplete.Only(Estimator.IndividualAncova2, Weighted);
        Close.Relative(PlanFixture.Values.Get("tippingPoint")!.Value, found.TippingPoint.Value, 1e-5);
        var unproven = Incomplete.Analyze(Weighted.WithMargin(5, Alternative.Greater)).OrThrow();
        Assert.False(unproven.Estimates[0].TippingPoint.HasValue);
        unproven.Notes.Mentions("no tipping point", "the margin");
    }

    [SkippableFact]
    public void Real_trials_match_the_reference()
    {
        var estimands = new[] { ("clusterAverage", Estimand.ClusterAverage), ("individualAverage", Estimand.IndividualAverage) };
        foreach (var (entry, file, columns) in PlanFixture.Shared("missing-outcomes"))
        {
            var trial = TrialFile.Read(file, columns).OrThrow();
            foreach (var (field, estimand) in estimands)
            {
                var found = trial.Only(Estimator.IndividualAncova1, Weighted with { Estimand = estimand });
                Close.Relative(entry[field].Get("estimate")!.Value, found.Value, 1e-5);
                Close.Relative(entry[field].Get("se")!.Value, found.StandardError, 1e-5);
            }
        }
    }

    /// <summary>
    /// The kernels' standardization and the weighted one are two routes, which meet as the missing rows run out.
    /// </summary>
    [Fact]
    public void One_missing_row_in_hundreds_gives_nearly_the_plain_standardization()
    {
        var data = Samples.Drawn(Samples.Scenario("study1-1", 80)).ToData();
        var plain = data.Analyze(Weighted);
        plain.Notes.Mentions("nothing to weight for");
        var whole = plain.Estimates[0];
        var nearly = (data with { Outcome = data.Outcome.SetItem(3, double.NaN) }).Analyze(Weighted).Estimates[0];
        Close.Absolute(whole.Value, nearly.Value, 0.05 * whole.StandardError);
        Close.Relative(whole.StandardError, nearly.StandardError, 0.02);
    }

    [Fact]
    public void Extreme_weights_and_rows_unlike_any_observed_get_a_warning()
    {
        var data = PlanFixture.Read(Samples.Columns).ToData();
        var rare = data.Outcome.Select((_, row) => row % 3 == 0).ToArray();
        var thinned = data with
        {
            Outcome = [.. data.Outcome.Select((y, row) => rare[row] && row % 60 != 0 ? double.NaN : y)],
            Covariates = [],
        };
        var notes = thinned.WithCovariate("far", rare.Select(far => far ? 1.0 : 0)).Analyze(Weighted).Notes;
        notes.Mentions("Extreme weights");
        notes.Mentions("rests on the working model alone");
        Assert.DoesNotContain(notes, note => note.StartsWith("Dropped", StringComparison.Ordinal));
    }

    [Fact]
    public void The_variance_components_are_those_within_strata()
    {
        var columns = (Samples.Columns with { Outcome = "seen" }).WithWhere("region!=isle");
        var weighted = PlanFixture.Read(columns with { Strata = "region" }).Only(Estimator.MixedAncova1, Weighted);
        var adjusted = PlanFixture.Read(columns.WithCovariates("x", "z", "region")).Only(Estimator.MixedAncova1);
        Close.Relative(adjusted.Components.Value.Tau2, weighted.Components.Value.Tau2, 1e-6);
    }

    [Fact]
    public void A_tipping_point_below_no_risk_at_all_is_called_impossible()
    {
        var data = PlanFixture.Read(Samples.Columns).ToData();
        double Outcome(int row) => row % 3 == 0 ? double.NaN : row % 7 < 2 ? 1 : 0;
        var binary = data with { Outcome = [.. data.Outcome.Select((_, row) => Outcome(row))] };
        var analysis = binary.Analyze(Weighted.WithMargin(-0.3, Alternative.Greater));
        Assert.InRange(analysis.Estimates[0].TippingPoint.Value, -1, -0.4);
        analysis.Notes.Mentions("Tipping point", "which a risk cannot be");
    }

    [Fact]
    public void A_stratum_without_any_outcome_is_predicted_alike_whatever_the_strata_are_called()
    {
        var data = PlanFixture.Read((Samples.Columns with { Strata = "region" }).WithWhere("region!=isle")).ToData();
        string[] names = [.. data.Strata.Distinct().Order(StringComparer.Ordinal)];
        data = data with { Outcome = [.. data.Outcome.Zip(data.Strata, (y, stratum) => stratum == names[^1] ? double.NaN : y)] };
        var renamed = data with { Strata = [.. data.Strata.Select(stratum => stratum == names[0] ? "zz" : stratum)] };
        double Control(TrialData rows) => rows.Analyze(Weighted).Estimates[0].Standardized.Value.ControlMean;
        Assert.InRange(names.Length, 3, int.MaxValue);
        Close.Relative(Control(data), Control(renamed), 1e-9);
    }

    [Fact]
    public void A_stratum_with_one_arm_is_named() =>
        PlanFixture.Read(Samples.Columns with { Outcome = "seen", Strata = "region" }).Analyze(Weighted)
            .OrThrow().Notes.Mentions("'isle'", "only one arm");
}
