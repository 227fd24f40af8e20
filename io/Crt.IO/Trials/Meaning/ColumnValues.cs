using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Crt.IO;

/// <summary>A column's cells as numbers or as words, with a note of whatever was assumed.</summary>
internal static class ColumnValues
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void RequireComplete(this Column column, string what)
    {
        Span<double> cells = column.Cells;
        for (int row = 0; row < cells.Length; row++)
        {
            if (Column.IsMissing(cells[row]))
            {
                throw column.Fault(
                    row,
                    $"the {what} '{column.Name}' is missing. "
                        + $"Fill it in, or leave such rows out with {MissingCodes.Without(column, ["NA"])}.");
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ImmutableArray<T> Select<T>(this Column column, Func<double, T> convert)
    {
        Span<double> cells = column.Cells;
        var values = new T[cells.Length];
        for (int row = 0; row < values.Length; row++)
        {
            values[row] = convert(cells[row]);
        }

        return ImmutableCollectionsMarshal.AsImmutableArray(values);
    }

    /// <summary>Each row's text, given that of each word. It is empty where the cell is missing.</summary>
    public static ImmutableArray<string> Texts(this Column column, string[] words)
    {
        var spelled = new Dictionary<double, string>();
        return column.Select(cell => Column.WordOf(cell) >= 0 ? words[Column.WordOf(cell)]
            : double.IsNaN(cell) ? ""
            : CollectionsMarshal.GetValueRefOrAddDefault(spelled, cell, out _) ??= Column.Spell(cell));
    }

    /// <summary>The different numbers in order, or only the first <paramref name="most"/> that are met.</summary>
    public static double[] Different(this Column column, int most)
    {
        var different = new HashSet<double>();
        Span<double> cells = column.Cells;
        for (int row = 0; row < cells.Length && different.Count < most; row++)
        {
            _ = double.IsNaN(cells[row]) || different.Add(cells[row]);
        }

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
    public static bool IsNumeric(this Column column, bool isOutcome, List<string> notes)
    {
        if (column.FirstErrorCell is (string text, Place place))
        {
            notes.Add($"Error cells in '{column.Name}' were taken as missing; the first is {text} on {place}.");
        }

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
            throw column.Fault(
                column.Words[0].FirstRow,
                $"'{column.Name}' is '{word}', "
                    + (column.Time == TimeUnit.None
                        ? "which is not a number, in a column of numbers. "
                        : "in a column of dates or times. ")
                    + $"Correct it; or if it means missing, add {MissingCodes.Advice(column, [word])}"
                    + (isOutcome ? "." : "; or if the column holds categories, name it with --categorical."));
        }

        return false;
    }

    /// <summary>The cells of a column that <see cref="IsNumeric"/>.</summary>
    public static ImmutableArray<double> Numbers(this Column column, List<string> notes)
    {
        ImmutableArray<double> numbers = column.Doubt is null ? [.. column.Cells] : throw column.Doubt;
        if (column.Time != TimeUnit.None)
        {
            notes.Add($"'{column.Name}' holds {TimeValue.Explain(column.Time)}.");
        }

        if (column.Sign.Length > 0)
        {
            notes.Add($"'{column.Name}' holds {Amount.Explain(column.Sign)}.");
        }

        notes.AddRange(CodeWording.Note(column.Name, SuspectedCodes.In(numbers.AsSpan()), "read as a number"));
        return numbers;
    }
}
