using System.IO.Compression;
using Crt.IO;
using static Crt.Tests.Files.Reading;

namespace Crt.Tests.Files;

public class WorkbookTests
{
    [Fact]
    public void An_xls_file_with_a_title_text_numbers_and_an_error_cell_is_read() =>
        TrialFile.Read(Repository.Fixture("uneven.xls"), Samples.Columns).IsClean().Notes.Mentions("Dropped 1 row");

    [Fact]
    public void An_xlsx_file_with_a_title_text_numbers_and_an_error_cell_is_read() =>
        Read(
                Workbook(
                    (
                        "Read me",
                        [
                            ["About"],
                        ]),
                    (
                        "Data",
                        [
                            ["A title"],
                            [],
                            .. Cells,
                            [],
                            [.. Cells[1][..Y], "#DIV/0!"],
                        ])))
            .IsClean()
            .Notes.Mentions("Dropped 1 row");

    [Fact]
    public void Two_sheets_with_the_columns_need_the_sheet_option()
    {
        var book = Workbook(("Draft", Cells[..30]), ("Final", Cells));
        Read(book).Refused(Cause.Ambiguous, "'Draft', 'Final'", "--sheet");
        Assert.All(["final", "2"], sheet => Read(book, Samples.Columns with { Sheet = sheet }).IsClean());
        Read(book, Samples.Columns with { Sheet = "Finale" }).Refused(Cause.UnknownName, "Did you mean 'Final'");
    }

    [Fact]
    public void Faults_name_the_sheet_and_the_row()
    {
        Read(Workbook(("Data", Cells.With(Y, (cell, row) => row == 7 ? "tall" : cell))))
            .Refused(Cause.InvalidData, "sheet 'Data'", "row 7", "'tall'");
        Read(Workbook(("Data", Cells))[..900]).Refused(Cause.InvalidFile, "damaged");
        Read(File.ReadAllBytes(Repository.Fixture("uneven.xls"))[..3000]).Refused(Cause.InvalidFile, "damaged");
    }

    /// <summary>The least that is a workbook. Every third row keeps its numbers as text.</summary>
    private static byte[] Workbook(params (string Name, string[][] Rows)[] sheets)
    {
        const string Main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main",
            Related = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        static string Cell(string text, int row, int column) => $"<c r='{(char)('A' + column)}{row + 1}'" + (text[0] == '#' ? $" t='e'><v>{text}</v>"
            : row % 3 != 0 && !char.IsLetter(text[0]) ? $"><v>{text}</v>" : $" t='inlineStr'><is><t>{text}</t></is>") + "</c>";
        var bytes = new MemoryStream();
        using (var archive = new ZipArchive(bytes, ZipArchiveMode.Create))
        {
            void Add(string path, string xml)
            {
                using var writer = new StreamWriter(archive.CreateEntry(path).Open());
                writer.Write(xml);
            }

            Add("xl/workbook.xml", $"<workbook xmlns='{Main}' xmlns:r='{Related}'><sheets>{string.Concat(sheets.Select((sheet, s) => $"<sheet name='{sheet.Name}' sheetId='{s + 1}' r:id='r{s}'/>"))}</sheets></workbook>");
            Add(
                "xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                    + string.Concat(sheets.Select((_, s) => $"<Relationship Id='r{s}' Type='{Related}/worksheet' Target='worksheets/sheet{s}.xml'/>"))
                    + "</Relationships>");
            foreach (var (s, sheet) in sheets.Index())
            {
                Add(
                    $"xl/worksheets/sheet{s}.xml",
                    $"<worksheet xmlns='{Main}'><sheetData>"
                        + string.Concat(
                            sheet.Rows.Select((row, r) => $"<row r='{r + 1}'>{string.Concat(row.Select((text, c) => Cell(text, r, c)))}</row>"))
                        + "</sheetData></worksheet>");
            }
        }

        return bytes.ToArray();
    }
}
