namespace Crt.Output;

/// <summary>Typed rows, as the writers see them: by number, through their fields. Nothing is copied.</summary>
internal sealed record Rows(int Count, Field[] Fields)
{
    public IEnumerable<int> Numbers => Enumerable.Range(0, Count);

    public static Rows Of<T>(IReadOnlyList<T> rows, Field<T>[] fields) =>
        new(rows.Count, Array.ConvertAll(fields, field => field.Via((int row) => rows[row])));

    /// <summary>
    /// The columns of one flat table, in the order in which the rows first have them. Scripts pick columns by number,
    /// so a new field belongs at the end of its list.
    /// </summary>
    public Field[] Columns() =>
    [
        .. from field in Fields
           orderby field.Layout switch { Layout.Appendix => 1, Layout.List => 2, Layout.Context => 3, _ => 0 }
           from column in Flattened(field)
           let first = Numbers.Where(column.IsIn).DefaultIfEmpty(-1).First()
           where first >= 0
           orderby first
           select column,
    ];

    /// <summary>Every row's list or map, one under another, each after the labels of its row.</summary>
    public Rows Within(Field list)
    {
        Entry[] entries = Entries(list);
        Field<Entry>[] own = entries.Length == 0 ? [] : entries[0].Fields;
        IEnumerable<Field> labels =
            Fields.Where(field => field.Layout == Layout.Label).ExceptBy(own.Select(f => f.Name), label => label.Name);
        return Of(entries, [.. labels.Select(label => label.Via((Entry entry) => entry.Row)), .. own]);
    }

    private Entry[] Entries(Field list) =>
    [
        .. Numbers.SelectMany(row =>
            list.ContentOf(row) is Rows inner ? inner.Numbers.Select(place => new Entry(row, inner, place)) : []),
    ];

    private IEnumerable<Field> Flattened(Field field) => field.Layout switch
    {
        Layout.Plain or Layout.Label or Layout.Context or Layout.Words => [field],
        Layout.Prefix or Layout.Suffix or Layout.Appendix => field.Parts.Select(part => part with
        {
            Name = field.Layout == Layout.Suffix
                ? part.Name + Methods.Capitalized(field.Name)
                : field.Name + Methods.Capitalized(part.Name),
            IsIn = row => field.ContentOf(row) is not null && part.IsIn(row),
        }),
        Layout.List =>
            from level in Entries(field).GroupBy(entry => entry.At(0))
            let byRow = level.ToDictionary(entry => entry.Row)
            from own in level.First().Fields[1..]
            select new Field($"{own.Name}[{level.Key}]", row => own.Of(byRow[row])) { IsIn = byRow.ContainsKey },
        Layout.Map or Layout.Notes => [],
    };

    /// <summary>One row of the list that a row holds.</summary>
    private sealed record Entry(int Row, Rows Inner, int Place)
    {
        /// <summary>They read any entry, since every row's list has the same fields.</summary>
        public Field<Entry>[] Fields => [.. Inner.Fields.Select((own, f) => new Field<Entry>(own.Name, e => e.At(f)))];

        public Value At(int field) => Inner.Fields[field].Of(Place);
    }
}
