using System.Numerics;
using Crt.Kernels;

namespace Crt;

/// <summary>
/// A run of a design's clusters, of which a fixed number is treated. The name is empty if there are no strata.
/// </summary>
internal sealed record AllocationStratum(string Name, int Start, int Size, int Treated)
{
    public IEnumerable<int> Members => Enumerable.Range(Start, Size);

    public double Share => (double)Treated / Size;
}

/// <summary>A balance column, standardized.</summary>
/// <param name="Name">The covariate's name, or <c>column=level</c>.</param>
/// <param name="Values">
/// Each cluster's value: a multiple of <see cref="Unit"/>, so that a total is exact in any order.
/// </param>
internal sealed record BalanceColumn(string Name, double[] Values)
{
    public const double Unit = 1.0 / (1L << 40);
}

/// <summary>The allocations that a design allows before any constraint, and what they are scored on.</summary>
/// <param name="Clusters">The ids, by stratum and then by id.</param>
/// <param name="Strata">The strata, by name.</param>
/// <param name="Columns">The balance columns; none in simple or stratified randomization.</param>
internal sealed record AllocationDesign(string[] Clusters, AllocationStratum[] Strata, BalanceColumn[] Columns)
{
    public int Words => TreatedSet.Words(Clusters.Length);

    public bool IsConstrained => Columns.Length > 0;

    public bool IsStratified => Strata[0].Name.Length > 0;

    /// <summary>Whether swapping the arms gives another of the allocations.</summary>
    public bool IsSymmetric => Array.TrueForAll(Strata, stratum => 2 * stratum.Treated == stratum.Size);

    /// <summary>The product of the strata's binomial coefficients; infinite past the range of a double.</summary>
    public double CountAllocations()
    {
        BigInteger count = 1;
        foreach (AllocationStratum stratum in Strata)
        {
            int smallerArm = Math.Min(stratum.Treated, stratum.Size - stratum.Treated);
            for (int k = 0; k < smallerArm && count.GetBitLength() <= 1024; k++)
            {
                count = count * (stratum.Size - k) / (k + 1);
            }
        }

        return (double)count;
    }

    /// <summary>Each cluster's stratum.</summary>
    public AllocationStratum[] StratumOfEach() =>
        [.. Strata.SelectMany(stratum => Enumerable.Repeat(stratum, stratum.Size))];

    /// <summary>
    /// Any of the allocations with the same chance: a cluster is treated with the chance places left / clusters left.
    /// </summary>
    public void Draw(Lots lots, Span<ulong> treated)
    {
        treated.Clear();
        foreach (AllocationStratum stratum in Strata)
        {
            for (int i = 0, places = stratum.Treated; i < stratum.Size; i++)
            {
                if (lots.Below(stratum.Size - i) < places)
                {
                    TreatedSet.Flip(treated, stratum.Start + i);
                    places--;
                }
            }
        }
    }

    /// <summary>A column's total in the treated arm.</summary>
    public double Total(int column, ReadOnlySpan<ulong> treated)
    {
        double[] values = Columns[column].Values;
        double total = 0;
        for (int word = 0; word < treated.Length; word++)
        {
            for (ulong rest = treated[word]; rest != 0; rest &= rest - 1)
            {
                total += values[64 * word + BitOperations.TrailingZeroCount(rest)];
            }
        }

        return total;
    }

    public double Score(ReadOnlySpan<ulong> treated)
    {
        Span<double> totals = stackalloc double[Columns.Length];
        for (int k = 0; k < totals.Length; k++)
        {
            totals[k] = Total(k, treated);
        }

        double score = 0;
        BalanceScores.Compute(totals, stackalloc double[Columns.Length], new Span<double>(ref score));
        return score;
    }
}
