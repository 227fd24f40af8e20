using Crt.Kernels;

namespace Crt.Tests.Analyses;

/// <summary>Each way in which the kernels avoid work, against a computation that does it all.</summary>
public class ShortcutTests
{
    private static readonly string[] Groups =
        [.. Enumerable.Range(0, 14).Select(group => (group % 3) switch { 0 => "01", 1 => "110", _ => "0010" })];

    [Theory]
    [InlineData("", false), InlineData("ic", false), InlineData("icci", true)]
    public void An_absorbed_factor_gives_what_its_indicators_give(string covariates, bool reml)
    {
        var sample = new LayeredTrial(1, Groups).With(covariates);
        var trial = Trial.Create(sample.Data.WithCategories("group", sample.Groups)).OrThrow();
        Assert.NotNull(KernelTrial.Compact(trial).Absorbed);
        MatchesDense(trial, new DenseModel(trial, 1), Estimator.MixedAncova1, reml);
    }

    [Theory]
    [InlineData(0, Estimator.MixedUnadjusted), InlineData(1, Estimator.MixedAncova1)]
    public void Irregular_strata_give_what_their_indicators_give(int covariates, Estimator estimator)
    {
        var sample = new LayeredTrial(2, ["0000011", "0111111", "0011", "00001"]).With(new string('i', covariates));
        var indicators = Trial.Create(sample.Data.WithCategories("group", sample.Groups)).OrThrow();
        var stratified = Trial.Create(sample.Data.WithStrata(sample.Groups)).OrThrow();
        MatchesDense(stratified, new DenseModel(indicators, 1), estimator, reml: true);
    }

    /// <summary>With at most one covariate that varies within clusters, cr2 is in closed form.</summary>
    [Theory]
    [InlineData("cccc", 1), InlineData("i", 2), InlineData("ci", 1), InlineData("cicc", 2), InlineData("ccicic", 2)]
    public void Cluster_level_columns_need_no_part_within_clusters(string covariates, int adjustment)
    {
        var trial = Trial.Create(new LayeredTrial(3, Groups).With(covariates).Data).OrThrow();
        var estimator = adjustment == 1 ? Estimator.MixedAncova1 : Estimator.MixedAncova2;
        MatchesDense(trial, new DenseModel(trial, adjustment), estimator, reml: false);
    }

    [Theory]
    [InlineData(Estimand.Coefficient, false), InlineData(Estimand.Coefficient, true)]
    [InlineData(Estimand.ClusterAverage, false), InlineData(Estimand.IndividualAverage, true)]
    public void The_downdated_jackknife_equals_refitting(Estimand estimand, bool reml)
    {
        var trial = Trial.Create(new LayeredTrial(4, Groups[..7]).With("cici").Data).OrThrow();
        MatchesRefits(trial, Samples.All with { Estimand = estimand, Reml = reml }, cluster => cluster.Id);
    }

    [Fact]
    public void The_jackknife_of_pairs_leaves_out_a_pair_at_a_time()
    {
        var sample = new LayeredTrial(5, Enumerable.Repeat("01", 10)).With("ic");
        MatchesRefits(Trial.Create(sample.Data.WithStrata(sample.Groups)).OrThrow(), Samples.All, cluster => cluster.Stratum);
    }

    [Fact]
    public void The_jackknife_refits_afresh_without_a_cluster_that_holds_nearly_all_the_variance()
    {
        var data = new LayeredTrial(6, Groups[..7]).With("i").Data;
        var x = ((NumericCovariate)data.Covariates[0]).Values
            .Select((value, row) => data.Clusters[row] == "c004" ? 1e5 * value : value);
        var trial = Trial.Create((data with { Covariates = [] }).WithCovariate("x", x)).OrThrow();
        MatchesRefits(trial, new() { Estimators = [Estimator.MixedAncova1, Estimator.ClusterAncova1] }, cluster => cluster.Id);
    }

