using Crt.Kernels;

namespace Crt.Tests.Analyses;

/// <summary>What logistic, Poisson and GEE fits must do with grouped rows, strata, awkward data and other options.</summary>
public sealed class FamilyTests
{
    private static readonly AnalysisOptions Logistic = new() { Family = Family.Binomial };
    private static readonly AnalysisOptions Nine =
        Logistic with { Estimators = AnalysisOptions.AllEstimatorsOf(Family.Binomial) };

    [Fact]
    public void Events_out_of_trials_give_the_answer_of_the_expanded_rows()
    {
        var rows = Binary(1);
        var x = ((NumericCovariate)rows.Covariates[0]).Values;
        var cells = Enumerable.Range(0, x.Length).GroupBy(row => (rows.Clusters[row], rows.Treated[row], x[row])).ToArray();
        var ids = cells.Select(cell => cell.Key.Item1);
        var events = cells.Select(cell => cell.Sum(row => rows.Outcome[row]));
        var grouped = TrialData.Of(ids, cells.Select(cell => cell.Key.Item2), events)
            .WithCovariate("x", cells.Select(cell => cell.Key.Item3))
            .WithTrials(cells.Select(cell => (double)cell.Count()));
        var (expected, actual) = (rows.Analyze(Nine), grouped.Analyze(Nine));
        Samples.SameEstimates(expected, actual, 1e-9);
        Assert.Equal(expected.Trial.Individuals, actual.Trial.Individuals);
        Close.Absolute(
            expected.Estimates[1].Components.Value.LogLikelihood, actual.Estimates[1].Components.Value.LogLikelihood, 1e-9);
        Close.Absolute(
            expected.Estimates[8].Marginal.Value.TreatedMean, actual.Estimates[8].Marginal.Value.TreatedMean, 1e-9);

        // Person-time adds up in the same way, but for the working correlation, which is between rows.
        var counts = new AnalysisOptions { Family = Family.Poisson, Estimators = Nine.Estimators[..6] };
        Samples.SameEstimates(
            rows.Analyze(counts), (grouped with { Trials = [], Exposure = grouped.Trials }).Analyze(counts), 1e-4);
    }

    [Theory]
    [InlineData(Family.Binomial, 1), InlineData(Family.Poisson, 2), InlineData(Family.Gaussian, 1)]
    public void A_trial_has_the_same_bits_alone_and_among_others_and_stays_within_its_regions(Family family, int points)
    {
        static Trial Drawn(int seed) => Trial.Create(Stratified(Binary(seed, 8 + 2 * seed), seed % 2 == 0)).OrThrow();
        Trial[] trials = [.. Enumerable.Range(1, 7).Select(Drawn)];
        var options = Nine with { Family = family, Quadrature = points, MarginalIntervals = true };
        var checking = new CpuBackend("simd", LaneWidths.Widest, 1) { ChecksBounds = true };
        var together = Trial.AnalyzeEach(trials, options with { Backend = checking });
        Assert.All(
            trials.Zip(together),
            each => Assert.Equal<EstimatorResult>(
                each.First.Analyze(options).OrThrow().Results.ToList(), each.Second.OrThrow().Results.ToList()));
    }

    [Fact]
    public void Irregular_strata_are_adjusted_for_as_indicators_would_be()
    {
        var data = Stratified(Binary(3, 24), regular: false);
        var indicators = (data with { Strata = [] }).WithCategories("s", data.Strata);
        var methods = new[] { (Estimator.MixedAncova1, Variance.Model), (Estimator.GeeAncova1, Variance.Cr2) };
        foreach (var (estimator, variance) in methods)
        {
            var options = Logistic with { Estimators = [estimator], Variance = variance };
            var (expected, actual) = (indicators.Analyze(options), data.Analyze(options));
            Assert.True(actual.AdjustedForStrata);
            Assert.All(expected.Estimates[0].Coefficients.Zip(actual.Estimates[0].Coefficients), pair =>
                Close.Absolute(pair.First.Value, pair.Second.Value, 1e-5));
            Close.Relative(expected.Estimates[0].StandardError, actual.Estimates[0].StandardError, 1e-4);
        }
    }

    [Fact]
    public void A_mixed_model_at_the_boundary_is_the_plain_regression()
    {
        var data = FromCounts([5, 5, 6, 5, 9, 10, 10, 10], [20, 20, 20, 20, 20, 20, 20, 20]);
        var options = Logistic with { Variance = Variance.Model, Estimators = [Estimator.MixedUnadjusted] };
        foreach (int points in (int[])[1, 7])
        {
            var estimate = data.Analyze(options with { Quadrature = points }).Estimates[0];
            Assert.True(estimate.Components.Value.Boundary);
            Close.Relative(39.0 / 41 / (21.0 / 59), estimate.Value, 1e-6);
            Close.Relative(Math.Sqrt(1.0 / 39 + 1.0 / 41 + 1.0 / 21 + 1.0 / 59), estimate.StandardError, 1e-6);
        }
    }

