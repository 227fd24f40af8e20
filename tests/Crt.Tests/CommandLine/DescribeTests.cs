using System.Text;
using System.Text.Json.Nodes;
using Crt.IO;
using Crt.Tests.Files;

namespace Crt.Tests.CommandLine;

public class DescribeTests
{
    [Fact]
    public void Text_gives_each_column_s_type_range_and_missing_count()
    {
        var text = "A title\n\nid;town;weight;cost;seen;note;nothing\n"
            + "1;Accra;61,5;1.200;2021-03-01;7;\n2;Lomé;NA;3.400;2020-12-31;late;\n3;Accra;70;15;;Inf;\n";
        Assert.Equal(
            [
                "id number 0 1 3", "town text 0  ", "weight number 1 61.5 70", "cost number 0 15 3400",
                "seen date 1 2020-12-31 2021-03-01", "note mixed 0 7 ", "nothing empty 3  ",
            ],
            Describe(Encoding.UTF8.GetBytes(text), "--decimal", "comma")["results"]!.AsArray()
                .Select(row => $"{row!["column"]} {row["type"]} {row["missing"]} {row["min"]} {row["max"]}"));
    }

    [Fact]
    public void Amounts_are_numbers_with_a_unit_and_likely_codes_get_a_note()
    {
        var text = "share,cost,band,mixed,score\n31.2%,\"$1,200\",0%,$1,1\n5%,$30,1-9%,£2,-99\n60%,-$4,10%,$3,3\n7%,$0,0%,$4,-88\n";
        var json = Describe(Encoding.UTF8.GetBytes(text));
        Assert.Equal(
            ["number % 5 60", "number $ -4 1200", "text   ", "mixed  1 4", "number  -99 3"],
            json["results"]!.AsArray().Select(row => $"{row!["type"]} {row["unit"]} {row["min"]} {row["max"]}"));
        Assert.Contains("--missing score=-99,-88", $"{Assert.Single(json["notes"]!.AsArray())}", StringComparison.Ordinal);
    }

    [Fact]
    public void A_Stata_file_gives_its_labels()
    {
        var file = new StataFile(StataFile.Cells)
            .Labelled("arm", (0, "Control"), (1, "Intervention"))
            .Labelled("y", (2_147_483_622, "Refused"));
        var table = Shell.Run("dotnet", [Shell.CrtDll, "describe", "-"], input: file.Bytes()).Text();
        Assert.Matches(@"arm +labelled +0 +2 +0 to 1 +About arm +0 = Control; 1 = Intervention", table);
        Assert.All(["125 rows of 5 columns", ".a = Refused"], part => Assert.Contains(part, table, StringComparison.Ordinal));
    }

    [Fact]
    public void A_workbook_gives_its_sheets_and_a_hidden_one_s_columns_only_by_name()
    {
        SheetCells data = new("Data", [["site", "arm", "Before", "", "y"], ["", "", "x", "z"], .. Reading.Cells[1..]])
        {
            Merges = ["C1:D1"],
        };
        var book = WorkbookFile.Of(data, new("Old", [["was"], ["1"]]) { State = "hidden" }, new("Empty", []));
        var json = Describe(book);
        Assert.Equal(
            ["Data false 125", "Old true ", "Empty false 0"],
            json["sheets"]!.AsArray().Select(sheet => $"{sheet!["name"]} {sheet["hidden"]} {sheet["rows"]}"));
        Assert.Equal(Reading.Cells[0], json["results"]!.AsArray().Select(row => row.Text("column")));
        Assert.Equal("was", Describe(book, "--sheet", "old")["results"]!.AsArray().Single().Text("column"));
    }

    private static JsonNode Describe(byte[] file, params string[] options) =>
        Shell.Run("dotnet", [Shell.CrtDll, "describe", "-", "--format", "json", .. options], input: file).Json();
}
