namespace Crt.Kernels;

/// <summary>
/// Where a cluster's blocks are. The cluster is the unit that was randomized, and that the sandwiches, the jackknife and
/// the permutations sum over or leave out. A block is a set of its rows with one vector of means. Summaries and rows are
/// kept for each block, and a covariance weighs a cluster's blocks together.
/// </summary>
internal static class Blocks
{
    public const int PerCluster = 1;

    /// <summary>A cluster's first block, which also holds what they share: its stratum.</summary>
    [MethodImpl(Inline)]
    public static int Of(int cluster) => cluster * PerCluster;
}
