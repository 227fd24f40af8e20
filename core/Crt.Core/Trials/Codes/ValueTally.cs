using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Crt;

/// <summary>How often a column holds a value.</summary>
/// <param name="Value">The value.</param>
/// <param name="Rows">The rows that hold it.</param>
/// <param name="Runs">The same, with neighbouring rows counted once, so that a cluster's value is one observation.</param>
internal readonly record struct ValueCount(double Value, int Rows, int Runs);

/// <summary>
/// Counts the values that could be codes, and keeps only the range of the others, in memory that does not grow with the
/// rows.
/// </summary>
internal sealed class ValueTally
{
    /// <summary>The most whole numbers of no special shape that are counted. As many again may be negative.</summary>
    private const int MostCounted = 1000;

    private readonly Dictionary<double, ValueCount> counts = [];

    /// <summary>Small whole numbers fill a binary outcome or a count, and need no hashing.</summary>
    private readonly ValueCount[] small = new ValueCount[32];
    private int kinds;
    private double last = double.NaN;

    public int Rows { get; private set; }

    /// <summary>The least of the values that were not counted.</summary>
    public double Low { get; private set; } = double.PositiveInfinity;

    /// <summary>The greatest of them.</summary>
    public double High { get; private set; } = double.NegativeInfinity;

    public ValueCount[] InOrder() =>
        [.. counts.Values.Concat(small).Where(count => count.Rows > 0).OrderBy(count => count.Value)];

    /// <summary>Several at a time, unless one is whole or lies just under a multiple of ten, as 99.9 does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ReadOnlySpan<double> values)
    {
        (Vector<double> low, Vector<double> high, Vector<long> given) = (new(Low), new(High), default);
        for (int row = 0, width = Vector<double>.Count; row < values.Length; row += width)
        {
            Vector<double> some = row + width <= values.Length ? new(values[row..]) : default;
            Vector<double> tenths = Vector.Abs(some) * 0.1;
            if (Vector.EqualsAny(some, Vector.Floor(some))
                || Vector.GreaterThanAny(tenths - Vector.Floor(tenths), new Vector<double>(0.9899)))
            {
                foreach (double value in values[row..Math.Min(values.Length, row + width)])
                {
                    Add(value);
                }
            }
            else if (Vector.EqualsAny(some, some))
            {
                low = Vector.ConditionalSelect(Vector.LessThan(some, low), some, low);
                high = Vector.ConditionalSelect(Vector.GreaterThan(some, high), some, high);
                (given, last) = (given - Vector.Equals(some, some), double.NaN);
            }
        }

        for (int lane = 0; lane < Vector<double>.Count; lane++)
        {
            (Low, High, Rows) = (Math.Min(Low, low[lane]), Math.Max(High, high[lane]), Rows + (int)given[lane]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double value)
    {
        if (!double.IsFinite(value))
        {
            return;
        }

        bool isWhole = double.IsInteger(value), isSmall = isWhole && value >= 0 && value < small.Length;
        bool IsKnown() => isSmall ? small[(int)value].Rows > 0 : counts.ContainsKey(value);
        if ((isWhole && (kinds < (value < 0 ? 2 : 1) * MostCounted || IsKnown())) || CodeShape.Fits(value))
        {
            ref ValueCount count = ref isSmall ? ref small[(int)value]
                : ref CollectionsMarshal.GetValueRefOrAddDefault(counts, value, out _);
            kinds += count.Rows == 0 ? 1 : 0;
            count = new ValueCount(value, count.Rows + 1, count.Runs + (value == last ? 0 : 1));
        }
        else
        {
            (Low, High) = (value < Low ? value : Low, value > High ? value : High);
        }

        (Rows, last) = (Rows + 1, value);
    }
}
