using Crt.Kernels;

namespace Crt;

/// <summary>Fits logistic, Poisson and GEE estimators to trials, in groups that can share lanes.</summary>
internal static class GeneralizedBatches
{
    /// <summary>
    /// The <see cref="RefitWork"/> up to which the standardized means get intervals: a few seconds' worth.
    /// </summary>
    private const double AffordableWork = 1e9;

    public static Findings[] Fit(Trial[] trials, AnalysisOptions options, CancellationToken cancellation)
    {
        Findings[] findings = Array.ConvertAll(trials, _ => new Findings(options.Estimators.Length));
        var reader = new GeneralizedReader(options);
        bool refits = options.Estimators.Any(estimator => options.VarianceOf(estimator) == Variance.Jackknife);
        bool wanted = options.MarginalIntervals && options.IsOnLinkScale;
        List<int> fitted = [];
        foreach ((int t, Trial trial) in trials.Index())
        {
            double work = refits || wanted ? RefitWork(trial, options) : 0;
            findings[t].SkippedMarginal = wanted && !refits && work > AffordableWork;
            if (Exceeded(trial, options, refits ? work : 0) is { } problem)
            {
                Array.Fill(findings[t].Results, problem);
            }
            else
            {
                fitted.Add(t);
            }
        }

        foreach (int[] group in fitted
            .GroupBy(t => (trials[t].Covariates.Length, trials[t].IsStratified, findings[t].SkippedMarginal))
            .Select(same => same.ToArray()))
        {
            FitSettings settings = options.Settings(trials[group[0]].IsStratified);
            settings.Flags |= FitFlags.Details | FitFlags.LogLikelihood;
            settings.Flags |= wanted && !findings[group[0]].SkippedMarginal ? FitFlags.Marginal : FitFlags.None;
            options.Backend.Fit(
                SourceOf([.. group.Select(t => trials[t])], options.Family),
                settings,
                (member, found) => reader.Read(trials[group[member]], found, findings[group[member]]),
                cancellation);
        }

        return findings;
    }

    private static TrialSource SourceOf(Trial[] trials, Family family)
    {
        TrialRows[] rows = Array.ConvertAll(trials, trial => trial.Rows);
        return family == Family.Gaussian
            ? new RowSource(rows, trials[0].Covariates.Length)
            : new CellSource(rows, Array.ConvertAll(trials, trial => trial.Denominators.AsMemory()), family);
    }

    /// <summary>About the multiply-adds of one pass over the trial for each cluster, over ten.</summary>
    private static double RefitWork(Trial trial, AnalysisOptions options)
    {
        int varying = Enumerable.Range(0, trial.Covariates.Length).Count(trial.Rows.VariesWithinClusters);
        double clusters = trial.Clusters.Length;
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

    private static Problem? Exceeded(Trial trial, AnalysisOptions options, double refitWork)
    {
        int rows = trial.Outcome.Length;
        if (refitWork > Limits.RefitWork)
        {
            return new Problem(
                Cause.LimitExceeded,
                Invariant($"The jackknife would refit {rows:N0} rows for each of {trial.Clusters.Length:N0} clusters, "
                    + $"which is past its limit. "
                    + $"Use a gee- or individual- --estimator with cr2, or --variance model, and no --estimand."));
        }

        FitSettings settings = options.Settings(trial.IsStratified);
        settings.Flags |= FitFlags.Details | FitFlags.Marginal;
        return GivenTrials.Fits(SourceOf([trial], options.Family), settings, rows)
            ? null
            : new Problem(
                Cause.LimitExceeded,
                Invariant($"{rows:N0} rows with {trial.Covariates.Length} covariate columns need more than the "
                    + $"limit of 1 GiB. Use fewer covariates, or round them so that rows share their values."));
    }
}