    [Fact]
    public void Each_failure_has_its_own_cause_and_names_what_is_at_fault()
    {
        static Result<Analysis> Try(TrialData data, Estimator estimator, Family family = Family.Binomial) =>
            Trial.Create(data).Bind(
                trial => trial.Analyze(new AnalysisOptions { Family = family, Estimators = [estimator] }));
        double[] twenty = [20, 20, 20, 20, 20, 20];
        Try(FromCounts([3, 4, 5, 0, 0, 0], twenty), Estimator.GeeUnadjusted)
            .Refused(Cause.NoEvents, "treated arm has no events");
        Try(FromCounts([20, 20, 20, 1, 2, 3], twenty), Estimator.MixedUnadjusted)
            .Refused(Cause.NoEvents, "control", "nothing but events");
        Try(FromCounts([3, 4, 5, 0, 4, 0], twenty), Estimator.MixedUnadjusted)
            .Refused(Cause.RefitFailed, "'4'", "all the events");
        Try(FromCounts([0, 20, 0, 20, 20, 0], twenty), Estimator.MixedUnadjusted)
            .Refused(Cause.NoWithinVariation, "infinite");
        Try(FromCounts([5, 5, 50, 2, 2, 2], [10, 10, 100, 10, 10, 10]), Estimator.GeeUnadjusted)
            .Refused(Cause.InvalidCorrelation, "individual-");

        var data = Binary(2);
        var split = data.WithCovariate("dose", data.Outcome.Select((y, row) => y + Math.Sin(row) / 3));
        foreach (var estimator in (Estimator[])[Estimator.MixedAncova1, Estimator.IndividualAncova1, Estimator.GeeAncova1])
        {
            Try(split, estimator).Refused(Cause.Separation, "separation");
        }

        Try(data with { Outcome = data.Outcome.SetItem(0, 2) }, Estimator.GeeAncova1)
            .Refused(Cause.InvalidOutcome, "is 2", "0 or 1");
        Try(data with { Outcome = data.Outcome.SetItem(0, 0.5) }, Estimator.GeeAncova1, Family.Poisson)
            .Refused(Cause.InvalidOutcome, "0.5");
        Try(FromCounts([3, 4, 25, 1, 2, 3], twenty), Estimator.GeeUnadjusted).Refused(Cause.InvalidData, "row 3");
        Try(FromCounts([3, 4, 5, 1, 2, 3], twenty), Estimator.GeeUnadjusted, Family.Gaussian)
            .Refused(Cause.InvalidOption, "--trials");
    }

    [Fact]
    public void An_option_that_does_not_apply_is_refused_by_name()
    {
        var trial = Trial.Create(Binary(1)).OrThrow();
        (AnalysisOptions Options, string Name)[] cases =
        [
            (Logistic with { Reml = true }, "--reml"),
            (Logistic with { Variance = Variance.Cr2 }, "cr2"),
            (Logistic with { Variance = Variance.KenwardRoger }, "kenward-roger"),
            (Logistic with { Estimators = [Estimator.ClusterAncova1] }, "cluster-ancova1"),
            (Logistic with { Quadrature = 0 }, "--quadrature"),
            (Logistic with { Quadrature = 5, Estimators = [Estimator.GeeAncova1] }, "--quadrature"),
            (new() { Quadrature = 5 }, "--quadrature"),
            (new() { Estimators = [Estimator.GeeAncova1], Variance = Variance.ModelDf }, "model-df"),
            (new() { Family = Family.Poisson, Estimand = Estimand.ClusterAverage, Scale = EffectScale.OddsRatio }, "odds-ratio"),
            (Logistic.WithMargin(-0.1, Alternative.Greater), "ratio above 0"),
        ];
        Assert.All(cases, each => trial.Analyze(each.Options).Refused(Cause.InvalidOption, each.Name));
    }

    [Fact]
    public void A_covariate_far_from_zero_or_with_an_outlier_is_fitted()
    {
        var data = Binary(4);
        var x = ((NumericCovariate)data.Covariates[0]).Values;
        TrialData With(IEnumerable<double> values) => (data with { Covariates = [] }).WithCovariate("x", values);
        Samples.SameEstimates(data.Analyze(Nine), With(x.Select(value => 1e9 + 1e3 * value)).Analyze(Nine), 1e-6);

        // An event that the slope all but guarantees says nothing.
        int row = data.Outcome.IndexOf(1);
        var options = Logistic with { Estimators = [Estimator.MixedAncova1, Estimator.IndividualAncova1] };
        var without = (data with { Outcome = data.Outcome.SetItem(row, double.NaN) }).Analyze(options);
        Samples.SameEstimates(without, With(x.SetItem(row, 500)).Analyze(options), 1e-4);
    }

