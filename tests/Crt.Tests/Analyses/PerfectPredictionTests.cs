using Crt.Kernels;

namespace Crt.Tests.Analyses;

/// <summary>A level without events has an infinite coefficient, and leaves the effect that the other rows give.</summary>
public sealed class PerfectPredictionTests
{
    private static readonly Estimator[] Adjusted = [Estimator.MixedAncova1, Estimator.IndividualAncova1, Estimator.GeeAncova1];
    private static readonly AnalysisOptions Logistic = new() { Family = Family.Binomial, Estimators = [.. Adjusted] };
    private static readonly TrialData Rows = FamilyTests.Binary(2, 16);

    /// <summary>The level comes first, in the middle or last, so that it is the reference or has a column.</summary>
    [Theory]
    [InlineData(Family.Binomial, "a", 0), InlineData(Family.Binomial, "", 1), InlineData(Family.Binomial, "g", 0)]
    [InlineData(Family.Poisson, "a", 0), InlineData(Family.Poisson, "", 0)]
    public void A_rare_level_gives_the_analysis_without_its_rows(Family family, string name, double outcome)
    {
        bool IsRare(int row) => Rows.Outcome[row] == outcome && row % 29 == 0;
        var data = Rows.WithCategories("kind", Rows.Outcome.Select((_, row) => IsRare(row) ? name : row % 2 == 0 ? "f" : "m"));
        data = family == Family.Poisson ? data.WithExposure(Rows.Outcome.Select((_, row) => 0.5 + (row % 3))) : data;
        foreach (var variance in (Variance[])[Variance.Robust, Variance.Model, Variance.Jackknife])
        {
            var options = Logistic with { Family = family, Variance = variance };
            Samples.SameEstimates(Without(data, IsRare).Analyze(options), data.Analyze(options), 2e-4);
        }

        var analysis = data.Analyze(Logistic.WithFamily(family));
        int count = Enumerable.Range(0, Rows.Outcome.Length).Count(IsRare);
        analysis.Notes.Mentions(
            $"sets aside {count} individuals",
            $"level '{(name == "" ? "(missing)" : name)}' of 'kind' has {(outcome == 0 ? "no events" : "nothing but events")}",
            $"the other {Rows.Outcome.Length - count}");
        Assert.All(analysis.Estimates, estimate =>
        {
            Assert.Contains(estimate.Coefficients, coefficient => double.IsInfinity(coefficient.Value));
            Assert.InRange(estimate.Coefficients.Single(coefficient => coefficient.Name == "x").Value, 0.1, 1);
        });
    }

    [Fact]
    public void Empty_pairs_give_the_analysis_without_them_but_stay_in_the_standardized_risks()
    {
        // The last pair has lost a cluster, so that every pair has an intercept.
        double[] events = [0, 0, 4, 1, 2, 3, 0, 0, 7, 2, 5, 6, 3, 1, 9, 4, 2];
        var data = TrialData.Of(events.Select((_, i) => $"{i}"), events.Select((_, i) => i % 2 == 1), events)
            .WithTrials(events.Select(_ => 30.0))
            .WithStrata(events.Select((_, i) => $"p{i / 2}"));
        var options = Logistic with { MarginalIntervals = true };
        var (whole, rest) = (data.Analyze(options), Without(data, row => row / 2 is 0 or 3).Analyze(options));
        Samples.SameEstimates(rest, whole, 2e-4);
        Assert.Equal(5, whole.Estimates[0].DegreesOfFreedom);
        whole.Notes.Mentions("sets aside 120 individuals", "strata 'p0', 'p3' have no events", "the other 390");
        var (all, fewer) = (whole.Estimates[1].Marginal.Value, rest.Estimates[1].Marginal.Value);
        Close.Relative(fewer.ControlMean * 390 / 510, all.ControlMean, 1e-6);
        Close.Relative(fewer.Ratio.Value.Value, all.Ratio.Value.Value, 1e-6);
        Assert.True(all.Difference.Interval.HasValue);
        Assert.DoesNotContain(whole.Estimates[1].Coefficients, coefficient => coefficient.Name == "(Stratum)=p3");
    }

