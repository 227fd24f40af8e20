using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Crt.Bindings;

/// <summary>One column of one of the caller's tables. Its values stay in the caller's memory.</summary>
internal sealed unsafe class Piece(NativeColumn column, string[] words)
{
    private const int MissingInteger = int.MinValue;

    private static readonly double UnixEpoch = TimeValue.Of(DateTime.UnixEpoch).Number;

    public ColumnKind Kind => column.Kind;

    public int Rows => column.Rows;

    public string[] Words => words;

    public Dictionary<double, string>? Labels { get; } =
        column.Labelled is null ? null : LabelsOf(column.Labelled, words);

    private bool HasWords => Kind is ColumnKind.Text or ColumnKind.Categories or ColumnKind.Constant;

    private bool HasDoubles { get; } = column.Kind is ColumnKind.Doubles or ColumnKind.Days or ColumnKind.Minutes;

    private ReadOnlySpan<double> Doubles => new(column.Values, Rows);

    private ReadOnlySpan<int> Integers => new(column.Values, Rows);

    /// <summary>
    /// For each column, its piece in each table. Tables that point to the same words share them here too.
    /// </summary>
    public static Piece[][] Read(NativeColumn* columns, int count, int tables)
    {
        var pieces = new Piece[count][];
        for (int c = 0; c < count; c++)
        {
            pieces[c] = new Piece[tables];
            for (int t = 0; t < tables; t++)
            {
                NativeColumn* own = columns + (long)t * count + c;
                bool shares = t > 0 && own[-count].Words == own->Words && own[-count].WordCount == own->WordCount;
                pieces[c][t] =
                    new Piece(*own, shares ? pieces[c][t - 1].Words : NativeStrings.Read(own->Words, own->WordCount));
            }
        }

        return pieces;
    }

    /// <summary>A row's number, or its word's code. It is NaN if the number is missing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double NumberAt(int row) =>
        HasDoubles ? Doubles[row]
        : Kind == ColumnKind.Constant ? column.FirstCode
        : Integers[row] == MissingInteger ? double.NaN
        : Integers[row];

    /// <summary>A row's word, or its number spelled out; null if it is missing.</summary>
    public string? TextAt(int row)
    {
        double number = NumberAt(row), word = number - column.FirstCode;
        return HasWords ? (word >= 0 && word < words.Length ? words[(int)word] : null)
            : double.IsNaN(number) ? null
            : Column.Spell(number);
    }

    /// <summary>Whether any row is not missing.</summary>
    public bool HasValue() =>
        Kind != ColumnKind.Unreadable
        && Enumerable.Range(0, Rows).Any(row =>
            HasWords ? !MissingCodes.IsUsual(TextAt(row)?.Trim() ?? "") : !double.IsNaN(NumberAt(row)));

    public bool IsFiniteNumbers() =>
        Kind == ColumnKind.Integers || (Kind == ColumnKind.Doubles && double.IsFinite(Vectors.Survey(Doubles).Largest));

    /// <summary>Copies numbers. R's NA is a NaN that would pass for a word, so each NaN is made plain.</summary>
    public void CopyTo(int start, Span<double> cells)
    {
        ReadOnlySpan<Vector<double>> given =
            HasDoubles ? MemoryMarshal.Cast<double, Vector<double>>(Doubles.Slice(start, cells.Length)) : [];
        Span<Vector<double>> copied = MemoryMarshal.Cast<double, Vector<double>>(cells);
        for (int v = 0; v < given.Length; v++)
        {
            copied[v] = Vector.ConditionalSelect(Vector.IsNaN(given[v]), new Vector<double>(double.NaN), given[v]);
        }

        for (int row = given.Length * Vector<double>.Count; row < cells.Length; row++)
        {
            cells[row] = NumberAt(start + row) is var number && double.IsNaN(number) ? double.NaN : number;
        }
    }

    /// <summary>Adds these rows as a file's reader would, but a run of one id or category at a time.</summary>
    public Column AddTo(Column sink, int start, int end)
    {
        bool times = Kind is ColumnKind.Days or ColumnKind.Minutes;
        for (int row = start; row < end; row++)
        {
            double number = NumberAt(row);
            if (sink.Role != ColumnRole.Value && !times)
            {
                int rows = Kind == ColumnKind.Constant ? end - row
                    : HasDoubles ? Vectors.RunLength(Doubles[row..end])
                    : Vectors.RunLength(Integers[row..end]);
                double cell = HasWords || double.IsNaN(number) ? sink.CellOf(TextAt(row)) : sink.CellOf(number);
                sink.List.Add(cell, rows);
                row += rows - 1;
            }
            else if (HasWords || double.IsNaN(number))
            {
                sink.AddText(TextAt(row));
            }
            else if (times && double.IsFinite(number))
            {
                sink.AddTime(
                    Kind == ColumnKind.Days ? new(UnixEpoch + number, TimeUnit.Days) : new(number, TimeUnit.Minutes));
            }
            else
            {
                sink.AddNumber(number);
            }
        }

        return sink;
    }

    private static Dictionary<double, string> LabelsOf(double* values, string[] labels)
    {
        var labelled = new Dictionary<double, string>();
        for (int l = 0; l < labels.Length; l++)
        {
            if (!double.IsNaN(values[l]))
            {
                labelled[values[l]] = labels[l].Trim();
            }
        }

        return labelled;
    }
}
