namespace Crt;

/// <summary>
/// Finds numbers that look like codes for a missing value, but that nobody has declared. The column's body starts as the
/// values that cannot be codes, and takes in its neighbours one by one until all that is left on a side stands apart.
/// So any number of codes are judged together, and none hides another.
/// </summary>
internal sealed class SuspectedCodes
{
    /// <summary>This many of one value are no accident.</summary>
    private const int Several = 3;

    /// <summary>A tail would not stop dead after a value that is this frequent, but a scale does.</summary>
    private const int Frequent = 10;

    /// <summary>How many times the body's width away, or its neighbours' frequency, makes a value odd by itself.</summary>
    private const int Stark = 5;

    private readonly ValueCount[] counts;
    private readonly int rows;
    private double low, high;

    private SuspectedCodes(ValueTally tally)
    {
        (counts, rows) = (Discounted(tally.InOrder()), tally.Rows);
        double[] plain =
            [.. counts.Where(count => count.Rows < Several && !CodeShape.IsPlausible(count.Value)).Select(count => count.Value)];
        (low, high) = (plain.Append(tally.Low).Min(), plain.Append(tally.High).Max());
        if (low > high && counts.Length > 0)
        {
            low = high = counts.MinBy(count => (CodeShape.IsPlausible(count.Value), Math.Abs(count.Value))).Value;
        }
    }

    private double Width => high - low;

    /// <summary>The suspects among some numbers, from the lowest.</summary>
    public static List<ValueCount> In(ReadOnlySpan<double> values)
    {
        var tally = new ValueTally();
        tally.Add(values);
        return In(tally);
    }

    /// <inheritdoc cref="In(ReadOnlySpan{double})"/>
    public static List<ValueCount> In(ValueTally tally) => new SuspectedCodes(tally).Find();

    /// <summary>
    /// Scattered values of which none is rare are a few observations written many times, as a cluster's value is in rows
    /// of any order. The rarest then stands for one observation.
    /// </summary>
    private static ValueCount[] Discounted(ValueCount[] counts)
    {
        int gaps = counts.Zip(counts.Skip(1)).Count(pair => pair.Second.Value - pair.First.Value > 1);
        int rarest = gaps > Several ? counts.Min(count => count.Rows) : 1;
        return rarest < Several
            ? counts
            : Array.ConvertAll(counts, count => count with { Runs = Math.Min(count.Runs, count.Rows / rarest) });
    }

    private List<ValueCount> Find()
    {
        ArraySegment<ValueCount> below = counts.Where(count => count.Value < low).Reverse().ToArray();
        ArraySegment<ValueCount> above = Array.FindAll(counts, count => count.Value > high);
        while (true)
        {
            if (above.Count > 0 && !StandApart(above, high))
            {
                (high, above) = (above[0].Value, above[1..]);
            }
            else if (below.Count > 0 && !StandApart(below, low))
            {
                (low, below) = (below[0].Value, below[1..]);
            }
            else
            {
                return [.. counts.Where(count => count.Value < low || count.Value > high || IsHeap(count))];
            }
        }
    }

    /// <param name="outer">All the values beyond one edge of the body, from the nearest.</param>
    /// <param name="edge">That edge.</param>
    private bool StandApart(ArraySegment<ValueCount> outer, double edge)
    {
        double gap = Math.Abs(outer[0].Value - edge);
        return AreRemote(outer, edge, gap)
            || (outer[0].Value < 0 && low >= 0 && AreNegativeCodes(outer, gap))
            || (outer.All(count => CodeShape.Fits(count.Value)) && AreShapedCodes(outer, edge, gap));
    }

    /// <summary>
    /// Any few numbers will do if they are far enough away and repeat. In a cluster-level column every value repeats, so
    /// there that counts only beside a scale of consecutive numbers.
    /// </summary>
    private bool AreRemote(ArraySegment<ValueCount> outer, double edge, double gap)
    {
        bool repeatsTell = CountOf(edge).Rows < Several || CountOf(edge == high ? edge - 1 : edge + 1).Rows > 0;
        return Width > 0
            && gap > Stark * Width
            && outer.Count <= Stark
            && 2L * outer.Sum(count => count.Rows) < rows
            && (repeatsTell || outer.All(count => CodeShape.IsPlausible(count.Value)));
    }

