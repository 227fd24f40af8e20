namespace Crt.Bindings;

/// <summary>
/// Tables that stand one under another are read as one, so a column must be of one type in them all. Otherwise one
/// trial's data would change another's model.
/// </summary>
/// <param name="column">The column that is to take the pieces, as it was asked for.</param>
/// <param name="options">Holds the user's codes for a missing value.</param>
/// <param name="placeOf">Gives the place of a table's row.</param>
internal sealed class StackedColumn(Column column, TrialColumns options, Func<int, int, Place> placeOf)
{
    /// <summary>A code must mean the same in every table.</summary>
    public static Dictionary<double, string> Labels(Column column, Piece[] pieces)
    {
        var labels = new Dictionary<double, string>();
        foreach ((double code, string label) in pieces.SelectMany(piece => piece.Labels ?? []))
        {
            Problem.Require(
                labels.TryAdd(code, label) || labels[code] == label,
                Cause.Ambiguous,
                $"In '{column.Name}', {Column.Spell(code)} is labelled both '{labels[code]}' and '{label}'. "
                    + $"Give it one label.");
        }

        return labels;
    }

    /// <summary>
    /// Adds each table whose type or value labels are not those of most. A piece with no value has neither.
    /// </summary>
    public void AddMisfits(Piece[] pieces, Dictionary<int, Problem> unfit)
    {
        void Compare(Func<int, string?> traitOf, Func<Seen, Seen, string> word)
        {
            List<Seen> traits = [];
            for (int table = 0; table < pieces.Length; table++)
            {
                try
                {
                    if (!unfit.ContainsKey(table) && pieces[table].HasValue() && traitOf(table) is { } trait)
                    {
                        traits.Add(new Seen(table, trait));
                    }
                }
                catch (ProblemException refused)
                {
                    unfit[table] = refused.Problem;
                }
            }

            Seen usual = traits.GroupBy(entry => entry.Trait).MaxBy(same => same.Count())?.First() ?? default;
            foreach (Seen own in traits.Where(entry => entry.Trait != usual.Trait))
            {
                unfit[own.Table] = new Problem(Cause.InvalidData, $"Column '{column.Name}' {word(usual, own)}");
            }
        }

        if (column.Role == ColumnRole.Value)
        {
            Compare(table => TypeOf(pieces[table], table), (usual, own) =>
                Invariant($"holds {usual.Trait} in table {usual.Table + 1}, but {own.Trait} in table {own.Table + 1}. ")
                    + "Give it one type in every table.");
        }

        if (column.Role is ColumnRole.Value or ColumnRole.Category)
        {
            Compare(table => LabelsOf(pieces[table]), (usual, own) =>
                Invariant($"has other value labels in table {own.Table + 1} than in table {usual.Table + 1}. ")
                    + "Give it the same labels in every table, or none.");
        }
    }

    private static string LabelsOf(Piece piece) => string.Concat((piece.Labels ?? [])
        .OrderBy(label => label.Key)
        .Select(label => $"{Column.Spell(label.Key)}\0{label.Value}\0"));

    private static string Describe(TimeUnit unit) =>
        unit == TimeUnit.None ? "numbers" : unit == TimeUnit.Minutes ? "durations" : "dates";

    private string? TypeOf(Piece piece, int table) => piece.Kind switch
    {
        ColumnKind.Doubles or ColumnKind.Integers => Describe(TimeUnit.None),
        ColumnKind.Days => Describe(TimeUnit.Days),
        ColumnKind.Minutes => Describe(TimeUnit.Minutes),
        ColumnKind.Text => TypeOfText(piece, table),
        _ => "categories",
    };

    /// <summary>What the text is read as in its own table; null if it holds only codes for a missing value.</summary>
    private string? TypeOfText(Piece piece, int table)
    {
        Column own = piece.AddTo(new Column(column.Name, ColumnRole.Value, row => placeOf(table, row)), 0, piece.Rows);
        new MissingCodes(options.Missing).Blank(own, column.Name);
        AmountCells.Convert(own);
        own.Times.Settle(own);
        own = own.Take([.. Enumerable.Range(0, piece.Rows)]);
        return !own.IsNumeric(isOutcome: false, []) ? "categories"
            : own.Different(1) is [] ? null
            : Describe(own.Time);
    }

    /// <summary>A table's type, or its value labels, in words.</summary>
    private readonly record struct Seen(int Table, string Trait);
}