    [Fact]
    public void The_permutation_test_is_exact_and_its_interval_is_of_the_ratio()
    {
        var data = FromCounts([3, 4, 5, 6, 4, 11, 12, 14, 10, 13], [.. Enumerable.Repeat(20.0, 10)]);
        var options = Logistic with { Permutations = 999, Estimators = [Estimator.MixedUnadjusted, Estimator.GeeUnadjusted] };
        foreach (var estimate in data.Analyze(options).Estimates)
        {
            var test = estimate.Permutation.Value;
            Close.Relative(2.0 / 252, test.PValue, 1e-12);
            Assert.InRange(test.Interval.Low, 1.5, estimate.Value);
            Assert.InRange(test.Interval.High, estimate.Value, 15);
        }
    }

    [Fact]
    public void Subgroups_of_clusters_have_the_odds_ratios_of_their_own_tables()
    {
        var data = FromCounts([3, 5, 8, 10, 9, 13, 6, 12], [.. Enumerable.Repeat(20.0, 8)])
            .WithSubgroup("kind", ["a", "a", "b", "b", "a", "a", "b", "b"]);
        var subgroups =
            data.Analyze(Logistic with { Estimators = [Estimator.IndividualUnadjusted] }).Estimates[0].Subgroups.Value;
        Close.Relative(22.0 / 18 / (8.0 / 32), subgroups.Effects[0].Value, 1e-8);
        Close.Relative(1, subgroups.Effects[1].Value, 1e-8);
        Assert.InRange(subgroups.InteractionP.Value, 0.05, 0.5);
    }

    /// <summary>With one binary covariate, ANCOVA2 predicts each cell's own mean under any link.</summary>
    [Fact]
    public void Weighting_for_missing_outcomes_takes_a_logistic_working_model()
    {
        var whole = Binary(5);
        var x = ((NumericCovariate)whole.Covariates[0]).Values;
        var seen = whole.Outcome.Select((y, row) => row % (x[row] > 0 ? 3 : 7) == 0 ? double.NaN : y);
        var data = (whole with { Covariates = [], Outcome = [.. seen] })
            .WithCovariate("high", x.Select(value => value > 0 ? 1.0 : 0));
        var options =
            new AnalysisOptions { MissingOutcomes = MissingOutcomes.Weight, Estimators = [Estimator.IndividualAncova2] };
        Samples.SameEstimates(data.Analyze(options), data.Analyze(options.WithFamily(Family.Binomial)), 1e-6);
    }

    [Fact]
    public void The_batch_api_gives_what_an_analysis_does()
    {
        var (trial, options) = FamilyReferenceTests.Read(Family.Poisson);
        Estimator[] estimators = [Estimator.MixedAncova2, Estimator.GeeAncova1];
        var results = new FitResult[2];
        var batch = new TrialBatch
        {
            TrialStarts = [0, trial.Clusters.Length],
            ClusterStarts = trial.Rows.Starts.Span,
            Treated = trial.Rows.Treated.Span,
            Outcome = trial.Outcome.AsSpan(),
            Denominators = trial.Exposure.AsSpan(),
            Covariates = trial.Covariates.SelectMany(covariate => covariate.Values).ToArray(),
        };
        BatchFit.Run(batch, estimators, new FitOptions { Family = Family.Poisson }, results);
        var expected = trial.Analyze(options.WithEstimators(estimators)).OrThrow().Estimates;
        Assert.Equal(
            expected.Select(each => (each.Value, each.StandardError)),
            results.Select(fit => (Math.Exp(fit.Estimate), fit.StandardError)));
        Assert.Equal(expected[1].WorkingCorrelation.Value, results[1].WorkingCorrelation);
    }

    /// <summary>Uneven clusters, with a covariate of five values.</summary>
    internal static TrialData Binary(int seed, int clusters = 14)
    {
        var random = new Random(seed);
        var rows = (
            from cluster in Enumerable.Range(0, clusters)
            let intercept = 3 * random.NextDouble() - 2
            from row in Enumerable.Range(0, random.Next(10, 40))
            let x = random.Next(-2, 3)
            let eta = intercept + 0.5 * (cluster % 2) + 0.6 * x
            select (cluster, x, y: random.NextDouble() < 1 / (1 + Math.Exp(-eta)) ? 1.0 : 0)).ToArray();
        return TrialData
            .Of(rows.Select(row => $"{row.cluster}"), rows.Select(row => row.cluster % 2 == 1), rows.Select(row => row.y))
            .WithCovariate("x", rows.Select(row => (double)row.x));
    }

    /// <summary>Two strata, which treat half each, or else a quarter and three quarters.</summary>
    private static TrialData Stratified(TrialData data, bool regular)
    {
        bool InFirst(int cluster) => regular ? cluster % 4 < 2 : cluster % 8 is 0 or 1 or 2 or 4;
        return data.WithStrata(data.Clusters.Select(id => InFirst(int.Parse(id, null)) ? "a" : "b"));
    }

    /// <summary>A row for each cluster, of which the later half are treated.</summary>
    internal static TrialData FromCounts(double[] events, double[] trials) =>
        TrialData.Of(events.Select((_, i) => $"{i}"), events.Select((_, i) => 2 * i >= events.Length), events)
            .WithTrials(trials);
}
