using System.Globalization;
using Crt.IO;
using static Crt.Tests.Files.Reading;

namespace Crt.Tests.Files;

/// <summary>Conditions on columns with awkward names, and on dates that are not in ISO form.</summary>
public class ConditionTests
{
    private static readonly DateTime[] Days =
        [new(2023, 12, 30), new(2024, 1, 2), new(2024, 2, 1), new(2024, 2, 15), new(2024, 11, 3)];

    [Theory]
    [InlineData("age>65", "age>65=1", 25), InlineData("age>65", "age>65 != 1", 100), InlineData("age>65", "age>65>=3", 50)]
    [InlineData("bmi>=30", "bmi>=30<2", 50), InlineData(">65", ">65=0,1", 50), InlineData("1=yes", "1=yes=1", 25)]
    [InlineData("age>65", "age>65", 59)]
    public void A_column_s_name_may_hold_a_relation(string name, string condition, int rows)
    {
        var cells = Cells.Plus("age", (_, r) => $"{r}").Plus(name, (_, r) => $"{r % 5}");
        Assert.Equal(rows, cells.Read(Samples.Columns.WithWhere(condition)).OrThrow().Individuals);

        using var scratch = new Scratch();
        var list = ClusterFile.Read(scratch.Write("list.csv", Text(cells)), new("age") { Where = [condition] });
        Assert.Equal(rows, list.OrThrow().Clusters.Length);
    }

    [Fact]
    public void A_name_that_fits_no_reading_is_refused() =>
        Cells.Read(Samples.Columns.WithWhere("age>65=1")).Refused(Cause.UnknownName, "no column 'age>65'");

    [Theory]
    [InlineData("dd/MM/yyyy"), InlineData("M/d/yyyy"), InlineData("M/d/yy"), InlineData("d.M.yyyy"), InlineData("yyyy/MM/dd")]
    [InlineData("ddMMMyyyy"), InlineData("dd-MMM-yy"), InlineData("MMMM d, yyyy"), InlineData("dd/MM/yyyy 9:30")]
    [InlineData("M/d/yyyy 2:05:00 P\\M")]
    public void Dates_are_compared_as_the_file_spells_them_or_in_ISO_form(string form)
    {
        string Spelled(int day) => Days[day].ToString(form, CultureInfo.InvariantCulture);
        var cells = Cells.Plus("seen", (_, r) => $"\"{Spelled(r % 5)}\"");
        int Kept(string condition) => cells.Read(Samples.Columns.WithWhere(condition)).OrThrow().Individuals;
        Assert.All([Spelled(2), "2024-02-01"], day =>
            Assert.Equal([75, 50, 25, 100], new[] { "<=", "<", "=", "!=" }.Select(relation => Kept($"seen{relation}{day}"))));
    }

    [Theory]
    [InlineData("seen>=15feb2024", 50), InlineData("seen=15feb2024,02jan2024", 50), InlineData("seen<15/02/2024", 75)]
    [InlineData("seen=2/15/2024", 25)]
    public void Dates_that_Stata_or_Excel_store_as_numbers_are_compared_with_dates_as_they_show_them(string condition, int rows)
    {
        string Since(DateTime origin, int row) => $"{(Days[row % 5] - origin).Days}";
        var stata = new StataFile(StataFile.Cells.Plus("seen", (_, r) => Since(new(1960, 1, 1), r))).Formatted("seen", "%td");
        var excel = WorkbookFile.Of(new SheetCells("Data", Cells.Plus("seen", (_, r) => SheetCells.Date + Since(new(1899, 12, 30), r))));
        Assert.All([stata.Bytes(), excel], file =>
            Assert.Equal(rows, Read(file, Samples.Columns.WithWhere(condition)).OrThrow().Individuals));
    }

    [Fact]
    public void The_order_of_day_and_month_and_the_century_are_never_guessed()
    {
        Result<Trial> Where(string condition, params string[] days) =>
            Cells.Plus("seen", (_, r) => days[r % days.Length]).Read(Samples.Columns.WithWhere(condition));
        Where("seen>=01/02/2024", "01/02/2024", "02/01/2024").Refused(Cause.Ambiguous, "day comes first");
        Where("seen>=01/02/2024", "2024-01-20", "2024-03-01").Refused(Cause.Ambiguous, "day comes first");
        Where("seen>=20/01/2024", "01/02/2024", "02/01/2024").OrThrow().Notes.Mentions("day first", "seen>=2024-01-20");
        Where("seen>=2024-01-01", "01/02/2024", "02/01/2023").OrThrow().Notes.Mentions("the same rows");
        Where("seen>=20/01/2024", "13/02/2024", "02/13/2024").Refused(Cause.InvalidData, "one order");
        Where("seen<1/20/60", "1/20/45", "1/20/70").Refused(Cause.InvalidData, "whole years");
    }
}
