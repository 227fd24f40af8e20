using System.Runtime.InteropServices;

namespace Crt.IO;

/// <summary>A column's cells as numbers or as words, with a note of whatever was assumed.</summary>
internal static class ColumnValues
{
    private static readonly long Missing = BitConverter.DoubleToInt64Bits(double.NaN);

    public static void RequireComplete(this Column column, string what)
    {
        if (column.HasMissing())
        {
            throw column.Fault(
                Bits(column.Cells).IndexOf(Missing),
                $"the {what} '{column.Name}' is missing. "
                    + $"Fill it in, or leave such rows out with {MissingCodes.Without(column, ["NA"])}.");
        }
    }

    public static bool HasMissing(this Column column) => column.List.Any(cells => Bits(cells).Contains(Missing));

    /// <summary>What each of these rows, or of all, converts to.</summary>
    public static ImmutableArray<T> Select<T>(this Column column, Func<double, T> convert, Range? rows = null)
    {
        (int start, int length) = (rows ?? ..).GetOffsetAndLength(column.Rows);
        return ImmutableCollectionsMarshal.AsImmutableArray(column.List.Convert(start, length, convert));
    }

    /// <summary>Each of these rows' text. It is empty where the cell is missing.</summary>
    public static ImmutableArray<string> Texts(this Column column, Range rows) => column.Select(column.TextOf, rows);

    /// <summary>These rows of a column of numbers.</summary>
    public static ImmutableArray<double> Cut(this Column column, Range rows)
    {
        (int start, int length) = rows.GetOffsetAndLength(column.Rows);
        double[] numbers = GC.AllocateUninitializedArray<double>(length);
        column.List.CopyTo(start, numbers);
        return ImmutableCollectionsMarshal.AsImmutableArray(numbers);
    }

    /// <summary>These rows of a column that <see cref="CovariateValues"/> has settled.</summary>
    public static Covariate AsCovariate(this Column column, Range rows) => column.Role == ColumnRole.Value
        ? new NumericCovariate(column.Name, column.Cut(rows))
        : new CategoricalCovariate(column.Name, column.Texts(rows));

    /// <summary>The different numbers in order, or only the first <paramref name="most"/> that are met.</summary>
    public static double[] Different(this Column column, int most)
    {
        var different = new HashSet<double>();
        column.List.Any(cells =>
        {
            // A binary outcome never fills the set, so its blocks are passed over whole.
            bool isKnown = different.Count == 2 && !Bits(cells).ContainsAnyExcept(Bits([.. different, double.NaN]));
            for (int row = 0; !isKnown && row < cells.Length && different.Count < most; row++)
            {
                _ = double.IsNaN(cells[row]) || different.Add(cells[row]);
            }

            return different.Count >= most;
        });
        return [.. different.Order()];
    }

    /// <summary>The codes in the column that have a value label, in order.</summary>
    public static double[] Labelled(this Column column)
    {
        if (column.Labels.Count == 0)
        {
            return [];
        }

        IEnumerable<double> codes = column.Words.Select(Column.CodeOf).Concat(column.Cells.ToArray());
        return [.. codes.Where(code => !double.IsNaN(code) && column.Labels.ContainsKey(code)).Distinct().Order()];
    }

    /// <summary>
    /// A word among mostly numbers is a slip or a missing code, not a category. In an outcome it is among any.
    /// </summary>
    public static bool IsNumeric(this Column column, bool isOutcome, List<Note> notes)
    {
        notes.AddFound(
            column.FirstErrorCell is (string text, Place at) ? NoteOn.ErrorCells(column.Name, text, $"{at}") : null);
        if (column.Role != ColumnRole.Value || column.Words.Count == 0)
        {
            return column.Role == ColumnRole.Value;
        }

        int numbers = 0, words = 0;
        foreach (double cell in column.Cells)
        {
            words += Column.WordOf(cell) >= 0 ? 1 : 0;
            numbers += double.IsNaN(cell) ? 0 : 1;
        }

        bool HasMoreNumbersThanWords() => column.Different(column.Words.Count + 1).Length > column.Words.Count;
        if (numbers > 0 && (isOutcome || numbers >= words || HasMoreNumbersThanWords()))
        {
            column.RefuseCodesAmongWords(isOutcome);
            string word = column.Words[0].Text;
            string among = column.Time == TimeUnit.None ? "which is not a number, in a column of numbers"
                : "in a column of dates or times";
            throw column.Fault(
                column.Words[0].FirstRow,
                $"'{column.Name}' is '{word}', {among}. "
                    + $"Correct it; or if it means missing, add {CodeWording.Option(column.Name, [word])}"
                    + (isOutcome ? "."
                        : (Phrase)$"; or if the column holds categories, name it with {Flags.Categorical}."));
        }

        return false;
    }

    /// <summary>A column that <see cref="IsNumeric"/>, once its numbers are checked.</summary>
    public static Column Numbers(this Column column, List<Note> notes)
    {
        ValueTally tally = column.Doubt is null ? new() : throw column.Doubt;
        column.List.Any(cells =>
        {
            tally.Add(cells);
            return false;
        });
        notes.AddFound(
            column.Time == TimeUnit.None ? null : NoteOn.UnitOfNumbers(column.Name, TimeValue.Explain(column.Time)),
            column.Sign.Length == 0 ? null : NoteOn.UnitOfNumbers(column.Name, Amount.Explain(column.Sign)));
        notes.AddRange(CodeWording.Notes(column.Name, SuspectedCodes.In(tally), "read as a number"));
        return column;
    }

    private static ReadOnlySpan<long> Bits(ReadOnlySpan<double> cells) => MemoryMarshal.Cast<double, long>(cells);
}
