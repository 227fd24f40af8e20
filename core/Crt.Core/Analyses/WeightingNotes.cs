namespace Crt;

/// <summary>What weighting for missing outcomes found, whichever the estimator.</summary>
/// <param name="DataNotes">What was assumed about the data, over all its rows.</param>
/// <param name="LargestWeight">The largest weight of a row with an outcome.</param>
/// <param name="Extreme">The rows with an outcome whose weight is above <paramref name="ExtremeWeight"/>.</param>
/// <param name="Unlike">The rows without one whose weight would be.</param>
/// <param name="ExtremeWeight">That bound.</param>
/// <param name="Rows">Who counts.</param>
internal sealed record WeightingFacts(
    ImmutableArray<Note> DataNotes, double LargestWeight, int Extreme, int Unlike, double ExtremeWeight,
    WeightedRows Rows);

/// <summary>Says how missing outcomes were allowed for, and where that is fragile.</summary>
internal static class WeightingNotes
{
    public static IEnumerable<Note?> Of(Trial trial, AnalysisOptions options, WeightingFacts facts)
    {
        WeightedRows rows = facts.Rows;
        Note? Unseen(bool arm) => rows.Unseen(arm) is [_, ..] ids ? NoteOn.ClustersOnlyPredicted(arm, ids) : null;
        return
        [
            .. facts.DataNotes,
            NoteOn.OutcomesWeighted(rows.Predicted(false), rows.Predicted(true), facts.LargestWeight),
            Unseen(false),
            Unseen(true),
            trial.Covariates.IsEmpty ? NoteOn.WeightingWithoutCovariates() : null,
            facts.Extreme > 0 ? NoteOn.ExtremeWeights(facts.Extreme, facts.ExtremeWeight) : null,
            facts.Unlike > 0 ? NoteOn.RarelyObserved(facts.Unlike, 1 / facts.ExtremeWeight) : null,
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
