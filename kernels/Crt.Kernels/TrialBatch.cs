namespace Crt.Kernels;

/// <summary>
/// Many trials in the caller's own arrays, one after another, each with its rows grouped by cluster. Trials may differ
/// in their clusters and sizes. One with fewer covariates than the others holds a constant in the spare columns.
/// </summary>
public readonly ref struct TrialBatch
{
    /// <summary>Each trial's first cluster, and one entry more for the end.</summary>
    public required ReadOnlySpan<int> TrialStarts { get; init; }

    /// <summary>Each cluster's first row, and one entry more for the end.</summary>
    public required ReadOnlySpan<int> ClusterStarts { get; init; }

    /// <summary>Each cluster's arm.</summary>
    public required ReadOnlySpan<bool> Treated { get; init; }

    /// <summary>Each row's outcome.</summary>
    public required ReadOnlySpan<double> Outcome { get; init; }

    /// <summary>Whole columns one after another, each as long as <see cref="Outcome"/>, as R stores a matrix.</summary>
    public ReadOnlySpan<double> Covariates { get; init; }

    /// <summary>
    /// Each row's trials under <see cref="Family.Binomial"/>, or its exposure under <see cref="Family.Poisson"/>; or
    /// empty.
    /// </summary>
    public ReadOnlySpan<double> Denominators { get; init; }

    /// <summary>Each cluster's randomization stratum, from 0 to below its trial's count of clusters; or empty.</summary>
    public ReadOnlySpan<int> Strata { get; init; }
}
