namespace Crt;

/// <summary>What the kernels found in one trial, before any of it is put into words.</summary>
internal sealed class Findings(int estimators)
{
    /// <summary>
    /// One for each estimator, in the options' order. A refusal has only its cause's general wording.
    /// </summary>
    public Result<Estimate>[] Results { get; } = new Result<Estimate>[estimators];

    /// <summary>Those of the estimator that was read last, if it could be fitted.</summary>
    public FittedEffects? Effects { get; set; }

    /// <summary>The results under <see cref="RecommendedNotes.Unplanned"/>, where a note needs it.</summary>
    public Result<Estimate>[]? Unplanned { get; set; }

    /// <summary>The columns that were redundant.</summary>
    public List<(Estimator Estimator, string Column, bool IsProduct)> Dropped { get; } = [];

    /// <summary>
    /// A cluster with leverage 1; or for an estimator whose jackknife failed, one that it cannot do without.
    /// </summary>
    public List<(Estimator Estimator, Cluster Cluster)> Culprits { get; } = [];

    /// <summary>See <see cref="Analysis.AdjustedForStrata"/>.</summary>
    public bool IrregularStrata { get; set; }

    /// <summary>Present where missing outcomes were weighted for.</summary>
    public WeightingFacts? Weighting { get; set; }

    /// <summary>Whether the recommended interval was left out because of its cost.</summary>
    public bool SkippedRecommended { get; set; }

    /// <summary>Whether the standardized means' intervals were left out because of their cost.</summary>
    public bool SkippedMarginal { get; set; }
}
