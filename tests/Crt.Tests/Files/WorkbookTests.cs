using System.Text;
using Crt.IO;
using static Crt.Tests.Files.Reading;

namespace Crt.Tests.Files;

public class WorkbookTests
{
    private static readonly SheetCells Data = new("Data", Cells);

    [Fact]
    public void An_xls_file_with_a_title_text_numbers_and_an_error_cell_is_read() =>
        TrialFile.Read(Repository.Fixture("uneven.xls"), Samples.Columns).IsClean().Notes.Mentions("Dropped 1 row");

    [Fact]
    public void An_xlsx_file_with_a_title_text_numbers_and_an_error_cell_is_read()
    {
        SheetCells titled = new("Data", [["A title"], [], .. Cells, [], [.. Cells[1][..Y], "#DIV/0!"]]) { Merges = ["A1:E1"] };
        var notes = Read(WorkbookFile.Of(new("Read me", [["About"]]), titled)).IsClean().Notes;
        notes.Mentions("Dropped 1 row");
        notes.Mentions("Read the sheet 'Data'.");
        Assert.DoesNotContain(notes, note => note.Contains("hidden", StringComparison.Ordinal));
    }

    [Fact]
    public void Two_sheets_with_the_columns_need_the_sheet_option()
    {
        var book = WorkbookFile.Of(new("Draft", Cells[..30]), new("Final", Cells));
        Read(book).Refused(Cause.Ambiguous, "'Draft', 'Final'", "--sheet");
        Assert.All(["final", "2"], sheet => Read(book, Samples.Columns with { Sheet = sheet }).IsClean());
        Read(book, Samples.Columns with { Sheet = "Finale" }).Refused(Cause.UnknownName, "Did you mean 'Final'");
    }

    [Theory]
    [InlineData("hidden"), InlineData("veryHidden")]
    public void A_hidden_sheet_is_read_only_when_named(string state)
    {
        SheetCells renamed = new("Now", [[.. Cells[0][..Y], "y (kg)"], .. Cells[1..]]);
        var book = WorkbookFile.Of(Data with { State = state }, renamed);
        Read(book).Refused(Cause.UnknownName, "sheet 'Now'", "Did you mean 'y (kg)'", "hidden", "'Data'");
        Read(book, Samples.Columns with { Sheet = "Data" }).IsClean().Notes.Mentions("hidden sheet 'Data'");
        Read(WorkbookFile.Of(new("Old", Cells[..30]) { State = state }, Data)).IsClean();
    }

    [Fact]
    public void Hidden_rows_are_read_and_noted() =>
        Read(WorkbookFile.Of(Data with { HiddenRows = [5, 9] })).IsClean().Notes.Mentions("2 hidden rows", "row 5");

    [Fact]
    public void Merged_cells_hold_their_value_throughout()
    {
        string[][] sorted = [Cells[0], .. Cells[1..].GroupBy(row => row[Site]).SelectMany(site => site)];
        var sites = Enumerable.Range(2, sorted.Length - 1).GroupBy(row => sorted[row - 1][Site]).ToArray();
        string Once(string cell, int row) => sites.Any(site => site.First() == row) ? cell : "";
        SheetCells merged = new("Data", sorted.With(Site, Once).With(Arm, Once))
        {
            Merges = [.. sites.SelectMany(site => "AB".Select(column => $"{column}{site.First()}:{column}{site.Last()}"))],
        };
        Read(WorkbookFile.Of(merged)).IsClean();

        // Across columns too, from one that is not read.
        var across = Data with { Rows = Cells.With(Z, (cell, row) => row == 2 ? "" : cell), Merges = ["C2:D2"] };
        var trial = Read(WorkbookFile.Of(across), Samples.Columns with { Covariates = ["z"] }).OrThrow();
        Assert.Equal(Samples.Fixture().Covariates[0].Values[0], trial.Covariates[0].Values[0]);
    }

    [Theory]
    [InlineData("site,arm,Before,,After", ",,x,z,y", "A1:A2,B1:B2,C1:D1", "x", "y")]
    [InlineData("site,arm,Before,,After", ",,x,z,y", "", "Before x", "After")]
    [InlineData(",,Before,,After", "site,arm,score,z,score", "C1:D1", "Before score", "After score")]
    [InlineData("site,arm,x,z,y", ",,cm,,kg", "", "x", "y")]
    [InlineData("site,arm,x,z,y", ",,,,", "A1:A2,B1:B2,C1:C2,D1:D2,E1:E2", "x", "y")]
    public void A_header_may_have_two_rows(string upper, string lower, string merges, string x, string y)
    {
        SheetCells sheet = new("Data", [upper.Split(','), lower.Split(','), .. Cells[1..]])
        {
            Merges = merges.Split(',', StringSplitOptions.RemoveEmptyEntries),
        };
        Read(WorkbookFile.Of(sheet), Samples.Columns with { Outcome = y, Covariates = [x, "z"] }).IsClean();
    }

