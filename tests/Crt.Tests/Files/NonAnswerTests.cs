using Crt.IO;
using static Crt.Tests.Files.Reading;

namespace Crt.Tests.Files;

/// <summary>A labelled non-answer, in each role that a column can have.</summary>
public sealed class NonAnswerTests : IDisposable
{
    private const string Roles = "--cluster site --treatment arm --outcome y";

    private static readonly (int, string)[] Sexes = [(1, "Female"), (2, "Male"), (9, "Refused")];

    private readonly Scratch scratch = new();

    private static string[][] WithSex => StataFile.Cells.Plus("sex", (_, r) => r % 5 == 0 ? "9" : $"{r % 2 + 1}");

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("--family poisson --exposure n", "n"), InlineData("--family binomial --trials n", "n")]
    [InlineData("--family poisson --exposure n", "y"), InlineData("--family binomial --trials n", "y")]
    public void In_events_trials_or_exposure_it_is_refused_until_declared_missing(string model, string column)
    {
        var cells = StataFile.Cells.With(Y, (_, line) => $"{line % 5}").Plus("n", (_, r) => $"{4 + r % 3}");
        var place = Array.IndexOf(cells[0], column);
        var code = column == "n" ? 5 : 2;
        var file = new StataFile(cells).Labelled(column, (code, "Don't know")).Bytes();
        AnalyzeRun.Of(file, $"{Roles} {model}")
            .Refused(Cause.Ambiguous, $"'{column}' holds 'Don't know' ({code})", $"--missing {column}={code}");

        var declared = AnalyzeRun.Of(file, $"{Roles} {model} --missing {column}={code}").OrThrow();
        var without = AnalyzeRun.Of([.. cells.Where(row => row[place] != $"{code}")], $"{Roles} {model}").OrThrow();
        Close.Relative(without.Rows[0].Get("pValue")!.Value, declared.Rows[0].Get("pValue"), 1e-6);
        declared.Shown.Notes.Mentions($"Dropped {cells.Count(row => row[place] == $"{code}")} rows");
    }

    [Fact]
    public void In_a_subgroup_it_stays_a_level_until_the_note_s_advice_is_taken()
    {
        const string Options = $"{Roles} --subgroup sex";
        var file = new StataFile(WithSex).Labelled("sex", Sexes).Bytes();
        var kept = AnalyzeRun.Of(file, Options).OrThrow();
        Assert.Equal(3, kept.Rows[0]["subgroups"]!.AsArray().Count);
        kept.Shown.Notes.Mentions("test of interaction", "--missing sex=Refused");

        var advised = AnalyzeRun.Of(file, $"{Options} --missing sex=Refused").OrThrow();
        var blank = AnalyzeRun.Of(WithSex.With(5, (cell, _) => cell == "9" ? "" : cell), Options).OrThrow();
        Assert.Equal(blank.Rows[0].Get("interactionP"), advised.Rows[0].Get("interactionP"));

        var columns = Samples.Columns with { Subgroup = "sex" };
        WithSex.With(5, (cell, _) => cell == "9" ? "Refused" : cell).Read(columns).OrThrow()
            .Notes.Mentions("test of interaction", "--missing sex=Refused");
    }

    [Fact]
    public void Groups_keep_their_codes_and_notes_give_the_labels()
    {
        var run = AnalyzeRun.Of(new StataFile(WithSex).Labelled("sex", Sexes).Bytes(), $"{Roles} --by sex").OrThrow();
        Assert.Equal(["9", "2", "1"], run.Rows.Select(row => row.Text("group")));
        run.Shown.Notes.Mentions("'Female' (1), 'Male' (2), 'Refused' (9)");
        run.Shown.Notes.Mentions("'Refused' (9) in 25 rows", "a group like any other", "--where 'sex!=9'");
    }

    [Theory]
    [InlineData("site", "--cluster site", "cluster id"), InlineData("region", "--strata region", "stratum")]
    [InlineData("id", "--person id --time wave --at 1", "person")]
    [InlineData("wave", "--person id --time wave --at 1", "time")]
    [InlineData("wave", "--covariates wave", "category"), InlineData("id", "--covariates id --categorical id", "category")]
    public void Elsewhere_a_note_names_it(string column, string options, string role)
    {
        var cells = StataFile.Cells
            .Plus("region", (row, _) => row[Site].Length == 1 ? "1" : "2")
            .Plus("id", (_, r) => role == "category" ? $"{r % 3}" : $"{r}")
            .Plus("wave", (_, r) => r == 7 ? "2" : "1");
        var file = new StataFile(cells).Labelled(column, (1, "First"), (2, "Unknown")).Bytes();
        AnalyzeRun.Of(file, column == "site" ? Roles : $"{Roles} {options}").OrThrow()
            .Shown.Notes.Mentions($"'{column}' holds 'Unknown' (2)", $"a {role}");
    }

    [Fact]
    public void Clusters_to_randomize_keep_their_codes_and_notes_give_every_label()
    {
        string[][] cells =
            [["site", "region", "size"], .. Enumerable.Range(1, 12).Select(i => new[] { $"{i}", $"{i % 2}", $"{10 * i}" })];
        var file = new StataFile(cells)
            .Labelled("site", [.. Enumerable.Range(1, 12).Select(i => (i, $"Clinic {i}"))])
            .Labelled("region", (0, "Urban"), (1, "Rural"))
            .Labelled("size", (90, "Not known"));
        File.WriteAllBytes(scratch.At("sites.dta"), file.Bytes());
        var columns = new ClusterColumns("site") { Strata = "region" };
        var labelled = ClusterFile.Read(scratch.At("sites.dta"), columns).OrThrow();
        var bare = ClusterFile.Read(scratch.Write("sites.csv", Text(cells)), columns).OrThrow();
        Assert.Equal(bare, labelled with { Notes = [] });
        labelled.Notes.Mentions("'Clinic 1' (1)", "'Clinic 12' (12)");
        labelled.Notes.Mentions("'Urban' (0), 'Rural' (1)");
        ClusterFile.Read(scratch.At("sites.dta"), columns with { Balance = ["size"] })
            .Refused(Cause.InvalidData, "observation 9", "'Not known' (90)");
    }
}
