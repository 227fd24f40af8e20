using System.Runtime.CompilerServices;

namespace Crt;

/// <summary>The limits on trials, scenarios and runs, which docs/limits.md states.</summary>
internal static class Limits
{
    public const int Covariates = Kernels.BatchFit.MostCovariates;
    public const long Cells = 500_000_000;
    public const double Magnitude = 1e100;
    public const int Permutations = 1_000_000;
    public const long PermutationCells = 500_000_000;
    public const int JackknifeClusters = 20_000;
    public const int Subgroups = 12;

    /// <summary>Rows times clusters times the square of the columns, where missing outcomes are weighted for.</summary>
    public const double WeightingWork = 5e10;

    /// <summary>
    /// About a tenth of the multiply-adds in one pass over a generalized model's cells, times its clusters.
    /// </summary>
    public const double RefitWork = 1e11;

    public const int ExpressionLength = 10_000, ExpressionDepth = 100;
    public const int Variables = 1000, Operations = 20_000, Draws = 4000;
    public const int Clusters = 1_000_000, MatchedClusters = 10_000, Population = 1_000_000;
    public const long ClustersTimesPopulation = 100_000_000;
    public const int GeneratedCells = 100_000_000;
    public const int Replicates = 2_000_000_000;

    public static void Require(
        bool holds, [InterpolatedStringHandlerArgument(nameof(holds))] ref UnmetMessage message) =>
        Problem.Require(holds, Cause.LimitExceeded, ref message);
}
