using System.Runtime.InteropServices;

namespace Crt.IO;

/// <summary>Copies numbers that stay in another's memory, from this row on. A missing one must be a plain NaN.</summary>
internal delegate void Loan(int start, Span<double> cells);

/// <summary>Neighbouring rows that all hold one cell, or that come from one loan.</summary>
internal readonly record struct Run(double Cell, int Start, int End, Loan? Loan = null);

/// <summary>
/// A column's cells. Runs and loans are written out only if <see cref="All"/> is asked for, since copying a whole column
/// takes longer than fitting its trials. Several threads may read by the other members at once.
/// </summary>
internal sealed class CellList
{
    private const int BlockRows = 2048;

    private readonly List<double> written = [];
    private readonly List<Run> runs = [];

    public int Count => runs.Count > 0 ? runs[^1].End : written.Count;

    public Span<double> All => CollectionsMarshal.AsSpan(runs.Count > 0 ? WrittenOut() : written);

    public void Add(double cell) => (runs.Count > 0 ? WrittenOut() : written).Add(cell);

    /// <summary>Adds one row or more. Runs too short to save room are written out.</summary>
    public void Add(double cell, int rows, Loan? loan = null)
    {
        runs.Add(new Run(cell, Count, Count + rows, loan));
        if (written.Count > 0 || (runs.Count > BlockRows && 3 * runs.Count > Count))
        {
            WrittenOut();
        }
    }

    public void CopyTo(int start, Span<double> cells)
    {
        if (runs.Count == 0)
        {
            All.Slice(start, cells.Length).CopyTo(cells);
            return;
        }

        for (int row = start, r = RunAt(start), end = start + cells.Length; row < end; row = runs[r++].End)
        {
            Span<double> part = cells[(row - start)..(Math.Min(end, runs[r].End) - start)];
            if (runs[r].Loan is { } loan)
            {
                loan(row - runs[r].Start, part);
            }
            else
            {
                part.Fill(runs[r].Cell);
            }
        }
    }

    /// <summary>Every cell, in parts that fit the cache. Each is valid until the next.</summary>
    public IEnumerable<ReadOnlyMemory<double>> Blocks()
    {
        double[] buffer = new double[Math.Min(Count, BlockRows)];
        for (int start = 0; start < Count; start += BlockRows)
        {
            Memory<double> block = buffer.AsMemory(0, Math.Min(BlockRows, Count - start));
            CopyTo(start, block.Span);
            yield return block;
        }
    }

    /// <summary>These rows as runs of one cell each. Two neighbours may have the same.</summary>
    public IEnumerable<Run> Runs(Range rows)
    {
        (int row, int end) = (rows.Start.GetOffset(Count), rows.End.GetOffset(Count));
        for (int r = RunAt(row); row < end && r < runs.Count && runs[r].Loan is null; row = runs[r++].End)
        {
            yield return new Run(runs[r].Cell, row, Math.Min(end, runs[r].End));
        }

        for (int next; row < end; row = next)
        {
            next = row + Vectors.RunLength<long>(MemoryMarshal.Cast<double, long>(All[row..end]));
            yield return new Run(All[row], row, next);
        }
    }

    private int RunAt(int row)
    {
        int low = 0;
        for (int high = runs.Count - 1; low < high;)
        {
            int middle = (low + high) / 2;
            (low, high) = runs[middle].End > row ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    private List<double> WrittenOut()
    {
        int start = written.Count;
        CollectionsMarshal.SetCount(written, Count);
        CopyTo(start, CollectionsMarshal.AsSpan(written)[start..]);
        runs.Clear();
        return written;
    }
}
