using System.Runtime.CompilerServices;

namespace Crt.IO;

/// <summary>Finds numbers that look like codes for a missing value, but that nobody has declared.</summary>
internal static class SuspectedCodes
{
    private static readonly int[] Common =
    [
        -9999, -999, -998, -888, -99, -98, -97, -88, -77, -9, -8, -7, -1,
        88, 97, 98, 99, 888, 997, 998, 999, 8888, 9998, 9999, 99999,
    ];

    /// <summary>The common codes that stand apart from the rest of a column's values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static List<(int Code, int Count)> In(ReadOnlySpan<double> values)
    {
        int[] counts = new int[Common.Length];
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        foreach (double value in values)
        {
            int code = value == (int)value ? Common.AsSpan().IndexOf((int)value) : -1;
            if (code >= 0)
            {
                counts[code]++;
            }
            else
            {
                (low, high) = (value < low ? value : low, value > high ? value : high);
            }
        }

        List<(int, int)> suspects = [];
        for (int c = 0; c < Common.Length && low < high; c++)
        {
            bool loneNegative = Common[c] < 0 && low >= 0;
            bool far = Math.Max(low - Common[c], Common[c] - high) > Math.Max(2, (high - low) / 2);
            if (counts[c] > 0 && (Common[c] == -1 ? loneNegative && (high > 1 || low > 0) : loneNegative || far))
            {
                suspects.Add((Common[c], counts[c]));
            }
        }

        return suspects;
    }
}
