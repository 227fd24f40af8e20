namespace Crt;

/// <summary>What the reader of a logistic, Poisson or GEE analysis should be told.</summary>
internal static class FamilyNotes
{
    /// <summary>With about so many events in an arm, intervals were seen to stray from their level.</summary>
    private const int FewEvents = 10;

    /// <summary>Above this tau², Laplace's method is noticeably off where clusters are small.</summary>
    private const double LargeTau2 = 1;

    /// <summary>For the binomial and Poisson families.</summary>
    public static Note?[] Of(Trial trial, AnalysisOptions options, Findings findings)
    {
        bool odds = options.Family == Family.Binomial && options.IsOnLinkScale;
        bool adjusted = !trial.Covariates.IsEmpty && options.Estimators.Any(estimator => estimator.IsAdjusted);
        return
        [
            odds && adjusted ? NoteOn.ConditionalOnCovariates() : null,
            odds && findings.IrregularStrata ? NoteOn.ConditionalOnStrata() : null,
            Events(trial, options.Family, treated: false),
            Events(trial, options.Family, treated: true),
            findings.SkippedMarginal ? NoteOn.MarginalIntervalsSkipped() : null,
        ];
    }

    public static Note?[] Remarks(Trial trial, Estimate estimate, AnalysisOptions options, Findings findings) =>
    [
        estimate.SetAside == 0 ? null : NoteOn.IndividualsSetAside(
            estimate.SetAside,
            trial.Individuals - estimate.SetAside,
            new PerfectLevels(trial, options.Family).Find(estimate.Estimator.IsAdjusted, findings.IrregularStrata),
            options.RatioName),
        estimate.WorkingCorrelation == 0 && trial.Individuals > trial.Clusters.Length
            ? NoteOn.WorkingCorrelationZero()
            : null,
        options.Family != Family.Gaussian && options.Quadrature == 1
            && estimate.Components is { HasValue: true, Value.Tau2: > LargeTau2 } ? NoteOn.LaplaceRough() : null,
        options.MarginalIntervals && !findings.SkippedMarginal
            && estimate.Marginal is { HasValue: true, Value.Difference.Interval.HasValue: false }
            ? NoteOn.MarginalIntervalsFailed()
            : null,
    ];

    private static Note? Events(Trial trial, Family family, bool treated)
    {
        var arm = trial.ClusterTotals().Where(each => each.Cluster.Treated == treated).ToArray();
        long events = (long)arm.Sum(each => each.Total);
        long others = family == Family.Binomial ? (long)arm.Sum(each => each.Individuals) - events : long.MaxValue;
        long fewer = Math.Min(events, others);
        return fewer < FewEvents ? NoteOn.FewEvents(treated, fewer, withEvent: events <= others) : null;
    }
}
