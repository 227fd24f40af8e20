using System.Collections.Immutable;
using Crt.Kernels;
using FsCheck.Fluent;

namespace Crt.Props;

public class Invariances
{
    private const int Cases = 150;

    /// <summary>A trial, with any variance by ML or REML, and a seed for whatever else the law varies.</summary>
    private static readonly FsCheck.Arbitrary<(SmallTrial Trial, Variance Variance, bool Reml, int Seed)> Analyses = Arb.From(
        from trial in Arbitraries.Trials().Generator
        from variance in Gen.Elements(Enum.GetValues<Variance>().Where(variance => !variance.NeedsReml))
        from seed in Gen.Choose(0, 999)
        where KeepsItsModel(trial, variance)
        select (trial, variance, seed % 2 == 0, seed),
        input => Arbitraries.Trials().Shrinker(input.trial)
            .Where(smaller => KeepsItsModel(smaller, input.variance))
            .Select(smaller => input with { trial = smaller }));

    [Fact]
    public void Row_order_and_cluster_labels_do_not_matter() => Changes((data, random) =>
    {
        var order = Enumerable.Range(0, data.Outcome.Length).ToArray();
        random.Shuffle(order);
        ImmutableArray<T> Shuffled<T>(ImmutableArray<T> column) => [.. order.Select(row => column[row])];
        var labels = Shuffled(data.Clusters).Select(id => string.Concat(id.Reverse()) + "!");
        var shuffled = new TrialData([.. labels], Shuffled(data.Treated), Shuffled(data.Outcome))
        {
            Covariates = [.. data.Covariates.Cast<NumericCovariate>().Select(x => x with { Values = Shuffled(x.Values) })],
        };
        return (shuffled, 1);
    });

    [Fact]
    public void Affine_changes_of_the_covariates_do_not_matter() => Changes((data, random) =>
    {
        var columns = data.Covariates.Cast<NumericCovariate>().ToArray();
        NumericCovariate Moved(NumericCovariate x, int c)
        {
            double scale = Math.Pow(-10, random.Next(-4, 5)), shift = random.Next(-1000, 1000);
            double mix = c == 0 ? 0 : random.Next(-2, 3);
            var values = x.Values.Select((value, row) => scale * (value + shift + mix * columns[0].Values[row]));
            return x with { Values = [.. values] };
        }

        return (data with { Covariates = [.. columns.Select(Moved)] }, 1);
    });

    [Fact]
    public void Affine_changes_of_the_outcome_scale_the_estimate() => Changes((data, random) =>
    {
        double scale = Math.Pow(-10, random.Next(-4, 5)), shift = random.Next(-1000, 1000);
        return (data with { Outcome = [.. data.Outcome.Select(y => scale * (y + shift))] }, scale);
    });

    [Fact]
    public void Swapping_the_arms_flips_the_sign() =>
        Changes((data, _) => (data with { Treated = [.. data.Treated.Select(treated => !treated)] }, -1));

    [Fact]
    public void A_constant_effect_moves_the_estimate_and_not_its_standard_error() => Law.Holds(Analyses, Cases, input =>
    {
        var (data, options) = (input.Trial.Data, Exact.All with { Variance = input.Variance, Reml = input.Reml });
        var raised = data with { Outcome = [.. data.Outcome.Zip(data.Treated, (y, treated) => treated ? y + 7 : y)] };
        Assert.All(data.Estimates(options).Zip(raised.Estimates(options)), pair =>
            Exact.Scaled(pair.First with { Value = pair.First.Value + 7 }, pair.Second));
    });

    [Fact]
    public void Every_lane_width_agrees() => Law.Holds(Analyses, Cases, input =>
    {
        var options = Exact.All with { Variance = input.Variance, Reml = input.Reml };
        var alone = input.Trial.Data.Estimates(options);
        foreach (var width in new[] { 2, 4, 8 })
        {
            var wide = options with { Backend = new CpuBackend("test", width, 1) };
            var together = Trial.AnalyzeEach([input.Trial.Trial, input.Trial.Trial], wide)[1].OrThrow().Estimates;
            Assert.Equal(alone.Length, together.Length);
            Assert.All(alone.Zip(together), pair => Exact.Scaled(pair.First, pair.Second));
        }
    });

    [Fact]
    public void The_estimators_coincide_where_they_must() => Law.Holds(Arbitraries.Trials(), Cases, trial =>
    {
        var found = trial.Data.Estimates(Exact.All);
        void Same(Estimator a, Estimator b) => Exact.Scaled(found[(int)a], found[(int)b]);
        var atBoundary = Enumerable.Range(0, 3).Where(e => found[e].Components.Value.Boundary);
        Assert.All(atBoundary, e => Same((Estimator)e, (Estimator)(e + 3)));
        var withoutCovariates = Enumerable.Range(0, trial.Trial.Covariates.IsEmpty ? 9 : 0);
        Assert.All(withoutCovariates, e => Same((Estimator)(e - e % 3), (Estimator)e));
        if (trial.Trial.Clusters.DistinctBy(cluster => cluster.Size).Count() == 1)
        {
            Same(MixedUnadjusted, IndividualUnadjusted);
            Same(MixedUnadjusted, ClusterUnadjusted);
            Same(ClusterAncova2, TotalsAncova2);
        }

        // Least squares leaves residuals that sum to 0 in each arm, with the weights of its own estimand.
        void Targets(Estimand estimand, Estimator estimator)
        {
            var standardized = trial.Data.Estimates(new() { Estimators = [estimator], Estimand = estimand })[0];
            Close.Absolute(found[(int)estimator].Value, standardized.Value, Exact.Rounding);
        }

        Targets(Estimand.ClusterAverage, ClusterAncova2);
        Targets(Estimand.IndividualAverage, IndividualAncova2);
        Targets(Estimand.IndividualAverage, TotalsAncova2);
    });

    private static void Changes(Func<TrialData, Random, (TrialData Data, double Factor)> change) =>
        Law.Holds(Analyses, Cases, input =>
        {
            var options = Exact.All with { Variance = input.Variance, Reml = input.Reml };
            var (changed, factor) = change(input.Trial.Data, new Random(input.Seed));
            var pairs = input.Trial.Data.Estimates(options).Zip(changed.Estimates(options));
            Assert.All(pairs, pair => Exact.Scaled(pair.First, pair.Second, factor));
        });

    /// <summary>A refit that loses a column in one arm is of another model, which treats the arms differently.</summary>
    private static bool KeepsItsModel(SmallTrial trial, Variance variance)
    {
        int Columns(Result<Analysis> analysis) =>
            analysis.Match(found => found.Estimates.Sum(estimate => estimate.Coefficients.Length), _ => 0);
        Result<Analysis> Without(string id)
        {
            var data = trial.Data;
            var outcome = data.Outcome.Zip(data.Clusters, (y, cluster) => cluster == id ? double.NaN : y);
            return Trial.Create(data with { Outcome = [.. outcome] }).Bind(rest => rest.Analyze(Exact.All));
        }

        var whole = Columns(trial.Trial.Analyze(Exact.All));
        return Columns(trial.Trial.Analyze(Exact.All.WithVariance(variance))) == whole
            && (variance != Variance.Jackknife || trial.Trial.Clusters.All(cluster => Columns(Without(cluster.Id)) == whole));
    }
}
