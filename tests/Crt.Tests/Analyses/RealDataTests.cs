namespace Crt.Tests.Analyses;

public class RealDataTests
{
    private static readonly TrialData Data = Samples.Fixture().ToData();
    private static readonly NumericCovariate X = (NumericCovariate)Data.Covariates[0], Z = (NumericCovariate)Data.Covariates[1];

    [Theory]
    [InlineData(1e9, 1, 0, 1), InlineData(0, 1e-8, 0, 1), InlineData(0, 1e8, 0, 1), InlineData(0, 1, 1e9, 1)]
    [InlineData(0, 1, 0, 1e-8), InlineData(0, 1, 0, 1e8), InlineData(0, 1e90, 0, 1e-90)]
    public void Shifts_and_scales_change_the_answer_only_as_the_mathematics_says(
        double xShift, double xScale, double yShift, double yScale)
    {
        NumericCovariate Moved(NumericCovariate covariate) =>
            covariate with { Values = [.. covariate.Values.Select(x => x * xScale + xShift)] };
        var moved = Data with
        {
            Outcome = [.. Data.Outcome.Select(y => y * yScale + yShift)],
            Covariates = [Moved(X), Moved(Z)],
        };
        var methods = Enum.GetValues<Variance>()
            .Where(variance => !variance.NeedsReml)
            .Select(variance => Samples.All with { Variance = variance, Reml = variance == Variance.Cr2 });
        foreach (var options in methods)
        {
            var after = moved.Analyze(options).Estimates;
            Assert.Equal(10, after.Length);
            foreach (var (a, b) in Data.Analyze(options).Estimates.Zip(after))
            {
                Close.Absolute(a.Value, b.Value / yScale, 1e-5 * a.StandardError);
                Close.Relative(a.StandardError, b.StandardError / yScale, 1e-5);
            }
        }
    }

    [Fact]
    public void A_huge_effect_costs_no_accuracy()
    {
        var shifted = (Data with { Outcome = [.. Data.Outcome.Select((y, row) => y + (Data.Treated[row] ? 1e7 : 0))] })
            .Analyze(AnalysisOptions.Default)
            .Estimates[0];
        Close.Relative(Data.Analyze(AnalysisOptions.Default).Estimates[0].StandardError, shifted.StandardError, 1e-7);
    }

    [Fact]
    public void Constant_and_collinear_covariates_are_dropped_by_name_and_never_the_treatment()
    {
        var padded = Data.WithCovariate("constant", X.Values.Select(_ => 0.1))
            .WithCovariate("sum", X.Values.Zip(Z.Values, (x, z) => x - 3 * z + 1e6))
            .WithCovariate("copy", Data.Treated.Select(treated => treated ? 5.0 : 2))
            .WithCovariate("rounding", X.Values.Select(x => x + 0.3 - x > 0.3 ? 0.1 + 0.2 : 0.3));
        var options = AnalysisOptions.Default.WithEstimators(AnalysisOptions.AllEstimators.Take(9));
        Samples.SameEstimates(Data.Analyze(options), padded.Analyze(options), 1e-8);
        Assert.All(["constant", "sum", "copy", "rounding"], name =>
            padded.Analyze(options).Notes.Mentions($"'{name}'", "dropped"));
    }

    [Fact]
    public void Missing_outcomes_go_first_and_then_covariates_get_their_mean()
    {
        var gone = Enumerable.Range(0, Data.Outcome.Length)
            .Where(row => Data.Clusters[row] == "s4")
            .Append(Data.Clusters.IndexOf("s15"))
            .ToHashSet();
        var blank = Data.Clusters.LastIndexOf("s15");
        var holed = Data with
        {
            Outcome = [.. Data.Outcome.Select((y, row) => gone.Contains(row) ? double.NaN : y)],
            Covariates = [X with { Values = X.Values.SetItem(blank, double.NaN) }],
        };
        var trial = Trial.Create(holed).OrThrow();
        var mean = X.Values.Where((_, row) => !gone.Contains(row) && row != blank).Average();

        Assert.Contains(trial.Covariates[0].Values, x => Math.Abs(x - mean) < 1e-12);
        Assert.Equal(Data.Outcome.Length - 4, trial.Individuals);
        Assert.Equal(["s4"], trial.ControlLosses.Clusters.Concat(trial.TreatedLosses.Clusters));
        trial.Notes.Mentions("Dropped 4 rows");
        trial.Notes.Mentions("'x' is missing in 1 row");
        var dropped = Trial.Create(holed.WithMissingCovariates(MissingCovariates.Drop)).OrThrow();
        Assert.Equal(Data.Outcome.Length - 5, dropped.Individuals);
        Trial.Create(holed.WithMissingCovariates(MissingCovariates.Error)).Refused(Cause.InvalidData, "'x'", $"row {blank + 1}");
    }

