using System.Text.Json.Nodes;

namespace Crt.Tests.CommandLine;

/// <summary>Warnings come first and are marked, and what several analyses share is said once.</summary>
public sealed class NoteOutputTests : IDisposable
{
    private const string Roles = "--cluster site --treatment arm --variance cr2";

    private readonly Scratch scratch = new();

    /// <summary>Outcome yK lacks its first K control rows.</summary>
    private static string[][] Cells =>
    [
        ["wave", "site", "arm", "y0", "y1", "y2", "y3"],
        .. from site in Enumerable.Range(0, 36)
           from row in Enumerable.Range(8 * site, 8)
           let wave = site < 18 ? "early" : "late"
           let outcomes = Enumerable.Range(0, 4).Select(k => row < k ? "" : $"{(site * site % 7) + (row * (row + k) % 13)}")
           select (string[])[wave, $"s{site}", $"{site % 2}", .. outcomes],
    ];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Every_format_puts_a_warning_first_and_marks_it()
    {
        var file = scratch.Write("trial.csv", Files.Reading.Text(Cells));
        string[] command = ["analyze", file, .. $"{Roles} --outcome y1 --level 0.05".Split(' ')];
        var document = Shell.Crt([.. command, "--format", "json"]).Json();
        var details = document["noteDetails"]!.AsArray();
        Assert.Equal(["low-level", "missing-outcome"], details.Select(note => note.Text("code")));
        Assert.Equal(["warning", "info"], details.Select(note => note.Text("severity")));
        var texts = details.Select(note => note.Text("text")).ToArray();
        Assert.Equal(texts, document["notes"]!.AsArray().GetValues<string>());

        var printed = Shell.Crt([.. command, "--report", scratch.At("report.html")]).Text();
        Assert.EndsWith($"\nNotes\n- Warning: {texts[0]}\n- {texts[1]}\n", printed, StringComparison.Ordinal);
        var said = Shell.Crt([.. command, "--format", "csv"]).Error.ReplaceLineEndings("\n");
        Assert.Equal($"warning: {texts[0]}\nnote: {texts[1]}\n", said);
        Assert.Matches(
            "(?s)<h2>Warnings</h2>\n<ul[^>]*><li>The level of 0.05.*<figure>.*<h2>Notes</h2>\n<ul[^>]*><li>Dropped 1 row",
            File.ReadAllText(scratch.At("report.html")));
    }

    [Fact]
    public void Outcomes_whose_notes_differ_only_in_figures_share_one()
    {
        Assert.Equal(
            "Outcomes 'y1', 'y2', 'y3': Rows without an outcome were dropped: 1 (1 control, 0 treated) for 'y1'; "
                + "2 (2 control, 0 treated) for 'y2'; 3 (3 control, 0 treated) for 'y3'.",
            Assert.Single(Notes("--outcome y0,y1,y2,y3")).Text);
        Assert.Equal(["missing-outcome", "missing-outcome"], Notes("--outcome y1,y2").Select(note => note.Code));
    }

    [Fact]
    public void A_note_of_several_groups_and_outcomes_is_given_once()
    {
        var notes = Notes("--outcome y0,y1 --by wave --level 0.05");
        string Of(string code) => Assert.Single(notes, note => note.Code == code).Text;
        Assert.StartsWith("Every group, every outcome: ", Of("low-level"), StringComparison.Ordinal);
        Assert.StartsWith("Group 'early', outcome 'y1': ", Of("missing-outcome"), StringComparison.Ordinal);
    }

    [Fact]
    public void A_shared_note_claims_no_combination_that_lacks_it()
    {
        // A row lacks x in each wave. It has y0 only in the early one, and y1 only in the late one.
        string[][] cells =
        [
            ["wave", "site", "arm", "x", "y0", "y1"],
            .. Cells[1..].Select((row, r) => (string[])[.. row[..3], r % 8 < 4 ? "a" : "b", $"{r * r % 13}", $"{r * r % 11}"]),
            ["early", "s0", "0", "", "1", ""],
            ["late", "s18", "0", "", "", "1"],
        ];
        var shown = AnalyzeRun.Of(cells, $"{Roles} --outcome y0,y1 --covariates x --by wave").OrThrow().Shown;
        Assert.StartsWith(
            "Group 'early', outcome 'y0'; group 'late', outcome 'y1': Covariate 'x' is missing in 1 row",
            Assert.Single(shown.NoteDetails, note => note.Code == "filled-with-level").Text,
            StringComparison.Ordinal);
    }

    [Fact]
    public void Many_notes_of_one_code_do_not_push_another_out_of_those_printed()
    {
        // Each group lacks another number of outcomes, and only the last lacks a covariate.
        string[][] cells =
        [
            ["trial", "site", "arm", "x", "y"],
            .. from trial in Enumerable.Range(1, 30)
               from row in Enumerable.Range(0, 400)
               let x = trial == 30 && row == 399 ? "" : $"{row % 7}"
               select new[] { $"t{trial}", $"s{row % 20}", $"{row % 2}", x, row < trial ? "" : $"{row * row % 13}" },
        ];
        var shown = AnalyzeRun.Of(cells, $"{Roles} --outcome y --covariates x --by trial").OrThrow().Shown;
        Assert.Equal(30, shown.NoteDetails.Count(note => note.Code == "missing-outcome"));
        Assert.Contains(shown.NoteDetails.Take(Presentation.MostNotes), note => note.Code == "filled-with-mean");
    }

    [Theory]
    [InlineData("simulate study1-1 --replicates 20 --level 0.05")]
    [InlineData("power --clusters 10 --cluster-size 5 --icc 0.1 --effect 0 --replicates 20")]
    [InlineData("devices")]
    public void Other_commands_detail_their_notes_too(string command)
    {
        JsonNode document = Shell.Crt([.. command.Split(' '), "--format", "json"]).Json();
        var details = document["noteDetails"]!.AsArray();
        Assert.Equal("warning", details[0].Text("severity"));
        Assert.Equal(document["notes"]!.AsArray().GetValues<string>(), details.Select(note => note.Text("text")));
    }

    private static IReadOnlyList<Note> Notes(string options) => AnalyzeRun.Of(Cells, $"{Roles} {options}").OrThrow().Shown.NoteDetails;
}
