namespace Crt;

/// <summary>
/// Says why an interval differs from the recommended one: by the default variance, or by options that a plan may fix.
/// </summary>
internal static class RecommendedNotes
{
    /// <summary>The options without those that the recommended interval does not use.</summary>
    public static AnalysisOptions Unplanned(AnalysisOptions options) =>
        options with { DegreesOfFreedom = default, Interval = IntervalKind.T, Pi = default, IccInterval = false };

    /// <summary>Whether only a fit without those options can tell how much of a gap is theirs.</summary>
    public static bool NeedsUnplanned(Trial trial, AnalysisOptions options, Findings findings) =>
        options.EffectiveVariance == Variance.Robust
        && Planned(options, HasOwnPi(trial, options)).Length > 0
        && findings.Results.Any(result => result is Success<Estimate> { Value: var found }
            && Differs(found)
            && !options.IsGeneralized(found.Estimator));

    /// <summary>Without its full stop, as the other remarks on one estimate are; null if there is no gap.</summary>
    public static string? Remark(Trial trial, Estimate estimate, AnalysisOptions options, Findings findings)
    {
        if (!Differs(estimate))
        {
            return null;
        }

        int place = options.Estimators.IndexOf(estimate.Estimator);
        Estimate? plain = (findings.Unplanned?[place] as Success<Estimate>)?.Value;
        bool piMatters = plain is not null && Math.Abs(plain.StandardError / estimate.StandardError - 1) > 1e-9;
        string planned = Planned(options, piMatters);
        if (planned.Length == 0)
        {
            return $"{Reason(trial, estimate)}. Report the recommended one (--variance cr2)";
        }

        return plain is not null && Differs(plain) && IsNarrower(plain) == IsNarrower(estimate)
            ? $"{Reason(trial, estimate)}. The recommended one also does not use {planned}. "
                + "If the analysis plan fixes that, report both"
            : $"The interval is {(IsNarrower(estimate) ? "narrower" : "wider")} than the recommended one "
                + $"because of {planned}, which that does not use. If the analysis plan fixes it, keep to the plan"
                + (IsNarrower(estimate) ? " and report both, since the narrower can cover less than it says" : "");
    }

    private static bool Differs(Estimate estimate) => estimate.Recommended is { HasValue: true, Value.Differs: true };

    private static bool IsNarrower(Estimate estimate) =>
        estimate.Interval.High < estimate.Recommended.Value.Interval.High;

    private static bool HasOwnPi(Trial trial, AnalysisOptions options) =>
        options.Pi.HasValue && options.Pi.Value != (double)trial.TreatedClusters / trial.Clusters.Length;

    private static string Planned(AnalysisOptions options, bool withPi)
    {
        string reference = options.DegreesOfFreedom.HasValue ? "--df"
            : options.Interval == IntervalKind.Normal ? "--interval normal"
            : "";
        return !withPi ? reference : reference.Length > 0 ? $"{reference} and --pi" : "--pi";
    }

    private static string Reason(Trial trial, Estimate estimate) => IsNarrower(estimate)
        ? "The default interval is narrower than the recommended one, and covers less than it says "
            + (ArmSizes.Gap(trial) is null
                ? "with few clusters, unequal arms or cluster-level covariates"
                : "where cluster sizes differ by arm")
        : "The default interval is wider than the recommended one, which charges each covariate only for its leverage";
}
