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
        && Planned(options, HasOwnPi(trial, options)) is not null
        && findings.Results.Any(result => result is Success<Estimate> { Value: var found }
            && Differs(found)
            && options.VarianceOf(found.Estimator) == Variance.Robust);

    /// <summary>Null if there is no gap.</summary>
    public static Note? Remark(Trial trial, Estimate estimate, AnalysisOptions options, Findings findings)
    {
        if (!Differs(estimate))
        {
            return null;
        }

        int place = options.Estimators.IndexOf(estimate.Estimator);
        Estimate? plain = (findings.Unplanned?[place] as Success<Estimate>)?.Value;
        bool piMatters = plain is not null && Math.Abs(plain.StandardError / estimate.StandardError - 1) > 1e-9;
        Phrase? planned = Planned(options, piMatters);
        bool narrower = IsNarrower(estimate);
        return planned is null || (plain is not null && Differs(plain) && IsNarrower(plain) == narrower)
            ? NoteOn.DefaultIntervalDiffers(narrower, DesignNotes.SizeGap(trial) is not null, planned)
            : NoteOn.PlannedIntervalDiffers(narrower, planned);
    }

    private static bool Differs(Estimate estimate) => estimate.Recommended is { HasValue: true, Value.Differs: true };

    private static bool IsNarrower(Estimate estimate) =>
        estimate.Interval.High < estimate.Recommended.Value.Interval.High;

    private static bool HasOwnPi(Trial trial, AnalysisOptions options) =>
        options.Pi.HasValue && options.Pi.Value != (double)trial.TreatedClusters / trial.Clusters.Length;

    private static Phrase? Planned(AnalysisOptions options, bool withPi) => HypothesisNotes.Reference(options) switch
    {
        null => withPi ? Flags.Pi : null,
        var reference => reference + Phrase.If(withPi, $" and {Flags.Pi}"),
    };
}
