using Crt.Kernels;

namespace Crt;

public sealed partial record Trial
{
    /// <summary>The same data as the kernels take them.</summary>
    internal TrialRows Rows { get; init; } = null!;

    /// <summary>How many of the first covariates are effects too, whose covariance a fit gives.</summary>
    internal int FurtherEffects { get; init; }

    internal int TreatedClusters => Rows.Treated.Span.Count(true);

    internal Trial WithRows(int[] starts, bool[] treated, int[] strata, ReadOnlyMemory<double>[] columns) =>
        this with { Rows = new TrialRows(starts, treated, strata, columns) };

    /// <summary>The first row whose outcome cannot have come from a family, or -1.</summary>
    internal int FirstUnsuited(Family family)
    {
        for (int row = 0; family != Family.Gaussian && row < Outcome.Length; row++)
        {
            if (!TrialCells.Suits(family, Outcome[row], Denominators.IsEmpty ? 1 : Denominators[row]))
            {
                return row;
            }
        }

        return -1;
    }
}
