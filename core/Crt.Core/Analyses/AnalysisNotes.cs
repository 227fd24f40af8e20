namespace Crt;

/// <summary>
/// What the reader of one analysis should be told of its fits, followed by what its design calls for. Each check gives
/// a note, or null where there is nothing to say.
/// </summary>
internal static class AnalysisNotes
{
    public static IEnumerable<Note> Of(
        Trial trial, AnalysisOptions options, Findings findings, EstimatorResult[] results)
    {
        IEnumerable<(Note, Estimator)> remarks =
            from found in results.Select(result => result.Result).OfType<Success<Estimate>>()
            from remark in Remarks(trial, found.Value, options, findings).OfType<Note>()
            select (remark, found.Value.Estimator);
        bool weighted = options.MissingOutcomes == MissingOutcomes.Weight;
        Note?[] notes =
        [
            .. findings.Weighting is { } facts ? WeightingNotes.Of(trial, options, facts) : trial.NoteDetails,
            weighted && trial.Incomplete is null ? NoteOn.NothingToWeight() : null,
            .. Merged(remarks, results.Length),
            .. results.Select(each => each.Result is Refusal<Estimate> no ? NoteOn.EstimatorFailed(no.Problem) : null),
            .. findings.Weighting is null ? StrataNotes.Of(trial, options, findings.IrregularStrata) : [],
            .. options.Family == Family.Gaussian ? [] : FamilyNotes.Of(trial, options, findings),
            .. DesignNotes.Of(trial, options, findings),
            Margins.Doubt(trial, options),
            .. options.Side == 0 ? [] : HypothesisNotes.Of(trial, options),
            .. OptionNotes.Of(options, givenPi: options.Pi.HasValue && !findings.IrregularStrata),
        ];
        return notes.OfType<Note>();
    }

    /// <summary>Each remark once, as a sentence that names its estimators where the analysis has several.</summary>
    public static IEnumerable<Note> Merged(IEnumerable<(Note Note, Estimator Estimator)> remarks, int estimators) =>
        estimators == 1
            ? remarks.Select(remark => remark.Note.Before("."))
            : remarks.GroupBy(remark => remark.Note, remark => Names.Of(remark.Estimator))
                .Select(same => same.Key.Before($" ({string.Join(", ", same)})."));

    private static Note?[] Remarks(Trial trial, Estimate estimate, AnalysisOptions options, Findings findings) =>
    [
        .. from dropped in findings.Dropped
           where dropped.Estimator == estimate.Estimator
           select dropped.IsProduct
               ? NoteOn.TermDropped(dropped.Column)
               : NoteOn.CovariateDropped(dropped.Column, findings.IrregularStrata),
        .. from culprit in findings.Culprits
           where culprit.Estimator == estimate.Estimator
           select NoteOn.FullLeverage(culprit.Cluster.Id),
        RecommendedNotes.Remark(trial, estimate, options, findings) ?? HypothesisNotes.Remark(estimate, options),
        .. FamilyNotes.Remarks(trial, estimate, options, findings),
        .. options.IsModelBased ? ModelBased(estimate, options) : [],
        findings.Weighting is null ? null : WeightingNotes.Remark(estimate, trial, options),
    ];

    private static Note?[] ModelBased(Estimate estimate, AnalysisOptions options)
    {
        bool linear = !options.IsGeneralized(estimate.Estimator);
        return
        [
            linear && estimate.Estimator.HasProducts ? NoteOn.ModelSeOfAncova2() : null,
            linear && estimate.Components is { HasValue: true, Value.Boundary: true }
                ? NoteOn.ModelSeAtBoundary(options.Variance == Variance.Satterthwaite)
                : null,
            estimate.Estimator.IgnoresClusters ? NoteOn.ModelSeIgnoresClusters(linear)
                : linear ? null
                : NoteOn.ModelSeNeedsModel(counts: options.Family == Family.Poisson),
        ];
    }
}
