namespace Crt;

/// <summary>What weighting for missing outcomes found, whichever the estimator.</summary>
/// <param name="DataNotes">What was assumed about the data, over all its rows.</param>
/// <param name="Weights">One over kappa, for each row with an outcome.</param>
/// <param name="Chances">Kappa, for each row without.</param>
/// <param name="Rows">Who counts.</param>
internal sealed record WeightingFacts(
    ImmutableArray<Note> DataNotes, double[] Weights, double[] Chances, WeightedRows Rows);

/// <summary>Says how missing outcomes were allowed for, and where that is fragile.</summary>
internal static class WeightingNotes
{
    private const double ExtremeWeight = 10;

    public static IEnumerable<Note?> Of(Trial trial, AnalysisOptions options, WeightingFacts facts)
    {
        WeightedRows rows = facts.Rows;
        int extreme = facts.Weights.Count(weight => weight > ExtremeWeight);
        int unlike = facts.Chances.Count(kappa => kappa < 1 / ExtremeWeight);
        Note? Unseen(bool arm) => rows.Unseen(arm) is [_, ..] ids ? NoteOn.ClustersOnlyPredicted(arm, ids) : null;
        return
        [
            .. facts.DataNotes,
            NoteOn.OutcomesWeighted(rows.Predicted(false), rows.Predicted(true), facts.Weights.Max()),
            Unseen(false),
            Unseen(true),
            trial.Covariates.IsEmpty ? NoteOn.WeightingWithoutCovariates() : null,
            extreme > 0 ? NoteOn.ExtremeWeights(extreme, ExtremeWeight) : null,
            unlike > 0 ? NoteOn.RarelyObserved(unlike, 1 / ExtremeWeight) : null,
            trial.IsStratified ? NoteOn.WeightedWithinStrata(options.Pi.HasValue, rows.OmitsStrata) : null,
            trial.IsStratified ? StrataNotes.OneArm(StratumCount.Of(rows.Clusters)) : null,
        ];
    }

    /// <summary>On the estimate's tipping point.</summary>
    public static Note Remark(Estimate estimate, Trial trial, AnalysisOptions options)
    {
        string target = options.Margin.HasValue ? "the margin" : "no effect";
        double mean = estimate.PredictedUnseen + estimate.TippingPoint.Or(0);
        string? impossibleFor = options.Family == Family.Poisson ? (mean < 0 ? "count" : null)
            : mean is < 0 or > 1 && trial.IsBinary ? "risk"
            : null;
        return estimate.TippingPoint.HasValue
            ? NoteOn.TippingPoint(target, estimate.TippingPoint.Value, impossibleFor)
            : NoteOn.NoTippingPoint(trial.TreatedLosses.MissingOutcome == 0, target);
    }
}
