using System.Runtime.InteropServices;
using Crt.Kernels;

namespace Crt;

/// <summary>Sends trials through the kernels, and makes estimates of what comes back.</summary>
internal sealed class Analyzer
{
    private readonly AnalysisOptions options;
    private readonly ReferenceDistribution reference;

    private Analyzer(AnalysisOptions options)
    {
        this.options = options.Checked([Estimator.MixedAncova1]);
        reference = new ReferenceDistribution(options.Interval, options.Level);
    }

    public static ImmutableArray<Result<Analysis>> Run(Trial[] trials, AnalysisOptions options, CancellationToken cancellation)
    {
        Result<Result<Analysis>[]> analyses = Result<Result<Analysis>[]>.Catching(() => new Analyzer(options).Analyze(trials, cancellation));
        return ImmutableCollectionsMarshal.AsImmutableArray(
            analyses.Match(each => each, problem => Array.ConvertAll(trials, _ => (Result<Analysis>)problem)));
    }

    /// <summary>Trials share lanes if they have the same number of covariates, and strata or none.</summary>
    private Result<Analysis>[] Analyze(Trial[] trials, CancellationToken cancellation)
    {
        var analyses = new Result<Analysis>[trials.Length];
        FitSettings[] settings = [Settings(stratified: false), Settings(stratified: true)];
        var alike = new SortedList<int, List<int>>();
        for (int t = 0; t < trials.Length; t++)
        {
            int m = trials[t].Clusters.Length, p = trials[t].Covariates.Length, stratified = trials[t].IsStratified ? 1 : 0;
            try
            {
                Limits.RequireRoom(new FitPlan(settings[stratified], m, p).Length, settings[stratified], m, p);
                if (!alike.TryGetValue(2 * p + stratified, out List<int>? group))
                {
                    alike[2 * p + stratified] = group = [];
                }

                group.Add(t);
            }
            catch (ProblemException refused)
            {
                analyses[t] = refused.Problem;
            }
        }

        foreach ((int key, List<int> group) in alike)
        {
            options.Backend.Fit(new RowSource([.. group.ConvertAll(t => trials[t].Rows)], key / 2), settings[key % 2],
                (member, found) => analyses[group[member]] = Read(trials[group[member]], settings[key % 2], found), cancellation);
        }

        if (options.Recommend && options.Variance == Variance.Robust)
        {
            Variance best = options.Estimand == Estimand.Coefficient ? Variance.Cr2 : Variance.Jackknife;
            var second = new Analyzer(options with { Variance = best, Interval = IntervalKind.T, IccInterval = false, Permutations = 0 });
            analyses = [.. analyses.Zip(second.Analyze(trials, cancellation), (own, other) => own.Map(analysis =>
                new Analysis(analysis.Trial, analysis.Options, [.. analysis.Results.Select(result => result with
                {
                    Result = result.Result.Map(estimate => other.Bind(found => found.For(result.Estimator)).Match(
                        found => estimate with
                        {
                            Recommended = new RecommendedInterval(best, found.StandardError, found.DegreesOfFreedom, found.Interval, found.PValue,
                                Math.Abs((found.Interval.High - found.Interval.Low) / (estimate.Interval.High - estimate.Interval.Low) - 1) > 0.05),
                        },
                        _ => estimate)),
                })], analysis.Notes)))];
        }

        for (int t = 0; options.Permutations > 0 && t < trials.Length; t++)
        {
            analyses[t] = analyses[t].Bind(analysis => Result<Analysis>.Catching(() => RandomizationTest.AddTo(analysis, cancellation)));
        }

        return analyses;
    }

    private FitSettings Settings(bool stratified)
    {
        FitSettings settings = options.Settings(stratified);
        settings.Estimators |= 1 << (int)Estimator.MixedUnadjusted;
        settings.Flags |= FitFlags.Details | FitFlags.LogLikelihood;
        settings.IccCutoff = options.IccInterval ? Math.Pow(ReferenceDistribution.NormalCritical(options.Level), 2) : 0;
        return settings;
    }

    private Result<Analysis> Read(Trial trial, in FitSettings settings, TrialResults found)
    {
        var notes = new AnalysisNotes(trial, options);
        var results = new EstimatorResult[options.Estimators.Length];
        double unadjusted = found.Result(0).StandardError;
        for (int e = 0; e < results.Length; e++)
        {
            Estimator estimator = options.Estimators[e];
            int slot = settings.Slot((int)estimator);
            FitResult fit = found.Result(slot);
            results[e] = new EstimatorResult(estimator, fit.Status == FitStatus.Ok
                ? Describe(trial, estimator, fit, unadjusted, Coefficients(trial, estimator, found, slot, notes), Influence(trial, found, slot))
                : Refuse(trial, estimator, fit));
            notes.Observe(estimator, fit);
        }

        return Array.Exists(results, result => result.Result.IsSuccess)
            ? new Analysis(trial, options, ImmutableCollectionsMarshal.AsImmutableArray(results), notes.Write(results))
            : ((Refusal<Estimate>)results[0].Result).Problem;
    }

