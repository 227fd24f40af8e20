namespace Crt;

/// <summary>
/// What the reader of one analysis should be told of its fits, followed by what its design calls for.
/// </summary>
internal static class AnalysisNotes
{
    public static ImmutableArray<string> Write(
        Trial trial, AnalysisOptions options, Findings findings, EstimatorResult[] results)
    {
        List<(string Text, Estimator Estimator)> remarks = [];
        List<string> refusals = [];
        foreach (EstimatorResult result in results)
        {
            if (result.Result is Success<Estimate> found)
            {
                Remark(trial, found.Value, options, findings, text => remarks.Add((text, result.Estimator)));
                if (findings.Weighting is not null)
                {
                    remarks.Add((WeightingNotes.TippingPoint(found.Value, trial, options), result.Estimator));
                }
            }
            else
            {
                refusals.Add(((Refusal<Estimate>)result.Result).Problem.Message);
            }
        }

        List<string> notes = findings.Weighting is { } facts
            ? [.. facts.DataNotes, .. WeightingNotes.Of(trial, options, facts)]
            : [.. trial.Notes];
        if (options.MissingOutcomes == MissingOutcomes.Weight && trial.Incomplete is null)
        {
            notes.Add("No outcome is missing, so there is nothing to weight for.");
        }

        notes.AddRange(remarks.Count > 0 ? Merged(remarks, results.Length) : []);
        notes.AddRange(refusals);
        if (findings.Weighting is null)
        {
            StrataNotes.AddTo(notes, trial, options, findings.IrregularStrata);
        }

        notes.AddRange(FamilyNotes.Of(trial, options, findings));
        DesignNotes.AddTo(notes, trial, options, findings);
        notes.AddRange(Margins.Notes(trial, options));
        notes.AddRange(HypothesisNotes.Of(trial, options));
        notes.AddRange(IdleOptions.Notes(options));
        notes.AddRange(options.Pi.HasValue && !findings.IrregularStrata ? IdleOptions.OfPi(options) : []);
        return [.. notes];
    }

    /// <summary>Each remark once, as a sentence that names its estimators where the analysis has several.</summary>
    public static IEnumerable<string> Merged(List<(string Text, Estimator Estimator)> remarks, int estimators) =>
        remarks.GroupBy(remark => remark.Text, remark => Names.Of(remark.Estimator))
            .Select(same => estimators == 1 ? $"{same.Key}." : $"{same.Key} ({string.Join(", ", same)}).");

    private static void Remark(
        Trial trial, Estimate estimate, AnalysisOptions options, Findings findings, Action<string> add)
    {
        foreach ((Estimator estimator, string column, bool isProduct) in findings.Dropped)
        {
            if (estimator == estimate.Estimator)
            {
                string others = findings.IrregularStrata
                    ? "the strata and the columns before it"
                    : "the columns before it";
                add(isProduct
                    ? $"The term '{column}' cannot be estimated, "
                        + "as when the covariate is constant in one arm, and was dropped"
                    : $"Covariate '{column}' is constant or collinear with {others}, and was dropped");
            }
        }

        foreach ((Estimator estimator, Cluster cluster) in findings.Culprits)
        {
            if (estimator == estimate.Estimator)
            {
                add($"Cluster '{cluster.Id}' has leverage 1: "
                    + "it alone determines a coefficient, as when it is the only one in a category, so "
                    + "that part of its residual is 0 and is left out of the variance. Merge or drop that covariate");
            }
        }

        string? gap =
            RecommendedNotes.Remark(trial, estimate, options, findings) ?? HypothesisNotes.Remark(estimate, options);
        if (gap is not null)
        {
            add(gap);
        }

        if (options.IsGeneralized(estimate.Estimator))
        {
            FamilyNotes.Remark(trial, estimate, options, findings, add);
            return;
        }

        if (options.IsModelBased)
        {
            ModelBasedRemarks(estimate, options.Variance, add);
        }
    }

    private static void ModelBasedRemarks(Estimate estimate, Variance variance, Action<string> add)
    {
        if (estimate.Estimator.HasProducts)
        {
            add("The model-based SE of ANCOVA2 ignores the variation in the effect, "
                + "and can be wrong at any allocation; prefer the robust SE");
        }

        if (estimate.Components is { HasValue: true, Value.Boundary: true })
        {
            add(variance == Variance.Satterthwaite
                ? "The fit is at the boundary tau² = 0, where Satterthwaite's degrees of freedom count individuals, "
                    + "as in lmerTest; prefer kenward-roger or cr2"
                : "The fit is at the boundary tau² = 0, where the model-based SE can be too large; "
                    + "prefer the robust SE");
        }

        if (estimate.Estimator.IgnoresClusters)
        {
            add("The model-based SE of least squares on individuals ignores clustering; prefer the robust SE");
        }
    }
}
