namespace Crt.Output;

/// <summary>The results of <c>crt describe</c>.</summary>
internal static class DescriptionPresentation
{
    /// <summary>The most words or labels of one column in the table, and the most characters of each.</summary>
    private const int MostShown = 8, LongestShown = 40;

    /// <summary>Stata's value labels give its missing value .a this number, and .b the next.</summary>
    private const double FirstExtendedMissing = 2_147_483_622;

    private static readonly Field<DescribedTable>[] SheetFields =
    [
        new("name", table => table.Sheet!.Name),
        new("hidden", table => table.Sheet!.IsHidden),
        new("rows", table => table.Content?.Rows),
        new("columns", table => table.Content?.Sinks.Length),
    ];

    private static readonly Field<Row>[] ColumnFields =
    [
        new("sheet", row => row.Sheet?.Name),
        new("column", row => row.Column.Name),
        new("type", row => row.Column.Type),
        new("missing", row => row.Column.Missing),
        new("different", row => row.Column.Different),
        new("min", row => row.End(row.Range?.Low)),
        new("max", row => row.End(row.Range?.High)),
        new("title", row => row.Column.Title.Length > 0 ? row.Column.Title : null),
        new("words", row => row.Words),
        new("labels", row => Rows.Of(row.Labels, [new("code", each => each.Code), new("label", each => each.Text)])),
        new("unit", row => row.Unit),
    ];

    public static Presentation Of(string file, List<DescribedTable> tables)
    {
        DescribedTable[] read = [.. tables.Where(table => table.Content is not null)];
        DescribedTable[] sheets = [.. tables.Where(table => table.Sheet is not null)];
        Row[][] columns = Array.ConvertAll(read, Columns);
        Rows results = Rows.Of([.. columns.SelectMany(rows => rows)], ColumnFields);
        Note[] notes = [.. read.SelectMany(table => table.Content!.NoteDetails.Concat(CodeNotes(table)))];
        Field[] fields =
        [
            new("file", file),
            new("rows", read is [var only] ? (int?)only.Content!.Rows : null),
            new("sheets", Rows.Of(sheets, SheetFields), Layout.List),
            .. Presentation.NoteFields(notes),
            new("results", results, Layout.List),
        ];
        string size = sheets.Length > 0
            ? Names.Count(sheets.Length, "sheet")
            : $"{Names.Count(read[0].Content!.Rows, "row")} of {Names.Count(columns[0].Length, "column")}";
        Table[] shown = [SheetTable(sheets), .. columns.Select(ColumnTable)];
        return new Presentation(fields, results, [$"{file}: {size}"], shown, notes);
    }

    private static IEnumerable<(ColumnSummary Column, DecimalMark Mark)> Marked(DescribedTable table)
    {
        ColumnSummary[] columns = [.. table.Content!.Sinks.Cast<ColumnSummary>()];
        (bool, bool) marks = DecimalEvidence.Shown(columns.Select(column => column.Decimals));
        return columns.Select(column => (column, column.Decimals.Mark(table.Content!, marks)));
    }

    private static Row[] Columns(DescribedTable table) =>
        [.. Marked(table).Select(each => new Row(table.Sheet, each.Column, each.Column.Range(each.Mark)))];

    private static IEnumerable<Note> CodeNotes(DescribedTable table) =>
        from each in Marked(table)
        from note in CodeWording.Notes(each.Column.Name, each.Column.Suspects(each.Mark), "counted as a number")
        select table.Sheet is null ? note : note.After($"In sheet '{table.Sheet.Name}', ");

    private static Table SheetTable(DescribedTable[] sheets) =>
        Table.Of(
            "",
            sheets,
            2,
            ("Sheet", table => table.Sheet!.Name),
            ("Hidden", table => table.Sheet!.IsHidden ? "hidden" : ""),
            ("Rows", table => Invariant($"{table.Content?.Rows:N0}")),
            ("Columns", table => Invariant($"{table.Content?.Sinks.Length:N0}")));

    private static Table ColumnTable(Row[] columns) =>
        Table.Of(
            columns.FirstOrDefault()?.Sheet is { } sheet ? $"Sheet '{sheet.Name}'" : "",
            columns,
            int.MaxValue,
            ("Column", row => row.Column.Name),
            ("Type", row => row.Unit is { } unit ? $"number ({unit})" : row.Column.Type),
            ("Missing", row => Invariant($"{row.Column.Missing:N0}")),
            ("Different", row => row.Column.Different is { } count ? $"{count}" : $">{ColumnSummary.MostValues}"),
            ("Range", row => row.Range is (var low, var high) ? $"{Rounded(row, low)} to {Rounded(row, high)}" : ""),
            ("Title", row => Shortened(row.Column.Title)),
            ("Labels or words", Values));

    private static string Rounded(Row row, double end) =>
        row.End(end).Content as string ?? (end % 1 == 0 ? Invariant($"{end:G15}") : Invariant($"{end:G6}"));

    private static string Values(Row row)
    {
        string[] values =
            [.. row.Labels.Select(label => $"{label.Code} = {Shortened(label.Text)}"), .. row.Words.Select(Shortened)];
        return string.Join("; ", values.Take(MostShown)) + (values.Length > MostShown ? "; ..." : "");
    }

    private static string Shortened(string text) => text.Length <= LongestShown
        ? text
        : text[..(char.IsLowSurrogate(text[LongestShown]) ? LongestShown - 1 : LongestShown)] + "...";

    private sealed record Row(Sheet? Sheet, ColumnSummary Column, Interval? Range)
    {
        public string? Unit => Column.Sign.Length > 0 && Column.Type == "number" ? Column.Sign : null;

        public string[] Words => [.. Column.Words.Take(ColumnSummary.MostValues)];

        public (string Code, string Text)[] Labels =>
            [.. Column.Labels.OrderBy(label => label.Key).Select(label => (Code(label.Key), label.Value))];

        public Value End(double? value) => value is { } known && Column.Type is "date" or "time"
            ? new TimeValue(known, Column.Time).ToString()
            : value;

        private static string Code(double code) =>
            code >= FirstExtendedMissing ? $".{(char)('a' + code - FirstExtendedMissing)}" : IO.Column.Spell(code);
    }
}
