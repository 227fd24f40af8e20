namespace Crt.Bindings;

/// <summary>
/// Tables that stand one under another are read as one, so a column must be of one type in them all. Otherwise one
/// trial's data would change another's model.
/// </summary>
internal static class StackedColumn
{
    /// <summary>The pieces that hold a value, after checking that they agree. The others have no type.</summary>
    /// <param name="column">The column that is to take them, as it was asked for.</param>
    /// <param name="pieces">Its piece in each table.</param>
    /// <param name="options">Holds the user's codes for a missing value.</param>
    public static Piece[] Typed(Column column, Piece[] pieces, TrialColumns options)
    {
        (int Table, Piece Piece)[] typed = [.. pieces.Index().Where(entry => entry.Item.HasValue())];
        if (typed.Length > 1 && column.Role is ColumnRole.Value or ColumnRole.Category)
        {
            RequireOneType(column, typed, options);
        }

        return Array.ConvertAll(typed, entry => entry.Piece);
    }

    /// <summary>A code must mean the same in every table.</summary>
    public static Dictionary<double, string> Labels(Column column, Piece[] pieces)
    {
        var labels = new Dictionary<double, string>();
        foreach ((double code, string label) in pieces.SelectMany(piece => piece.Labels ?? []))
        {
            if (!labels.TryAdd(code, label) && labels[code] != label)
            {
                throw new ProblemException(
                    Cause.Ambiguous,
                    $"In '{column.Name}', {Column.Spell(code)} is labelled both '{labels[code]}' and '{label}'. "
                        + "Give it one label.");
            }
        }

        return labels;
    }

    private static void RequireOneType(Column column, (int Table, Piece Piece)[] typed, TrialColumns options)
    {
        int labels = Labels(column, [.. typed.Select(entry => entry.Piece)]).Count;
        (int Table, string Type)? first = null;
        foreach ((int table, Piece piece) in typed)
        {
            string? type = column.Role == ColumnRole.Value ? TypeOf(piece, column.Name, table, options) : null;
            first ??= type is null ? null : (table, type);
            if (type is not null && first is { } before && type != before.Type)
            {
                throw new ProblemException(
                    Cause.InvalidData,
                    Invariant($"Column '{column.Name}' holds {before.Type} in table {before.Table + 1}, ")
                        + Invariant($"but {type} in table {table + 1}. Give it one type in every table."));
            }

            if ((piece.Labels?.Count ?? 0) < labels)
            {
                throw new ProblemException(
                    Cause.InvalidData,
                    Invariant($"Column '{column.Name}' lacks in table {table + 1} value labels that another has. ")
                        + "Give it the same labels in every table, or none.");
            }
        }
    }

    private static string? TypeOf(Piece piece, string name, int table, TrialColumns options) => piece.Kind switch
    {
        ColumnKind.Doubles or ColumnKind.Integers => Describe(TimeUnit.None),
        ColumnKind.Days => Describe(TimeUnit.Days),
        ColumnKind.Minutes => Describe(TimeUnit.Minutes),
        ColumnKind.Text => TypeOfText(piece, name, table, options),
        _ => "categories",
    };

    /// <summary>What the text is read as in its own table; null if it holds only codes for a missing value.</summary>
    private static string? TypeOfText(Piece piece, string name, int table, TrialColumns options)
    {
        var own = new Column(name, ColumnRole.Value, row => GivenTable.PlaceIn(table, row));
        piece.AddTo(own, 0, piece.Rows);
        new MissingCodes(options.Missing).Blank(own, name);
        own.Times.Settle(own);
        own = own.Take([.. Enumerable.Range(0, piece.Rows)]);
        return !own.IsNumeric(isOutcome: false, []) ? "categories"
            : own.Different(1) is [] ? null
            : Describe(own.Time);
    }

    private static string Describe(TimeUnit unit) =>
        unit == TimeUnit.None ? "numbers" : unit == TimeUnit.Minutes ? "durations" : "dates";
}
