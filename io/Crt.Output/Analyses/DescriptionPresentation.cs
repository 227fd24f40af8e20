using System.Text.Json.Nodes;
using static Crt.Output.Numbers;

namespace Crt.Output;

/// <summary>The results of <c>crt describe</c>.</summary>
internal static class DescriptionPresentation
{
    /// <summary>The most words or labels of one column in the table, and the most characters of each.</summary>
    private const int MostShown = 8, LongestShown = 40;

    /// <summary>Stata's value labels give its missing value .a this number, and .b the next.</summary>
    private const double FirstExtendedMissing = 2_147_483_622;

    public static Presentation Of(string file, List<DescribedTable> tables)
    {
        DescribedTable[] read = [.. tables.Where(table => table.Content is not null)];
        JsonObject[][] columns = [.. read.Select(Columns)];
        JsonObject[] sheets = [.. tables.Where(table => table.Sheet is not null).Select(SheetRow)];
        string[] notes = [.. read.SelectMany(table => table.Content!.Notes.Concat(CodeNotes(table)))];
        var document = new JsonObject
        {
            ["file"] = file,
            ["rows"] = read is [var only] ? only.Content!.Rows : null,
            ["sheets"] = new JsonArray(sheets),
            ["notes"] = Methods.List(notes),
            ["results"] = new JsonArray([.. columns.SelectMany(rows => rows)]),
        };
        string size = sheets.Length > 0
            ? Names.Count(sheets.Length, "sheet")
            : $"{Names.Count(read[0].Content!.Rows, "row")} of {Names.Count(columns[0].Length, "column")}";
        Table[] all = [SheetTable(sheets), .. columns.Select(ColumnTable)];
        Table[] shown = Array.FindAll(all, table => table.Rows.Length > 0);
        return new Presentation(document, [$"{file}: {size}"], shown, notes);
    }

    private static JsonObject SheetRow(DescribedTable table) =>
        new()
        {
            ["name"] = table.Sheet!.Name,
            ["hidden"] = table.Sheet.IsHidden,
            ["rows"] = table.Content?.Rows,
            ["columns"] = table.Content?.Sinks.Length,
        };

    private static IEnumerable<(ColumnSummary Column, DecimalMark Mark)> Marked(DescribedTable table)
    {
        ColumnSummary[] columns = [.. table.Content!.Sinks.Cast<ColumnSummary>()];
        (bool, bool) marks = DecimalEvidence.Shown(columns.Select(column => column.Decimals));
        return columns.Select(column => (column, column.Decimals.Mark(table.Content!, marks)));
    }

    private static JsonObject[] Columns(DescribedTable table) =>
        [.. Marked(table).Select(each => ColumnRow(table.Sheet, each.Column, each.Column.Range(each.Mark)))];

    private static IEnumerable<string> CodeNotes(DescribedTable table) =>
        from each in Marked(table)
        from note in CodeWording.Note(each.Column.Name, each.Column.Suspects(each.Mark), "counted as a number")
        select table.Sheet is null ? note : $"In sheet '{table.Sheet.Name}', {note}";

    private static JsonObject ColumnRow(Sheet? sheet, ColumnSummary column, Interval? range)
    {
        JsonNode? End(double? value) => value is { } known && column.Type is "date" or "time"
            ? new TimeValue(known, column.Time).ToString()
            : Json(value);
        static string Code(double code) =>
            code >= FirstExtendedMissing ? $".{(char)('a' + code - FirstExtendedMissing)}" : Column.Spell(code);
        return new JsonObject
        {
            ["sheet"] = sheet?.Name,
            ["column"] = column.Name,
            ["type"] = column.Type,
            ["missing"] = column.Missing,
            ["different"] = column.Different,
            ["min"] = End(range?.Low),
            ["max"] = End(range?.High),
            ["title"] = column.Title.Length > 0 ? column.Title : null,
            ["words"] = Methods.List(column.Words.Take(ColumnSummary.MostValues)),
            ["labels"] = new JsonObject(column.Labels
                .OrderBy(label => label.Key)
                .Select(label => KeyValuePair.Create(Code(label.Key), (JsonNode?)label.Value))),
            ["unit"] = column.Sign.Length > 0 && column.Type == "number" ? column.Sign : null,
        };
    }

    private static Table SheetTable(JsonObject[] sheets) =>
        Table.Of(
            "",
            sheets,
            2,
            ("Sheet", sheet => sheet.Text("name")),
            ("Hidden", sheet => (bool)sheet["hidden"]! ? "hidden" : ""),
            ("Rows", sheet => Invariant($"{sheet.Get("rows"):N0}")),
            ("Columns", sheet => Invariant($"{sheet.Get("columns"):N0}")));

    private static Table ColumnTable(JsonObject[] columns) =>
        Table.Of(
            columns.FirstOrDefault()?["sheet"] is { } sheet ? $"Sheet '{sheet}'" : "",
            columns,
            int.MaxValue,
            ("Column", column => column.Text("column")),
            ("Type", column => column["unit"] is { } unit ? $"number ({unit})" : column.Text("type")),
            ("Missing", column => Invariant($"{column.Get("missing"):N0}")),
            ("Different", column => column["different"]?.ToString() ?? Invariant($">{ColumnSummary.MostValues}")),
            ("Range", column => column["min"] is null ? "" : $"{End(column, "min")} to {End(column, "max")}"),
            ("Title", column => Shortened(column.Text("title"))),
            ("Labels or words", Values));

    private static string End(JsonObject column, string field) =>
        column.Text("type") is "date" or "time" ? column.Text(field)
        : column.Get(field) % 1 == 0 ? Invariant($"{column.Get(field):G15}")
        : Invariant($"{column.Get(field):G6}");

    private static string Values(JsonObject column)
    {
        string[] values =
        [
            .. column["labels"]!.AsObject().Select(label => $"{label.Key} = {Shortened($"{label.Value}")}"),
            .. column["words"]!.AsArray().Select(word => Shortened($"{word}")),
        ];
        return string.Join("; ", values.Take(MostShown)) + (values.Length > MostShown ? "; ..." : "");
    }

    private static string Shortened(string text) => text.Length <= LongestShown
        ? text
        : text[..(char.IsLowSurrogate(text[LongestShown]) ? LongestShown - 1 : LongestShown)] + "...";
}