    [Fact]
    public void Categories_are_indicators_and_a_missing_one_is_a_level()
    {
        string[] levels = [.. X.Values.Select(x => x < -1 ? "" : x < 0 ? "b" : x < 1 ? "a" : "c")];
        var byHand = new[] { "b", "c", "" }.Aggregate(Data with { Covariates = [] }, (data, level) =>
            data.WithCovariate("is " + level, levels.Select(own => own == level ? 1.0 : 0)));
        var analysis = (Data with { Covariates = [] }).WithCategories("k", levels).Analyze(Samples.All);
        Samples.SameEstimates(byHand.Analyze(Samples.All), analysis, 1e-10);
        Assert.Equal(["k=b", "k=c", "k=(missing)"], analysis.Trial.Covariates.Select(covariate => covariate.Name));
    }

    [Fact]
    public void Clusters_of_one_make_the_mixed_model_least_squares()
    {
        var singles = Data with { Clusters = [.. Data.Clusters.Select((_, row) => $"{row}")] };
        var analysis = singles.Analyze(Samples.All with { IccInterval = true });
        Close.Relative(analysis.Estimates[4].Value, analysis.Estimates[1].Value, 1e-12);
        Assert.Equal(new Interval(0, 1), analysis.Estimates[1].Components.Value.IccInterval.Value);
        analysis.Notes.Mentions("one row");
    }

    [Fact]
    public void Bad_trials_are_refused_by_cause()
    {
        var mixed = Data.Treated.SetItem(Data.Clusters.LastIndexOf("s9"), !Data.Treated[Data.Clusters.IndexOf("s9")]);
        Trial.Create(Data with { Treated = mixed }).Refused(Cause.VariesWithinCluster, "'s9'");
        Trial.Create(Data.WithStrata(X.Values.Select(x => x > 0 ? "high" : "low"))).Refused(Cause.VariesWithinCluster, "stratum");
        Trial.Create(Data with { Clusters = Data.Clusters.SetItem(4, " ") }).Refused(Cause.InvalidData, "Row 5");
        Trial.Create(Data with { Treated = [.. Data.Treated.Select(_ => true)] }).Refused(Cause.OneArm);
        Trial.Create(Data with { Outcome = [.. Data.Outcome.Select(_ => 3.0)] }).Refused(Cause.ConstantOutcome);
        Trial.Create(Data with { Outcome = Data.Outcome.SetItem(6, double.NegativeInfinity) })
            .Refused(Cause.InvalidData, "row 7");
        Trial.Create(Data.WithCovariate("short", [1, 2])).Refused(Cause.InvalidData, "'short'");
        Trial.Create(Data.WithCovariate("leak", Data.Outcome)).Bind(trial => trial.Analyze(AnalysisOptions.Default))
            .Refused(Cause.PerfectFit);
        Samples.Fixture().Analyze(new() { Level = 95 }).Refused(Cause.InvalidOption, "0.95");
        Samples.Fixture().Analyze(new() { Estimand = Estimand.ClusterAverage, Scale = EffectScale.OddsRatio })
            .Refused(Cause.UndefinedScale);
    }

    [Fact]
    public void One_estimator_that_cannot_be_computed_leaves_the_rest()
    {
        var few = Samples.Drawn(Samples.Scenario("uneven-sizes", 4)).Analyze(Samples.All).OrThrow();
        few.For(Estimator.MixedAncova2).Refused(Cause.TooFewClusters, "4 clusters");
        Assert.Equal(6, few.Estimates.Length);

        var constantWithin = (Data with { Outcome = Z.Values, Covariates = [X] }).Analyze(Samples.All);
        constantWithin.For(Estimator.MixedAncova1).Refused(Cause.NoWithinVariation);
        Assert.False(constantWithin.For(Estimator.ClusterAncova1).OrThrow().VarianceReduction.HasValue);
    }

    [Fact]
    public void Notes_warn_of_the_model_based_SE_where_the_paper_does_and_only_there()
    {
        var model = AnalysisOptions.Default.WithVariance(Variance.Model);
        Data.Analyze(model).Notes.Mentions("Allocation is unequal");
        Data.Analyze(model.WithEstimators(Estimator.MixedAncova2)).Notes.Mentions("ANCOVA2");
        Samples.Fixture("boundary").Analyze(model.WithEstimators(Estimator.MixedAncova2)).OrThrow().Notes.Mentions("tau² = 0");
        Assert.DoesNotContain(Samples.Fixture("balanced").Analyze(model).OrThrow().Notes, note =>
            note.Contains("model-based", StringComparison.Ordinal));
        Data.Analyze(AnalysisOptions.Default).Notes.Mentions("recommended", "cr2");
        Assert.Empty(Data.Analyze(AnalysisOptions.Default.WithVariance(Variance.Cr2)).Notes);
    }
}
