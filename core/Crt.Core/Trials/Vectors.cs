using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Crt;

/// <summary>The scans that every row of a trial goes through, several rows at a time.</summary>
internal static class Vectors
{
    /// <summary>How many of the first values have the same bits.</summary>
    public static int RunLength(ReadOnlySpan<double> values) => RunLength(MemoryMarshal.Cast<double, long>(values));

    public static int RunLength<T>(ReadOnlySpan<T> values) where T : IBinaryInteger<T> =>
        values.IndexOfAnyExcept(values[0]) is >= 0 and var length ? length : values.Length;

    /// <summary>The largest magnitude among some numbers, and how many of them are missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (double Largest, int Missing) Survey(ReadOnlySpan<double> values)
    {
        (Vector<double> sizes, Vector<long> gaps, int row) = (default, default, 0);
        for (; row <= values.Length - Vector<double>.Count; row += Vector<double>.Count)
        {
            Vector<double> size = Vector.Abs(new Vector<double>(values[row..]));
            sizes = Vector.ConditionalSelect(Vector.GreaterThan(size, sizes), size, sizes);
            gaps -= Vector.AsVectorInt64(Vector.IsNaN(size));
        }

        (double largest, int missing) = (0, (int)Vector.Sum(gaps));
        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            double rest = row + lane < values.Length ? Math.Abs(values[row + lane]) : 0;
            largest = double.MaxNumber(Math.Max(largest, sizes[lane]), rest);
            missing += double.IsNaN(rest) ? 1 : 0;
        }

        return (largest, missing);
    }
}
