using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Crt;

/// <summary>
/// Finds the score of any rank without storing the scores. Doubles that are not negative sort as their bits do, so each
/// pass counts the next third of the bits among the scores that agree with the answer so far: a radix selection.
/// </summary>
internal sealed class ScoreRanking
{
    private const int DigitBits = 21, Digits = 1 << DigitBits, LeadingShift = 2 * DigitBits, Bins = 50;

    private readonly Candidates candidates;

    /// <summary>How many scores have each leading digit, which settles a score to one part in 1,024.</summary>
    private readonly int[] leading = new int[Digits];

    private double lowest = double.PositiveInfinity, highest, sum;

    public ScoreRanking(Candidates candidates)
    {
        this.candidates = candidates;
        candidates.Scan((scores, _, _) => Survey(scores));
    }

    public long Count { get; private set; }

    public ScoreDistribution Distribution()
    {
        long[] counts = new long[Bins];
        for (long digit = Bits(lowest) >> LeadingShift; digit <= Bits(highest) >> LeadingShift; digit++)
        {
            double place = highest > lowest
                ? (BitConverter.Int64BitsToDouble(digit << LeadingShift) - lowest) / (highest - lowest)
                : 0;
            counts[(int)Math.Clamp(Bins * place, 0, Bins - 1)] += leading[digit];
        }

        return new ScoreDistribution(lowest, sum / Count, highest, [.. counts]);
    }

    /// <param name="rank">1 for the lowest score.</param>
    public double At(long rank)
    {
        long known = DigitAt(leading, ref rank);
        int[] counts = new int[Digits];
        for (int shift = DigitBits; shift >= 0; shift -= DigitBits)
        {
            Array.Clear(counts);
            candidates.Scan((scores, _, _) => CountDigits(scores, known, shift, counts));
            known = (known << DigitBits) | DigitAt(counts, ref rank);
        }

        return BitConverter.Int64BitsToDouble(known);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Bits(double score) => BitConverter.DoubleToInt64Bits(score);

    /// <summary>The digit that holds a rank, which becomes the rank within that digit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long DigitAt(int[] counts, ref long rank)
    {
        int digit = 0;
        while (rank > counts[digit])
        {
            rank -= counts[digit++];
        }

        return digit;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void CountDigits(ReadOnlySpan<double> scores, long known, int shift, int[] counts)
    {
        ReadOnlySpan<long> rest = MemoryMarshal.Cast<double, long>(scores);
        long first = known << (shift + DigitBits), last = first + ((1L << (shift + DigitBits)) - 1);
        for (int place; (place = rest.IndexOfAnyInRange(first, last)) >= 0; rest = rest[(place + 1)..])
        {
            counts[(rest[place] - first) >> shift]++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Survey(ReadOnlySpan<double> scores)
    {
        (double low, double high, double subtotal, int[] counts) = (lowest, highest, 0, leading);
        foreach (double score in scores)
        {
            counts[Bits(score) >> LeadingShift]++;
            subtotal += score;
            if (score < low || score > high)
            {
                (low, high) = (Math.Min(low, score), Math.Max(high, score));
            }
        }

        (lowest, highest, sum, Count) = (low, high, sum + subtotal, Count + scores.Length);
    }
}
