using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Crt.IO;

/// <summary>Decides what a column's cells are, numbers or categories, and says in the notes what was assumed.</summary>
internal sealed class ColumnValues(WantedColumns table, int[] rows)
{
    public ImmutableArray<double> Outcome()
    {
        Column column = table.Outcome;
        if (IsNumeric(column, "Correct it, or if it means missing, list it with --missing"))
        {
            return YesOrNoFromCodes(column, Numbers(column));
        }

        int yes = column.Words.Count == 0 ? -1 : Coding.Event(column, table.Options.Event, table);
        if (column.Words.Count == 2)
        {
            table.Notes.Add($"Outcome '{column.Name}': {Coding.Show(column, column.Words[yes])} counts as 1 and {Coding.Show(column, column.Words[1 - yes])} as 0.");
        }

        return Select(column, cell => Column.WordOf(cell) < 0 ? double.NaN : Column.WordOf(cell) == yes ? 1 : 0);
    }

    public Covariate Covariate(Column column)
    {
        if (
            !IsNumeric(
                column,
                "Correct it; or if it means missing, list it with --missing; or if the column holds categories, name it with --categorical"))
        {
            if (column.Merged.Find(merge => merge.Spelling.Trim() != merge.Word) is ({ } spelling, { } word))
            {
                table.Notes.Add(
                    $"In '{column.Name}', values that differ only in spelling are one category, such as '{spelling.Trim()}' and '{word}'.");
            }

            Lookalikes.Note(column, "categories", table.Notes);
            string[] levels = [.. column.Words.Select(column.LabelOf)];
            return new CategoricalCovariate(
                column.Name,
                Words(column, levels.Distinct().Count() == levels.Length ? levels : [.. column.Words.Select(word => word.Text)]));
        }

        ImmutableArray<double> numbers = Numbers(column);
        bool labelled = column.Labels.Count > 0 && numbers.All(value => double.IsNaN(value) || column.Labels.ContainsKey(value));
        if (!labelled)
        {
            return new NumericCovariate(column.Name, numbers);
        }

        // Two codes that share a label stay two categories.
        bool distinct = column.Labels.Values.Distinct().Count() == column.Labels.Count && !column.Labels.ContainsValue("");
        return new CategoricalCovariate(
            column.Name,
            [
                .. numbers.Select(value =>
                    double.IsNaN(value) ? ""
                    : distinct ? column.Labels[value]
                    : Column.Spell(value)),
            ]);
    }

    /// <summary>Each row's text, which must not be missing.</summary>
    public ImmutableArray<string> Identifiers(Column column, string what)
    {
        RequireComplete(column, what, rows);
        Lookalikes.Note(column, "ids", table.Notes);
        if (column.Merged.Count > 0)
        {
            table.Notes.Add(
                $"In '{column.Name}', ids that differ only by spaces around them were taken as the same, such as '{column.Merged[0].Word}'.");
        }

        return Words(column, [.. column.Words.Select(word => word.Text)]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RequireComplete(Column column, string what, int[] among)
    {
        Span<double> cells = column.Cells;
        foreach (int row in among)
        {
            if (double.IsNaN(cells[row]) && Column.WordOf(cells[row]) < 0)
            {
                throw table.Fault(row, $"the {what} '{column.Name}' is missing. Fill it in or remove the row.");
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ImmutableArray<T> Select<T>(Column column, Func<double, T> convert)
    {
        var values = new T[rows.Length];
        Span<double> cells = column.Cells;
        for (int r = 0; r < values.Length; r++)
        {
            values[r] = convert(cells[rows[r]]);
        }

        return ImmutableCollectionsMarshal.AsImmutableArray(values);
    }

    /// <summary>A word among mostly numbers is a slip or a missing code, not a category.</summary>
    private bool IsNumeric(Column column, string remedy)
    {
        if (column.FirstErrorCell is { } error)
        {
            table.Notes.Add($"Error cells in '{column.Name}' were taken as missing; the first is {error.Text} on {table.Place(error.FirstRow)}.");
        }

        if (column.Role != ColumnRole.Value || column.Words.Count == 0)
        {
            return column.Role == ColumnRole.Value;
        }

        var different = new HashSet<double>();
        int numbers = 0, words = 0;
        foreach (double cell in column.Cells)
        {
            words += Column.WordOf(cell) >= 0 ? 1 : 0;
            numbers += double.IsNaN(cell) ? 0 : 1;
            _ = double.IsNaN(cell) || different.Count > FileLimits.Words || different.Add(cell);
        }

        if (numbers > 0 && (numbers >= words || different.Count > column.Words.Count || column == table.Outcome))
        {
            throw table.Fault(
                column.Words[0].FirstRow,
                $"'{column.Name}' is '{column.Words[0].Text}', which is not a number, in a column of numbers. {remedy}.");
        }

        return false;
    }

    private ImmutableArray<double> Numbers(Column column)
    {
        column.Decimals.Settle(column, table);
        ImmutableArray<double> numbers = Select(column, static cell => cell);
        List<(int Code, int Count)> suspects = MissingCodes.Suspects(numbers.AsSpan());
        if (suspects.Count > 0)
        {
            string found = string.Join(" and ", suspects.Select(suspect => Invariant($"{suspect.Code} in {Names.Count(suspect.Count, "row")}")));
            table.Notes.Add($"'{column.Name}' holds {found}, which looks like a code for a missing value but was read as a number. "
                + $"If it is a code, add --missing={string.Join(",", suspects.Select(suspect => Column.Spell(suspect.Code)))}.");
        }

        return numbers;
    }

    /// <summary>Two codes labelled yes and no become 1 and 0. Bare 1 and 2 could run either way, and are refused.</summary>
    private ImmutableArray<double> YesOrNoFromCodes(Column column, ImmutableArray<double> numbers)
    {
        double[] codes = [.. numbers.Where(value => !double.IsNaN(value)).Distinct().Take(3).Order()];
        int yes = codes.Length == 2 ? Coding.Yeses(column.Labels.GetValueOrDefault(codes[0], ""), column.Labels.GetValueOrDefault(codes[1], "")) : -1;
        if (yes < 0)
        {
            return codes is [1, 2] ? throw Coding.AmbiguousEvent(column.Name, "1 and 2") : numbers;
        }

        table.Notes.Add($"Outcome '{column.Name}': '{column.Labels[codes[yes]]}' counts as 1 and '{column.Labels[codes[1 - yes]]}' as 0.");
        return [.. numbers.Select(value => double.IsNaN(value) ? value : value == codes[yes] ? 1 : 0)];
    }

    private ImmutableArray<string> Words(Column column, string[] texts)
    {
        var spelled = new Dictionary<double, string>();
        return Select(column, cell => Column.WordOf(cell) >= 0 ? texts[Column.WordOf(cell)]
            : double.IsNaN(cell) ? ""
            : CollectionsMarshal.GetValueRefOrAddDefault(spelled, cell, out _) ??= Column.Spell(cell));
    }
}
