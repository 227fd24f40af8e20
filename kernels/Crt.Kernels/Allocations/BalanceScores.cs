using System.Numerics;

namespace Crt.Kernels;

/// <summary>Scores allocations of clusters, one to a lane. Every vector width gives the same bits, since nothing is fused.</summary>
internal static class BalanceScores
{
    /// <summary>score[j] = the sum over columns k, in order, of (shared[k] + own[k, j])².</summary>
    /// <param name="shared">Each column's total over the treated clusters that the allocations have in common.</param>
    /// <param name="own">Each allocation's total over its other treated clusters, a column after a column.</param>
    /// <param name="scores">Takes a score for each allocation.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Compute(ReadOnlySpan<double> shared, ReadOnlySpan<double> own, Span<double> scores)
    {
        int count = scores.Length, j = 0;
        for (; j <= count - Vector<double>.Count; j += Vector<double>.Count)
        {
            Vector<double> score = Vector<double>.Zero;
            for (int k = 0; k < shared.Length; k++)
            {
                Vector<double> total = new Vector<double>(shared[k]) + new Vector<double>(own.Slice(k * count + j, Vector<double>.Count));
                score += total * total;
            }

            score.CopyTo(scores[j..]);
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
}
