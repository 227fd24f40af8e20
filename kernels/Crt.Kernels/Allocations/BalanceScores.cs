using System.Numerics;
using System.Runtime.InteropServices;

namespace Crt.Kernels;

/// <summary>
/// Scores allocations of clusters, one to a lane. Every vector width gives the same bits, since nothing is fused.
/// </summary>
internal static class BalanceScores
{
    /// <summary>score[j] = the sum over columns k, in order, of (shared[k] + own[k, j])².</summary>
    /// <param name="shared">Each column's total over the treated clusters that the allocations have in common.</param>
    /// <param name="own">Each allocation's total over its other treated clusters, a column after a column.</param>
    /// <param name="scores">Takes a score for each allocation.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Compute(ReadOnlySpan<double> shared, ReadOnlySpan<double> own, Span<double> scores)
    {
        int count = scores.Length, width = Vector<double>.Count, j = 0;
        ArgumentOutOfRangeException.ThrowIfLessThan(own.Length, shared.Length * count);
        ref double first = ref MemoryMarshal.GetReference(own);

        // Four vectors at a time, whose additions do not wait for each other. The last four may overlap those before.
        for (; j < count && count >= 4 * width; j += 4 * width)
        {
            j = Math.Min(j, count - 4 * width);
            Vector<double> a = default, b = default, c = default, d = default;
            for (int k = 0; k < shared.Length; k++)
            {
                var common = new Vector<double>(shared[k]);
                ref double column = ref Unsafe.Add(ref first, k * count + j);
                a += Square(common + Vector.LoadUnsafe(ref column));
                b += Square(common + Vector.LoadUnsafe(ref column, (nuint)width));
                c += Square(common + Vector.LoadUnsafe(ref column, (nuint)(2 * width)));
                d += Square(common + Vector.LoadUnsafe(ref column, (nuint)(3 * width)));
            }

            Span<Vector<double>> four = MemoryMarshal.Cast<double, Vector<double>>(scores.Slice(j, 4 * width));
            (four[0], four[1], four[2], four[3]) = (a, b, c, d);
        }

        for (; j < count; j++)
        {
            double score = 0;
            for (int k = 0; k < shared.Length; k++)
            {
                double total = shared[k] + own[k * count + j];
                score += total * total;
            }

            scores[j] = score;
        }
    }

    /// <summary>Lists the places of the scores up to a limit, and returns how many there are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int UpTo(ReadOnlySpan<double> scores, double limit, Span<int> places)
    {
        // Without a branch, which would often be guessed wrong.
        int found = 0;
        for (int j = 0; j < scores.Length; j++)
        {
            places[found] = j;
            found += Unsafe.BitCast<bool, byte>(scores[j] <= limit);
        }

        return found;
    }

    [MethodImpl(Inline)]
    private static Vector<double> Square(Vector<double> total) => total * total;
}
