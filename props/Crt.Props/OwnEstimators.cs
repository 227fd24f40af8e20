using FsCheck;

namespace Crt.Props;

/// <summary>The ready-made properties pass sound estimators, and each catches the flaw that it is for.</summary>
public class OwnEstimators
{
    private static readonly Func<Trial, CustomFit> Sound = BuiltIn(MixedAncova2, Variance.Robust);

    [Fact]
    public void A_sound_estimator_has_every_property()
    {
        Assert.Equal("", Falsified(EstimatorProperties.Invariances(Sound), 60));
        Assert.Equal("", Falsified(EstimatorProperties.Consistency(Sound), 1));
        Assert.Equal("", Falsified(EstimatorProperties.Coverage(Sound), 1));
    }

    [Fact]
    public void Ignoring_the_clusters_fails_coverage_and_shrinks_to_the_plainest_scenario()
    {
        var report = Falsified(EstimatorProperties.Coverage(BuiltIn(IndividualUnadjusted, Variance.Model)), 10);
        Assert.Contains($"{new ScenarioRecipe()}", report, StringComparison.Ordinal);
        Assert.Matches(@"covers in [67]\d\.\d%", report);
    }

    [Fact]
    public void A_bias_or_a_spread_that_does_not_fall_fails_consistency()
    {
        var biased = Changed((_, fit) => fit with { Estimate = fit.Estimate + 0.5 });
        var noisy = Changed((trial, fit) => fit with { Estimate = fit.Estimate + 5 * (trial.Outcome[0] - trial.Outcome[1]) });
        Assert.Contains("the bias is 0.", Falsified(EstimatorProperties.Consistency(biased), 3), StringComparison.Ordinal);
        Assert.Contains("and still", Falsified(EstimatorProperties.Consistency(noisy), 3), StringComparison.Ordinal);
    }

    [Fact]
    public void Each_invariance_catches_its_own_flaw()
    {
        static double SumOfMeans(Trial trial) => trial.Covariates.Sum(x => x.Values.Average());
        (Func<Func<Trial, CustomFit>, Property> Law, string Words, Func<Trial, CustomFit, double> Error)[] flaws =
        [
            (EstimatorProperties.IgnoresOrderAndLabels, "shuffling", (trial, _) => trial.Outcome[0]),
            (EstimatorProperties.IgnoresCovariateUnits, "each covariate", (trial, _) => SumOfMeans(trial)),
            (EstimatorProperties.FollowsOutcomeUnits, "replacing y", (_, _) => 1),
            (EstimatorProperties.FlipsWithArms, "swapping", (_, fit) => fit.StandardError),
            (EstimatorProperties.FollowsConstantEffect, "adding 7", (_, fit) => fit.Estimate),
        ];
        Assert.All(flaws, flaw =>
        {
            var flawed = Changed((trial, fit) => fit with { Estimate = fit.Estimate + flaw.Error(trial, fit) });
            Assert.Contains(flaw.Words, Falsified(flaw.Law(flawed), 40), StringComparison.Ordinal);
        });
        var doubled = Changed((_, fit) => fit with { Estimate = 2 * fit.Estimate });
        Assert.Contains("adding 7", Falsified(EstimatorProperties.Invariances(doubled), 40), StringComparison.Ordinal);
    }

    [Fact]
    public void An_estimator_that_never_answers_passes_nothing()
    {
        var throwing = Falsified(EstimatorProperties.Invariances(_ => throw new IOException()), 5);
        Assert.Contains("fits only 0 of 100", throwing, StringComparison.Ordinal);
        CustomFit OnlyWith(Trial trial, Func<int, bool> clusters) => clusters(trial.Clusters.Length) ? Sound(trial) : default;
        var rarely = Falsified(EstimatorProperties.Invariances(trial => OnlyWith(trial, count => count == 8)), 5);
        Assert.Contains("too few to check it on", rarely, StringComparison.Ordinal);
        Assert.Equal("", Falsified(EstimatorProperties.Invariances(trial => OnlyWith(trial, count => count > 10)), 20));
        var empty = Falsified(EstimatorProperties.Consistency(_ => default), 1);
        Assert.Contains("cannot be fitted", empty, StringComparison.Ordinal);
    }

    private static Func<Trial, CustomFit> BuiltIn(Estimator estimator, Variance variance) => trial =>
    {
        var options = new AnalysisOptions { Estimators = [estimator], Variance = variance, Recommend = false };
        var found = trial.Analyze(options).OrThrow().Estimates[0];
        return new CustomFit(found.Value, found.StandardError, found.DegreesOfFreedom);
    };

    private static Func<Trial, CustomFit> Changed(Func<Trial, CustomFit, CustomFit> change) =>
        trial => change(trial, Sound(trial));

    /// <summary>FsCheck's report, or the empty text if the property holds.</summary>
    private static string Falsified(Property property, int cases) =>
        Record.Exception(() => Law.Holds(property, cases))?.Message ?? "";
}
