using System.IO.Compression;

namespace Crt.Tests.Files;

/// <summary>
/// A sheet to be written. Every third row keeps its numbers as text, but a cell such as "@1 44225" is a number in style
/// 1.
/// </summary>
internal sealed record SheetCells(string Name, string[][] Rows)
{
    public const string Date = "@1 ", Duration = "@2 ", Clock = "@3 ";

    public string State { get; init; } = "visible";

    public string[] Merges { get; init; } = [];

    public int[] HiddenRows { get; init; } = [];

    /// <summary>The place of one more cell, below the rows.</summary>
    public string Stray { get; init; } = "";
}

/// <summary>Writes the least that is an .xlsx workbook.</summary>
internal static class WorkbookFile
{
    public static byte[] Of(params SheetCells[] sheets) =>
        Write(
            "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
            "http://schemas.openxmlformats.org/officeDocument/2006/relationships",
            sheets);

    public static byte[] Strict(params SheetCells[] sheets) =>
        Write("http://purl.oclc.org/ooxml/spreadsheetml/main", "http://purl.oclc.org/ooxml/officeDocument/relationships", sheets);

    private static byte[] Write(string main, string related, SheetCells[] sheets)
    {
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string path, string xml)
            {
                using var writer = new StreamWriter(archive.CreateEntry(path).Open());
                writer.Write(xml);
            }

            var listed = sheets.Select((sheet, s) =>
                $"<sheet name='{sheet.Name}' sheetId='{s + 1}' state='{sheet.State}' r:id='r{s}'/>");
            var parts = sheets.Select((_, s) =>
                $"<Relationship Id='r{s}' Type='{related}/worksheet' Target='worksheets/sheet{s}.xml'/>");
            Add(
                "xl/workbook.xml",
                $"<workbook xmlns='{main}' xmlns:r='{related}'><sheets>{string.Concat(listed)}</sheets></workbook>");
            Add(
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                    + string.Concat(parts)
                    + $"<Relationship Id='s' Type='{related}/styles' Target='styles.xml'/></Relationships>");
            var styles = new[] { 0, 14, 46, 21 }.Select(format => $"<xf numFmtId='{format}' applyNumberFormat='1'/>");
            Add("xl/styles.xml", $"<styleSheet xmlns='{main}'><cellXfs>{string.Concat(styles)}</cellXfs></styleSheet>");
            foreach (var (s, sheet) in sheets.Index())
            {
                var merges = string.Concat(sheet.Merges.Select(range => $"<mergeCell ref='{range}'/>"));
                var rows = string.Concat(sheet.Rows.Select((row, r) => Row(sheet, row, r + 1)));
                var strayRow = string.Concat(sheet.Stray.Where(char.IsDigit));
                rows += strayRow.Length > 0 ? $"<row r='{strayRow}'><c r='{sheet.Stray}'><v>1</v></c></row>" : "";
                Add(
                    $"xl/worksheets/sheet{s}.xml",
                    $"<worksheet xmlns='{main}'><sheetData>{rows}</sheetData><mergeCells>{merges}</mergeCells></worksheet>");
            }
        }

        return bytes.ToArray();
    }

    private static string Row(SheetCells sheet, string[] cells, int row) =>
        $"<row r='{row}'{(sheet.HiddenRows.Contains(row) ? " hidden='1'" : "")}>"
        + string.Concat(cells.Select((text, c) =>
            text.Length == 0 ? "" : $"<c r='{(char)('A' + c)}{row}'{Content(text, row)}</c>"))
        + "</row>";

    private static string Content(string text, int row) =>
        text[0] == '#' ? $" t='e'><v>{text}</v>"
        : text[0] == '@' ? $" s='{text[1]}'{(text.Contains('T') ? " t='d'" : "")}><v>{text[3..]}</v>"
        : row % 3 != 1 && !text.Any(char.IsLetter) ? $"><v>{text}</v>"
        : $" t='inlineStr'><is><t>{text}</t></is>";
}
