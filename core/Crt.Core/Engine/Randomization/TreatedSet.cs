using System.Runtime.CompilerServices;

namespace Crt;

/// <summary>An allocation as words of bits, in which bit i says that cluster i is treated.</summary>
internal static class TreatedSet
{
    public static int Words(int clusters) => (clusters + 63) / 64;

    public static ulong[] Of(int clusters, IEnumerable<int> members)
    {
        ulong[] set = new ulong[Words(clusters)];
        foreach (int cluster in members)
        {
            Flip(set, cluster);
        }

        return set;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Has(ReadOnlySpan<ulong> set, int cluster) => ((set[cluster >> 6] >> cluster) & 1) != 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Flip(Span<ulong> set, int cluster) => set[cluster >> 6] ^= 1UL << cluster;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Shared(ReadOnlySpan<ulong> set, ReadOnlySpan<ulong> other)
    {
        int count = 0;
        for (int word = 0; word < set.Length; word++)
        {
            count += (int)ulong.PopCount(set[word] & other[word]);
        }

        return count;
    }
}
