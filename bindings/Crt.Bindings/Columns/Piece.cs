using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Crt.Bindings;

/// <summary>One column of one of the caller's tables. Its values stay in the caller's memory.</summary>
internal sealed unsafe class Piece(NativeColumn column, string[] words)
{
    private const int MissingInteger = int.MinValue;

    /// <summary>Spelling a number takes longer than all else that is done with a cluster's id.</summary>
    private static readonly string[] SmallNumbers =
        [.. Enumerable.Range(0, 1024).Select(number => Column.Spell(number))];

    private static readonly double UnixEpoch = TimeValue.Of(DateTime.UnixEpoch).Number;

    public ColumnKind Kind => column.Kind;

    public int Rows => column.Rows;

    public string[] Words => words;

    public Dictionary<double, string>? Labels { get; } =
        column.Labelled is null ? null : LabelsOf(column.Labelled, words);

    public bool IsBareNumbers => Kind is ColumnKind.Doubles or ColumnKind.Integers && Labels is null;

    public bool HasWords => Kind is ColumnKind.Text or ColumnKind.Categories or ColumnKind.Constant;

    public bool HasDoubles { get; } = column.Kind is ColumnKind.Doubles or ColumnKind.Days or ColumnKind.Minutes;

    public ReadOnlySpan<double> Doubles => new(column.Values, Rows);

    public ReadOnlySpan<int> Integers => new(column.Values, Rows);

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
    public string? TextAt(int row) => TextOf(NumberAt(row));

    /// <summary>The same, of what <see cref="NumberAt"/> gave.</summary>
    public string? TextOf(double number)
    {
        if (HasWords)
        {
            double word = number - column.FirstCode;
            return word >= 0 && word < words.Length ? words[(int)word] : null;
        }

        int small = double.ConvertToIntegerNative<int>(number);
        return small == number && (uint)small < SmallNumbers.Length ? SmallNumbers[small]
            : double.IsNaN(number) ? null
            : Column.Spell(number);
    }

    /// <summary>Whether any row is not missing.</summary>
    public bool HasValue() =>
        Kind != ColumnKind.Unreadable
        && Enumerable.Range(0, Rows).Any(row => TextAt(row) is { } text && !MissingCodes.IsUsual(text.Trim()));

    public bool IsFiniteNumbers() =>
        Kind == ColumnKind.Integers
        || (Kind == ColumnKind.Doubles && !Doubles.ContainsAny(double.PositiveInfinity, double.NegativeInfinity));

    /// <summary>The first row after this one that differs from it, or else the end.</summary>
    public int RunEnd(int row, int end)
    {
        int length = Kind == ColumnKind.Constant ? -1
            : HasDoubles ? FirstChange(MemoryMarshal.Cast<double, long>(Doubles[row..end]))
            : FirstChange(Integers[row..end]);
        return length < 0 ? end : row + length;
    }

    /// <summary>Adds these rows as a file's reader would.</summary>
    public void AddTo(Column sink, int start, int end)
    {
        bool numbers = sink.Role == ColumnRole.Value && Kind is ColumnKind.Doubles or ColumnKind.Integers;
        bool times = Kind is ColumnKind.Days or ColumnKind.Minutes;
        (double spelled, string? text) = (double.NaN, null);
        for (int row = start; row < end; row++)
        {
            double number = NumberAt(row);
            if (double.IsNaN(number))
            {
                sink.AddMissing();
            }
            else if (numbers || double.IsInfinity(number))
            {
                sink.AddNumber(number);
            }
            else if (times)
            {
                sink.AddTime(
                    Kind == ColumnKind.Days ? new(UnixEpoch + number, TimeUnit.Days) : new(number, TimeUnit.Minutes));
            }
            else
            {
                (spelled, text) = (number, number == spelled ? text : TextOf(number));
                sink.AddText(text);
            }
        }
    }

    /// <summary>
    /// Runs are as short as a cluster, for which the library's search takes longer to start than to finish.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FirstChange<T>(ReadOnlySpan<T> values) where T : IEquatable<T>
    {
        int row = 0;
        for (; Vector256.IsHardwareAccelerated && row <= values.Length - Vector256<T>.Count; row += Vector256<T>.Count)
        {
            Vector256<T> same = Vector256.Equals(Vector256.Create(values[row..]), Vector256.Create(values[0]));
            uint changed = (~same).ExtractMostSignificantBits();
            if (changed != 0)
            {
                return row + BitOperations.TrailingZeroCount(changed);
            }
        }

        return values[row..].IndexOfAnyExcept(values[0]) is >= 0 and var rest ? row + rest : -1;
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