    [Fact]
    public void A_first_row_of_data_with_blanks_is_no_header()
    {
        string[][] rows = [.. Cells.Select((row, r) => row.Prepend(r == 0 ? "remark" : "").ToArray())];
        Read(WorkbookFile.Of(new SheetCells("Data", rows))).IsClean();
    }

    [Fact]
    public void Strict_Open_XML_is_read_with_its_ISO_dates()
    {
        Read(WorkbookFile.Strict(Data)).IsClean();
        var dated = Cells.With(X, (_, row) => $"{SheetCells.Date}1960-01-{row % 28 + 1:00}T00:00:00");
        Assert.Equal(2, Read(WorkbookFile.Strict(new SheetCells("Data", dated))).OrThrow().Covariates[0].Values[0]);
    }

    /// <summary>Excel's day 21,916 is 1 January 1960.</summary>
    [Theory]
    [InlineData(SheetCells.Date, 21_916, 1, 2, "days since"), InlineData(SheetCells.Duration, 1, 1 / 1440.0, 1442, "minutes")]
    [InlineData(SheetCells.Clock, 0.5, 1 / 1440.0, 722, "minutes"), InlineData(SheetCells.Clock, 1, 1 / 1440.0, 1442, "minutes")]
    public void Dates_times_and_durations_are_numbers(string style, double start, double step, double first, string unit)
    {
        var cells = Cells.With(Y, (_, row) => style + Column.Spell(start + row * step));
        var trial = Read(WorkbookFile.Of(new SheetCells("Data", cells))).OrThrow();
        Close.Absolute(first, trial.Outcome[0], 1e-4);
        Close.Absolute(first + 124, trial.Outcome.Max(), 1e-4);
        trial.Notes.Mentions("'y'", unit);
    }

    [Fact]
    public void A_missing_code_in_a_column_of_dates_is_refused_until_it_is_declared()
    {
        var cells = Cells.With(X, (_, row) => SheetCells.Date + (row == 8 ? -99 : 44_000 + row));
        var book = WorkbookFile.Of(Data with { Rows = cells });
        Read(book).Refused(Cause.InvalidData, "row 8", "a plain number here");
        Read(book, Samples.Columns.WithMissing("x=-99")).OrThrow().Notes.Mentions("'x' is missing in 1 row");
    }

    [Fact]
    public void A_number_that_Excel_turned_into_a_date_is_refused() =>
        Read(WorkbookFile.Of(Data with { Rows = Cells.With(X, (cell, row) => row == 8 ? SheetCells.Date + "44225" : cell) }))
            .Refused(Cause.InvalidData, "row 8", "a date here");

    [Fact]
    public void Faults_name_the_sheet_and_the_row() =>
        Read(WorkbookFile.Of(Data with { Rows = Cells.With(Y, (cell, row) => row == 7 ? "tall" : cell) }))
            .Refused(Cause.InvalidData, "sheet 'Data'", "row 7", "'tall'");

    [Fact]
    public void A_sheet_that_claims_billions_of_empty_rows_is_refused()
    {
        // The record of a sheet's extent is its number and length, the first row, and then one past the last.
        var old = File.ReadAllBytes(Repository.Fixture("uneven.xls"));
        var extent = old.AsSpan().LastIndexOf((ReadOnlySpan<byte>)[0, 2, 14, 0, 0, 0, 0, 0]);
        BitConverter.GetBytes(2_000_000_000).CopyTo(old, extent + 8);
        Read(old).Refused(Cause.LimitExceeded, "2,000,000,000 rows", "CSV");
    }

    [Fact]
    public void A_stray_cell_in_the_far_corner_stops_only_its_own_sheet()
    {
        Read(WorkbookFile.Of(Data with { Stray = "XFD1048576" })).Refused(Cause.LimitExceeded, "16,384 columns");
        Read(WorkbookFile.Of(new SheetCells("Notes", [["note"]]) { Stray = "XFD1048576" }, Data)).IsClean();
    }

    [Fact]
    public void A_workbook_without_a_sheet_is_refused() => Read(WorkbookFile.Of()).Refused(Cause.InvalidFile);

    [Fact]
    public void A_file_is_called_damaged_only_when_it_is()
    {
        var old = File.ReadAllBytes(Repository.Fixture("uneven.xls"));
        Read(WorkbookFile.Of(Data)[..900]).Refused(Cause.InvalidFile, "damaged");
        Read(WorkbookFile.Of(Data with { Name = "<" })).Refused(Cause.InvalidFile, "damaged");
        Read(old[..3000]).Refused(Cause.InvalidFile, "damaged");

        // The same container holds Word documents, under another stream's name.
        Encoding.Unicode.GetBytes("WordDocument").CopyTo(old, old.AsSpan().IndexOf(Encoding.Unicode.GetBytes("Workbook")));
        Read(old).Refused(Cause.InvalidFile, "not a workbook");
    }
}
