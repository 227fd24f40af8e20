using System.Runtime.InteropServices;

namespace Crt.IO;

/// <summary>Copies numbers from another's memory, from this row on. A missing one must be a plain NaN.</summary>
internal delegate void Loan(int start, Span<double> cells);

/// <summary>
/// A column's cells: one for each row, or one for each run of rows, which may stand for a loan. Runs are written out
/// only for <see cref="All"/>, since copying whole columns takes longer than fitting their trials. Several threads may
/// read by the other members at once.
/// </summary>
internal sealed class CellList(List<double> cells)
{
    private const int BlockRows = 2048;

    private readonly List<int> ends = [];
    private readonly Dictionary<int, Loan> loans = [];

    public int Count => ends.Count > 0 ? ends[^1] : cells.Count;

    public Span<double> All => CollectionsMarshal.AsSpan(ends.Count > 0 ? WrittenOut() : cells);

    public void Add(double cell) => (ends.Count > 0 ? WrittenOut() : cells).Add(cell);

    /// <summary>Adds one row or more. They are written out if those before are, or if runs save no room.</summary>
    public void Add(double cell, int rows, Loan? loan = null)
    {
        if (cells.Count > ends.Count || (ends.Count > BlockRows && 2 * ends.Count > Count))
        {
            CollectionsMarshal.SetCount(ends.Count > 0 ? WrittenOut() : cells, Count + rows);
            All[^rows..].Fill(cell);
            loan?.Invoke(0, All[^rows..]);
            return;
        }

        if (loan is not null)
        {
            loans[ends.Count] = loan;
        }

        ends.Add(Count + rows);
        cells.Add(cell);
    }

    /// <summary>What these rows convert to. A run is converted once.</summary>
    public T[] Convert<T>(int start, int length, Func<double, T> convert)
    {
        var values = new T[length];
        int run = loans.Count == 0 ? RunAt(start) : ends.Count;
        ReadOnlySpan<double> written = run < ends.Count ? [] : All.Slice(start, length);
        for (int row = 0, end; row < length; row = end, run++)
        {
            end = written.IsEmpty ? Math.Min(length, ends[run] - start) : row + Vectors.RunLength(written[row..]);
            values.AsSpan(row..end).Fill(convert(written.IsEmpty ? cells[run] : written[row]));
        }

        return values;
    }

    public void CopyTo(int start, Span<double> into)
    {
        if (ends.Count == 0)
        {
            All.Slice(start, into.Length).CopyTo(into);
            return;
        }

        for (int row = start, run = RunAt(start); !into.IsEmpty; row = ends[run++])
        {
            Span<double> part = into[..Math.Min(into.Length, ends[run] - row)];
            part.Fill(cells[run]);
            loans.GetValueOrDefault(run)?.Invoke(row - (run > 0 ? ends[run - 1] : 0), part);
            into = into[part.Length..];
        }
    }

    /// <summary>Shows the cells in order and in blocks, a run perhaps only once, until one block passes.</summary>
    public bool Any(Func<ReadOnlySpan<double>, bool> test)
    {
        Span<double> buffer = stackalloc double[BlockRows];
        for (int start = 0; loans.Count > 0 && start < Count; start += BlockRows)
        {
            Span<double> block = buffer[..Math.Min(BlockRows, Count - start)];
            CopyTo(start, block);
            if (test(block))
            {
                return true;
            }
        }

        return loans.Count == 0 && test(CollectionsMarshal.AsSpan(cells));
    }

    private int RunAt(int row) => ends.BinarySearch(row) is var found && found >= 0 ? found + 1 : ~found;

    private List<double> WrittenOut()
    {
        List<double> written = [];
        CollectionsMarshal.SetCount(written, Count);
        CopyTo(0, CollectionsMarshal.AsSpan(written));
        ends.Clear();
        loans.Clear();
        return cells = written;
    }
}