    /// <summary>The reference level has a single event. Another level may be at its limit already, at either edge.</summary>
    [Theory]
    [InlineData(-1), InlineData(0), InlineData(1)]
    public void The_jackknife_goes_on_where_a_refit_loses_a_level_s_only_event(double edge)
    {
        int only = Rows.Outcome.IndexOf(1);
        string Level(double y, int row) =>
            row == only || (y == 0 && row % 31 == 0) ? "a" : y == edge && row % 43 == 1 ? "d" : row % 2 == 0 ? "b" : "c";
        var trial = Trial.Create(Rows.WithCategories("kind", Rows.Outcome.Select(Level))).OrThrow();
        foreach (var estimator in Adjusted)
        {
            double[] refits =
            [
                .. trial.Clusters.Select(cluster => Math.Log(LayeredTrial.Without(trial, other => other == cluster)
                    .Only(estimator, Logistic.WithVariance(Variance.Model)).Value)),
            ];
            double squares = refits.Sum(value => Math.Pow(value - refits.Average(), 2));
            var found = trial.Only(estimator, Logistic.WithVariance(Variance.Jackknife));
            Close.Relative(Math.Sqrt(squares * 15 / 16), found.StandardError, 1e-4, $"{estimator}");
        }
    }

    [Fact]
    public void An_effect_that_has_no_finite_limit_is_still_refused()
    {
        // The treated arm's only events are in a level that has nothing but events.
        var outcome = Rows.Outcome.Select((y, row) => Rows.Treated[row] ? row % 7 == 0 ? 1.0 : 0 : y).ToArray();
        var data = (Rows with { Outcome = [.. outcome] })
            .WithCategories("kind", outcome.Select((y, row) => y == 1 && Rows.Treated[row] ? "sure" : "usual"));
        var rare = Rows.WithCategories("kind", Rows.Outcome.Select((y, row) => y == 0 && row % 9 == 0 ? "rare" : "usual"));
        foreach (var estimator in Adjusted)
        {
            Trial.Create(data).Bind(trial => trial.Analyze(Logistic.WithEstimators(estimator)))
                .Refused(Cause.Separation, "level 'sure' of 'kind' has nothing but events", "no finite odds ratio");
        }

        foreach (var estimator in (Estimator[])[Estimator.MixedAncova2, Estimator.IndividualAncova2, Estimator.GeeAncova2])
        {
            Trial.Create(rare).Bind(trial => trial.Analyze(Logistic.WithEstimators(estimator)))
                .Refused(Cause.Separation, "level 'rare' of 'kind' has no events", "Use ANCOVA1");
        }
    }

    [Fact]
    public void A_trial_at_a_limit_has_the_same_bits_alone_and_among_others()
    {
        static Trial Drawn(int seed)
        {
            var data = FamilyTests.Binary(seed, 10 + seed);
            return Trial.Create(data.WithCovariate("rare", data.Outcome.Select((_, row) => row % 150 == 0 ? 1.0 : 0))).OrThrow();
        }

        Trial[] trials = [.. Enumerable.Range(1, 12).Select(Drawn)];
        var options = Logistic with { MarginalIntervals = true };
        var checking = new CpuBackend("simd", LaneWidths.Widest, 1) { ChecksBounds = true };
        var together = Trial.AnalyzeEach(trials, options with { Backend = checking }).Select(each => each.OrThrow()).ToArray();
        Assert.InRange(together.Count(analysis => analysis.Estimates[0].SetAside > 0), 2, 10);
        Assert.All(trials.Zip(together), each => Assert.Equal<EstimatorResult>(
            each.First.Analyze(options).OrThrow().Results.ToList(), each.Second.Results.ToList()));
    }

    [Fact]
    public void A_correlation_that_strata_make_invalid_is_set_to_zero()
    {
        // Within each stratum and arm the risks are equal, so the clusters' residuals sum to nearly 0.
        var data = FamilyTests.FromCounts([5, 50, 5, 3, 3, 2, 2, 1], [10, 100, 10, 10, 10, 10, 10, 10])
            .WithStrata(["a", "a", "a", "b", "a", "b", "b", "b"]);
        var analysis = data.Analyze(Logistic.WithEstimators(Estimator.GeeUnadjusted, Estimator.IndividualUnadjusted));
        Assert.Equal(0, analysis.Estimates[0].WorkingCorrelation.Value);
        Close.Relative(analysis.Estimates[1].Value, analysis.Estimates[0].Value, 1e-5);
        analysis.Notes.Mentions("working correlation", "set to 0");
    }

    private static TrialData Without(TrialData data, Func<int, bool> left) =>
        data with { Outcome = [.. data.Outcome.Select((y, row) => left(row) ? double.NaN : y)] };
}
