namespace Crt;

/// <summary>
/// The design that a generator is asked to draw from. A search varies one of its first three numbers.
/// </summary>
/// <param name="Clusters">The clusters in both arms together.</param>
/// <param name="ClusterSize">The mean number of individuals in a cluster.</param>
/// <param name="Effect">The true effect, as a difference. At 0 treatment must have none.</param>
public sealed partial record DesignPoint(int Clusters, double ClusterSize, double Effect)
{
    /// <summary>The share of clusters treated.</summary>
    public double Pi { get; init; } = 0.5;
}