    private static Problem Refuse(Trial trial, Estimator estimator, in FitResult fit)
    {
        string where = fit.Status switch
        {
            FitStatus.RefitFailed => $" (it fails without cluster '{trial.Clusters[(int)fit[Field.Culprit] - 1].Id}')",
            FitStatus.TooFewClusters => Invariant(
                $" (the trial has {trial.Clusters.Length} clusters, {trial.Clusters.Count(cluster => cluster.Treated)} of them treated)"),
            _ => "",
        };
        return Failures.Explain(estimator, fit.Status, where);
    }

    private Estimate Describe(
        Trial trial,
        Estimator estimator,
        in FitResult fit,
        double unadjusted,
        ImmutableArray<Coefficient> coefficients,
        ImmutableArray<double> influence)
    {
        double se = fit.StandardError, df = fit.DegreesOfFreedom, margin = reference.Critical(df) * se;
        Maybe<Interval> icc = options.IccInterval ? new Interval(fit[Field.IccLow], fit[Field.IccHigh]) : default(Maybe<Interval>);
        return new Estimate
        {
            Estimator = estimator,
            Value = Natural(fit.Estimate, options.Scale),
            StandardError = se,
            DegreesOfFreedom = reference.DegreesOfFreedom(df),
            Interval = new Interval(Natural(fit.Estimate - margin, options.Scale), Natural(fit.Estimate + margin, options.Scale)),
            PValue = reference.PValue(fit.Estimate / se, df),
            VarianceReduction = unadjusted > 0 ? 1 - se * se / (unadjusted * unadjusted) : default(Maybe<double>),
            Coefficients = coefficients,
            Influence = influence,
            Components = Model.IsMixed((int)estimator)
                ? new VarianceComponents(fit.Sigma2, fit.Tau2, fit.LogLikelihood, icc)
                : default(Maybe<VarianceComponents>),
            Standardized =
                options.Estimand == Estimand.Coefficient
                    ? default(Maybe<StandardizedMeans>)
                    : new StandardizedMeans(fit[Field.ControlMean], fit[Field.TreatedMean], SizeTestOf(fit, trial.Clusters.Length, reference)),
        };
    }

    /// <summary>From the scale of inference, which for ratios is their logarithm.</summary>
    public static double Natural(double effect, EffectScale scale) => scale == EffectScale.Difference ? effect : Math.Exp(effect);

    /// <summary>Absent where the contrast's variance is only rounding.</summary>
    public static Maybe<SizeTest> SizeTestOf(in FitResult fit, int clusters, ReferenceDistribution reference)
    {
        double contrast = fit[Field.SizeContrast], se = Math.Sqrt(fit[Field.SizeVariance]);
        return se > 1e-9 * fit.StandardError ? new SizeTest(contrast, se, reference.PValue(contrast / se, clusters - 1)) : default(Maybe<SizeTest>);
    }

    private static ImmutableArray<Coefficient> Coefficients(Trial trial, Estimator estimator, TrialResults found, int slot, AnalysisNotes notes)
    {
        string[] covariates = new string[trial.Covariates.Length];
        for (int c = 0; c < covariates.Length; c++)
        {
            covariates[c] = trial.Covariates[c].Name;
        }

        string[] names = DesignNames.Of(estimator, covariates);
        var coefficients = ImmutableArray.CreateBuilder<Coefficient>(names.Length);
        for (int j = 0, p = DesignNames.Covariates(estimator, covariates.Length); j < names.Length; j++)
        {
            double value = found.Coefficient(slot, j);
            if (!double.IsNaN(value))
            {
                coefficients.Add(new Coefficient(names[j], value));
            }
            else if (names[j] != DesignNames.Size && (j < p + 2 || !double.IsNaN(found.Coefficient(slot, j - p))))
            {
                notes.Dropped(estimator, names[j], isProduct: j >= p + 2);
            }
        }

        return coefficients.DrainToImmutable();
    }

    private static ImmutableArray<double> Influence(Trial trial, TrialResults found, int slot)
    {
        double[] influence = GC.AllocateUninitializedArray<double>(trial.Clusters.Length);
        found.CopyInfluence(slot, influence);
        return ImmutableCollectionsMarshal.AsImmutableArray(influence);
    }
}
