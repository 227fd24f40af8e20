using Crt.Kernels;

namespace Crt;

/// <summary>Collects what the reader of one analysis should be told.</summary>
internal sealed class AnalysisNotes(Trial trial, AnalysisOptions options)
{
    /// <summary>Up to this many clusters, the large-sample variances fall measurably short.</summary>
    private const int FewClusters = 50;

    private readonly List<(string Remark, Estimator Estimator)> remarks = [];

    public void Dropped(Estimator estimator, string column, bool isProduct) => remarks.Add((isProduct
        ? $"The term '{column}' cannot be estimated, as when the covariate is constant in one arm, and was dropped"
        : $"Covariate '{column}' is constant or collinear with the columns before it, and was dropped", estimator));

    public void Observe(Estimator estimator, in FitResult fit)
    {
        if (fit.Status != FitStatus.Ok)
        {
            return;
        }

        if (fit[Field.Culprit] > 0)
        {
            remarks.Add(($"Cluster '{trial.Clusters[(int)fit[Field.Culprit] - 1].Id}' has leverage 1: it alone determines a coefficient, as when it is the only one in a category, so that part of its residual is 0 and is left out of the variance. Merge or drop that covariate", estimator));
        }

        if (options.IsModelBased && Model.Adjustment((int)estimator) == 2)
        {
            remarks.Add(
                (
                    "The model-based SE of ANCOVA2 ignores the variation in the effect, and can be wrong at any allocation; prefer the robust SE",
                    estimator));
        }

        if (options.IsModelBased && fit.Tau2 == 0)
        {
            remarks.Add(("The fit is at the boundary tau² = 0, where the model-based SE can be too large; prefer the robust SE", estimator));
        }

        if (options.IsModelBased && estimator is >= Estimator.IndividualUnadjusted and <= Estimator.IndividualAncova2)
        {
            remarks.Add(("The model-based SE of least squares on individuals ignores clustering; prefer the robust SE", estimator));
        }
    }

    public ImmutableArray<string> Write(EstimatorResult[] results)
    {
        List<string> notes = [.. trial.Notes];
        if (remarks.Count > 0)
        {
            notes.AddRange(remarks.GroupBy(remark => remark.Remark, remark => Names.Of(remark.Estimator))
                .Select(same => results.Length == 1 ? $"{same.Key}." : $"{same.Key} ({string.Join(", ", same)})."));
        }

        foreach (EstimatorResult result in results)
        {
            if (result.Result is Refusal<Estimate> refusal)
            {
                notes.Add(refusal.Problem.Message);
            }
        }

        AddDesignNotes(notes);
        return [.. notes];
    }

    private void AddDesignNotes(List<string> notes)
    {
        int m = trial.Clusters.Length, treated = trial.Rows.Treated.Span.Count(true);
        double pi = options.Pi.Or((double)treated / m);
        if (options.IsModelBased && (options.Pi.HasValue ? pi != 0.5 : Math.Abs(2 * treated - m) > 1))
        {
            notes.Add(
                Invariant(
                    $"Allocation is unequal (pi = {pi:0.###}). The model-based SE is robust to a wrong model only at pi = 0.5; prefer the robust SE."));
        }

        if (options.IsModelBased && trial.IsStratified)
        {
            notes.Add("The model-based SE does not use the strata.");
        }

        if (Math.Min(treated, m - treated) == 1)
        {
            notes.Add("One arm has a single cluster, whose own effect cannot be told from the treatment's. Do not rely on the SE.");
        }

        if (trial.Individuals == m && options.Estimators.Any(estimator => Model.IsMixed((int)estimator)))
        {
            notes.Add("Every cluster has one row, so tau² cannot be told from sigma²; the mixed model is fitted at tau² = 0.");
        }

        if (m <= FewClusters && options.EffectiveVariance is not (Variance.Cr2 or Variance.Cr3 or Variance.Jackknife))
        {
            notes.Add(Invariant($"With {m} clusters, this interval can cover less than it says. The recommended variance for few clusters is cr2 (--variance cr2)."));
        }
    }
}
