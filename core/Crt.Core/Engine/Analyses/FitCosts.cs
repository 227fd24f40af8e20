using Crt.Kernels;

namespace Crt;

/// <summary>What a fit would cost: which extras that nobody asked for are worth it, and what is past a limit.</summary>
/// <param name="options">The estimators that are fitted together.</param>
/// <param name="iterates">Whether they are logistic, Poisson or GEE models, whose refits cannot be downdated.</param>
internal sealed class FitCosts(AnalysisOptions options, bool iterates)
{
    /// <summary>The sum of the cubes of the clusters' stand-in rows at which cr2 takes some seconds.</summary>
    private const double CostlySandwich = 2e8;

    /// <summary>The <see cref="RefitWork"/> up to which the standardized means get intervals: a few seconds' worth.</summary>
    private const double AffordableWork = 1e9;

    private readonly bool recommends = options.RecommendsCr2;
    private readonly bool refits = iterates && options.Estimators.Any(each => options.VarianceOf(each) == Variance.Jackknife);

    /// <summary>The flags of the extras that are wanted and affordable. The findings are told of the others.</summary>
    public FitFlags Affordable(KernelTrial trial, Findings findings)
    {
        bool marginal = options.MarginalIntervals && options.IsOnLinkScale;
        bool skipped = recommends ? IsCostlyForCr2(trial) : marginal && !refits && RefitWork(trial.Trial) > AffordableWork;
        findings.SkippedRecommended |= recommends && skipped;
        findings.SkippedMarginal |= marginal && skipped;
        return skipped ? FitFlags.None : recommends ? FitFlags.Recommended : marginal ? FitFlags.Marginal : FitFlags.None;
    }

    public Problem? PastRefitLimit(Trial trial) => !refits || RefitWork(trial) <= Limits.RefitWork ? null : new Problem(
        Cause.LimitExceeded,
        $"The jackknife would refit {trial.Outcome.Length:N0} rows for each of {trial.Clusters.Length:N0} clusters, "
            + $"which is past its limit. Use a gee- or individual- {Flags.Estimator} with cr2, "
            + $"or {Flags.Variance.With(Variance.Model)}, and no {Flags.Estimand}.");

    public Problem? PastRoom(KernelTrial trial, int workspace, FitSettings settings) =>
        !iterates ? WorkspaceLimits.Exceeded(workspace, settings, trial.Trial.Clusters.Length, trial.Covariates)
        : workspace <= FitPlan.LongestWorkspace ? null
        : new Problem(
            Cause.LimitExceeded,
            $"{trial.Trial.Outcome.Length:N0} rows with {trial.Covariates} covariate columns need more than the "
                + $"limit of 1 GiB. Use fewer covariates, or round them so that rows share their values.");

    /// <summary>Whether cr2 would take far longer than the fit, as with a hundred covariates in large clusters.</summary>
    private static bool IsCostlyForCr2(KernelTrial trial) =>
        Math.Pow(trial.Covariates + 1, 3) * trial.Trial.Clusters.Length > CostlySandwich
        && Varying(trial.Rows) is var varying
        && trial.Trial.Clusters.Sum(cluster => Math.Pow(Math.Min(cluster.Size, varying + 1), 3)) > CostlySandwich;

    private static int Varying(TrialRows rows) =>
        Enumerable.Range(0, rows.Columns.Length - 1).Count(rows.VariesWithinClusters);

    /// <summary>About the multiply-adds of one pass over the trial for each cluster, over ten.</summary>
    private double RefitWork(Trial trial)
    {
        double clusters = trial.Clusters.Length, varying = Varying(trial.Rows);
        double OnePass(Estimator estimator)
        {
            double columns = Model.Of(estimator).DesignFor(trial.Covariates.Length).Columns;
            bool readsRows = estimator.IsAdjusted && varying > 0 && options.Family != Family.Gaussian;
            double cells = readsRows ? trial.Outcome.Length * (3 + 0.2 * varying * varying) : 0;
            return (estimator.IsMixed ? options.Quadrature : 1) * (cells + 30 * clusters)
                + 0.1 * columns * columns * (clusters + columns);
        }

        return clusters * options.Estimators.Sum(OnePass);
    }
}