    /// <summary>The only negative values, unless they look like the tail of a change or the half of a scale.</summary>
    private bool AreNegativeCodes(ArraySegment<ValueCount> outer, double gap)
    {
        if (Width == 0 || (outer[0].Value == -1 && low == 0 && high <= 1))
        {
            return false;
        }

        double depth = outer.Where(count => !CodeShape.Fits(count.Value)).Select(count => -count.Value).LastOrDefault();
        int runs = outer.Sum(count => count.Runs);
        double mirrored = RunsWhere(value => value > 0 && value <= depth).Average();
        bool areFew = (long)Stark * outer.Sum(count => count.Rows) <= rows;
        bool areFewAndRepeat = areFew && runs >= Math.Max(Several, 2 * outer.Count);
        bool areHalfOfScale = depth == high && outer.Count > Width;
        bool skipZero = low > 0 && Math.Max(runs, CountOf(low).Runs) >= Frequent;
        return depth <= 1
            || IsFar(gap)
            || (areFew && EndInCodes(outer))
            || (areFewAndRepeat && !areHalfOfScale && (skipZero || runs > Several * mirrored * outer.Count));
    }

    /// <summary>As in -1, -2, -8, -9. A real tail would not skip values and then heap on two that look like codes.</summary>
    private static bool EndInCodes(ArraySegment<ValueCount> outer)
    {
        int plain = outer.TakeWhile(count => !CodeShape.Fits(count.Value)).Count();
        return plain > 0
            && outer.Count - plain >= 2
            && outer[plain - 1].Value - outer[plain].Value >= Several
            && outer[plain..].All(count => CodeShape.Fits(count.Value) && count.Rows >= Several);
    }

    /// <summary>Skewed counts often reach 9 or 22, so such a code needs more against it than 999 does.</summary>
    private bool AreShapedCodes(ArraySegment<ValueCount> outer, double edge, double gap)
    {
        ValueCount nearest = outer[0];
        if (nearest.Value is < 0 or >= CodeShape.Rare)
        {
            // The width of a skewed column says little about how far below zero it goes.
            return IsFar(gap) || (nearest.Value <= -CodeShape.Rare && gap > Stark * Math.Abs(edge));
        }

        bool isBinary = Width == 1 && low is 0 or 1;
        bool endsScale = nearest.Value >= high + 2 && CountOf(high).Runs >= Frequent && CountOf(high - 1).Rows > 0;
        bool hasCompany = nearest.Value > 10 && outer[^1].Value >= CodeShape.Rare;
        return endsScale || (Width > 0 && IsFar(gap) && (isBinary || hasCompany || nearest.Runs >= Several));
    }

    /// <summary>A code amid real values, such as 999 among costs, is far more frequent than any value near it.</summary>
    private bool IsHeap(ValueCount heap)
    {
        if (heap.Runs < Stark || heap.Rows == rows || !CodeShape.IsDistinctive(heap.Value))
        {
            return false;
        }

        int[] near = RunsWhere(value => Math.Abs(value / heap.Value - 1) <= 0.35 && !CodeShape.IsDistinctive(value));
        return heap.Runs >= Stark * near.Average() && heap.Runs > 2L * near.Max();
    }

    /// <summary>Those of each value that is picked, or a single 0 if none is.</summary>
    private int[] RunsWhere(Func<double, bool> picks) =>
        [.. counts.Where(count => picks(count.Value)).Select(count => count.Runs).DefaultIfEmpty()];

    private bool IsFar(double gap) => gap > Math.Max(2, Width / 2);

    private ValueCount CountOf(double value) => Array.Find(counts, count => count.Value == value);
}