    /// <summary>The span API keeps no influence values, so it may sum them by size class. The last case forbids that.</summary>
    [Theory]
    [InlineData(0), InlineData(1e4)]
    public void The_robust_variance_from_size_classes_equals_the_sum_over_clusters(double slope)
    {
        var data = new LayeredTrial(7, Groups).With("ci").Data;
        var prognostic = ((NumericCovariate)data.Covariates[0]).Values;
        var trial = Trial.Create(data with { Outcome = [.. data.Outcome.Zip(prognostic, (y, x) => y + slope * x)] }).OrThrow();
        var batch = new TrialBatch
        {
            TrialStarts = [0, trial.Clusters.Length],
            ClusterStarts = trial.Rows.Starts.Span,
            Treated = trial.Rows.Treated.Span,
            Outcome = trial.Outcome.AsSpan(),
            Covariates = trial.Covariates.SelectMany(x => x.Values).ToArray(),
        };
        var results = new FitResult[Samples.All.Estimators.Length];
        BatchFit.Run(batch, Samples.All.Estimators.AsSpan(), new FitOptions { Pi = 0.4 }, results);
        double OverClusters(Estimator estimator) => trial.Only(estimator, AnalysisOptions.Default.WithPi(0.4)).StandardError;
        Assert.All(Samples.All.Estimators.Zip(results), pair =>
            Close.Relative(OverClusters(pair.First), pair.Second.StandardError, 1e-11, $"{pair.First}"));
    }

    [Theory]
    [InlineData(0.5), InlineData(0.95), InlineData(0.9999)]
    public void A_critical_value_has_its_p_value_at_any_degrees_of_freedom(double level)
    {
        var student = new ReferenceDistribution(IntervalKind.T, level);
        for (var df = 0.7; df < 1e5; df *= 1.3)
        {
            Close.Relative(1 - level, student.PValue(student.Critical(df), df), 1e-9, $"{df} df");
        }
    }

    private static void MatchesDense(Trial trial, DenseModel dense, Estimator estimator, bool reml)
    {
        Estimate By(Variance variance) =>
            trial.Only(estimator, new() { Reml = reml, Centering = Centering.Fixed, Variance = variance });
        var estimate = By(Variance.Model);
        var components = estimate.Components.Value;
        var lambda = components.Tau2 / components.Sigma2;
        var fit = dense.At(lambda);
        Assert.Equal(fit.Beta.Count, estimate.Coefficients.Length);
        Assert.All(fit.Beta.Zip(estimate.Coefficients), pair =>
            Close.Absolute(pair.First, pair.Second.Value, 1e-9, pair.Second.Name));
        Close.Relative(Math.Sqrt(components.Sigma2 * fit.Information.Inverse()[1, 1]), estimate.StandardError, 1e-10);
        Close.Relative(dense.LogLikelihood(lambda, reml), components.LogLikelihood, 1e-12);
        Assert.All([0.999, 1.001], factor => Assert.True(dense.LogLikelihood(factor * lambda, reml) < components.LogLikelihood));
        Assert.All([Variance.Cr0, Variance.Cr2, Variance.Cr3], kind =>
            Close.Relative(dense.Sandwich(lambda, kind).Se, By(kind).StandardError, 1e-9, $"{kind}"));
        Close.Relative(dense.Sandwich(lambda, Variance.Cr2).Df, By(Variance.Cr2).DegreesOfFreedom, 1e-9);
    }

    private static void MatchesRefits(Trial trial, AnalysisOptions options, Func<Cluster, string> unitOf)
    {
        var refits = trial.Clusters.Select(unitOf).Distinct()
            .Select(unit => LayeredTrial.Without(trial, cluster => unitOf(cluster) == unit).Analyze(options).OrThrow().Estimates)
            .ToArray();
        var estimates = trial.Analyze(options.WithVariance(Variance.Jackknife)).OrThrow().Estimates;
        Assert.Equal(options.Estimators.Length, estimates.Length);
        foreach (var (e, estimate) in estimates.Index())
        {
            var mean = refits.Average(refit => refit[e].Value);
            var variance = (refits.Length - 1) * refits.Average(refit => Math.Pow(refit[e].Value - mean, 2));
            Close.Relative(Math.Sqrt(variance), estimate.StandardError, 1e-8, $"{estimate.Estimator}");
            Assert.Equal(refits.Length - 1, estimate.DegreesOfFreedom);
        }
    }
}
