using System.Numerics;
using System.Runtime.CompilerServices;

namespace Crt;

/// <summary>
/// Counts how often each cluster is treated, and each pair is parted. Allocations are gathered 64 at a time into a word
/// for each cluster, so that a pair takes one population count for all 64.
/// </summary>
internal sealed class PairCounts
{
    private readonly ulong[] pending;
    private readonly long[] treated;
    private readonly long[][] parted;

    private PairCounts(int clusters)
    {
        pending = new ulong[clusters];
        treated = new long[clusters];
        parted = [.. Enumerable.Range(0, clusters).Select(i => new long[i])];
    }

    public long Allocations { get; private set; }

    /// <summary>Over the candidates that a cutoff keeps.</summary>
    public static PairCounts Of(Candidates candidates, double cutoff)
    {
        var counts = new PairCounts(candidates.Design.Clusters.Length);
        candidates.ScanKept(cutoff, counts.Add);
        counts.Flush();
        return counts;
    }

    public double ShareTreated(int cluster) => (double)treated[cluster] / Allocations;

    /// <summary>The share of allocations with two clusters in one arm. The first is the earlier.</summary>
    public double ShareTogether(int first, int second) => (double)(Allocations - parted[second][first]) / Allocations;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Add(ReadOnlySpan<ulong> allocation)
    {
        ulong bit = 1UL << (int)(Allocations % 64);
        for (int word = 0; word < allocation.Length; word++)
        {
            for (ulong rest = allocation[word]; rest != 0; rest &= rest - 1)
            {
                pending[64 * word + BitOperations.TrailingZeroCount(rest)] |= bit;
            }
        }

        if (++Allocations % 64 == 0)
        {
            Flush();
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Flush()
    {
        for (int i = 0; i < pending.Length; i++)
        {
            (ulong arms, long[] row) = (pending[i], parted[i]);
            treated[i] += BitOperations.PopCount(arms);
            for (int j = 0; j < row.Length; j++)
            {
                row[j] += BitOperations.PopCount(arms ^ pending[j]);
            }
        }

        Array.Clear(pending);
    }
}
