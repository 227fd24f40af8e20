using System.Security.Cryptography;
using System.Text.Json.Nodes;
using Crt.IO;
using Crt.Tests.Files;

namespace Crt.Tests.CommandLine;

public sealed class ReadingTests : IDisposable
{
    private const string Recipe = "--cluster STUDYGROUP --treatment CONDITION --treated 1 --outcome SCWM_CWH --covariates RMZFN "
        + "--where EMPLOYEE=1 --person ADMINLINK --time WAVE --at 2 --baseline 1 --missing=-8";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Holm_s_adjustment_is_that_of_R()
    {
        // p.adjust(c(0.04, 0.01, 0.03, 0.6, 0.01, 0.7), "holm")
        double[] expected = [0.12, 0.06, 0.12, 1, 0.06, 1];
        Assert.Equal(expected, Holm.Adjust([0.04, 0.01, 0.03, 0.6, 0.01, 0.7]).OrThrow().Select(p => Math.Round(p, 12)));
        Holm.Adjust([0.1, double.NaN]).Refused(Cause.InvalidData, "P-value 2");
    }

    [Fact]
    public void The_WFHS_recipe_gives_the_analysis_of_the_extract()
    {
        var (path, extract) = Study();
        var json =
            Shell.Crt(["analyze", path, .. Recipe.Split(' '), "--format", "json", "--report", scratch.At("a.html")]).Json();
        var expected = extract.Analyze(AnalysisOptions.Default);
        Close.Relative(expected.Estimates[0].Value, json["results"]![0].Get("estimate"), 1e-9);
        Close.Relative(expected.Estimates[0].StandardError, json["results"]![0].Get("se"), 1e-9);
        Assert.Equal(expected.Trial.TreatedLosses.MissingOutcome, json["losses"]!["treated"].Get("missingOutcome"));
        string[] parts =
        [
            "Rows removed by EMPLOYEE=1", $"People</td><td>{extract.Outcome.Length}<",
            "no row at WAVE 2 counted as lost", "SCWM_CWH at WAVE 1, RMZFN",
        ];
        Assert.All(parts, part => Assert.Contains(part, File.ReadAllText(scratch.At("a.html")), StringComparison.Ordinal));
    }

    [Fact]
    public void A_pilot_takes_the_same_steps()
    {
        string[] power = ["--clusters", "20", "--effect", "0.3", "--replicates", "20", "--format", "json"];
        var notes = Shell.Crt(["power", "--pilot", Study().Path, .. Recipe.Split(' '), .. power]).Json()["notes"]!.AsArray();
        Assert.All(["EMPLOYEE=1' removed", "no row at WAVE 2"], part => notes.Select(note => $"{note}").Mentions(part));
    }

    [Fact]
    public void Several_outcomes_share_a_table_and_a_report_with_Holm_s_adjustment()
    {
        var cells = Reading.Cells.With(Reading.X, (cell, line) => line < 12 ? "" : cell).With(Reading.Z, (_, _) => "1");
        var path = scratch.Write("a.csv", Reading.Text(cells));
        string[] command = ["analyze", path, "--cluster", "site", "--treatment", "arm", "--outcome", "y,x,z"];
        var rows = Shell.Crt([.. command, "--format", "json"]).Json()["results"]!.AsArray();
        Assert.Equal(
            ["y 125 ok", "x 115 ok", "z  constant-outcome"],
            rows.Select(row => $"{row!["outcome"]} {row["individuals"]} {row["status"]}"));
        var alone = cells.Read(new TrialColumns("site", "arm", "x")).OrThrow().Only(Estimator.MixedAncova1);
        Close.Relative(alone.PValue, rows[1].Get("pValue"), 1e-9);
        Assert.All(new Func<JsonNode?, JsonNode?>[] { row => row, row => row!["recommended"] }, part =>
        {
            var ordered = rows.Take(2).Select(part).OrderBy(row => row.Get("pValue")).ToArray();
            Close.Relative(Math.Min(1, 3 * ordered[0].Get("pValue")!.Value), ordered[0].Get("pHolm"), 1e-12);
        });

        Assert.Matches(@"Outcome +Estimator .* p +Holm p", Shell.Crt([.. command, "--report", scratch.At("a.html")]).Text());
        Assert.All(["Participants: y", "Participants: x", "Holm&#39;s method", "&#39;z&#39; is constant"], part =>
            Assert.Contains(part, File.ReadAllText(scratch.At("a.html")), StringComparison.Ordinal));
    }

    [Fact]
    public void The_steps_work_within_each_group()
    {
        var people = Reading.Cells[1..].Index();
        static string Outcomes(string[] row, char time) =>
            time == '0' ? $"{row[Reading.X]},{row[Reading.Y]}" : $"{row[Reading.Y]},{row[Reading.X]}";
        var rows = "ab".SelectMany(run => people.SelectMany(person => "01".Select(time =>
            $"{run},{person.Item[Reading.Site]},{person.Index},{time},{Outcomes(person.Item, time)}")));
        var arms = scratch.Write("arms.csv", Reading.Text(Reading.Cells.Select(row => row[..2]).DistinctBy(row => row[0])));
        var options = "--cluster site --treatment arm --outcome y,w --by run --person id --time t --at 1 --baseline 0 "
            + "--where t<2 --on site --format json";
        var path = scratch.Write("long.csv", string.Join('\n', rows.Prepend("run,site,id,t,y,w")));
        var results = Shell.Crt(["analyze", path, "--join", arms, .. options.Split(' ')]).Json()["results"]!.AsArray();

        Assert.Equal(["a y", "a w", "b y", "b w"], results.Select(row => $"{row!["group"]} {row["outcome"]}"));
        var expected = Reading.Cells.Read(Samples.Columns.WithCovariates("x")).OrThrow().Only(Estimator.MixedAncova1);
        Close.Relative(expected.Value, results[2].Get("estimate"), 1e-9);
        Close.Relative(Math.Min(1, 2 * results.Min(row => row.Get("pValue"))!.Value), results.Min(row => row.Get("pHolm")), 1e-9);
    }

    [Fact]
    public void A_joined_sheet_is_named_in_the_report_and_a_joined_file_is_never_written_over()
    {
        string[][] arms = [.. Reading.Cells.Select(row => row[..2]).DistinctBy(row => row[0])];
        var book = WorkbookFile.Of(new("Draft", arms[..5]), new("List #2", arms));
        File.WriteAllBytes(scratch.At("arms.svg"), book);
        var path = scratch.Write("a.csv", Reading.Text(Reading.Cells.Select(row => row.Where((_, c) => c != Reading.Arm))));
        string[] command = ["analyze", path, .. Samples.Flags, "--on", "site", "--join"];

        Shell.Crt([.. command, scratch.At("arms.svg")]).Refused("More than one sheet", "arms.svg#NAME");
        Shell.Crt([.. command, scratch.At("arms.svg#List #2"), "--plot", scratch.At("arms.svg")]).Refused("it is the input");
        Shell.Crt([.. command, scratch.At("arms.svg#List #2"), "--report", scratch.At("a.html")]).Text();
        Assert.All([Convert.ToHexStringLower(SHA256.HashData(book)), "was joined on site", "Rows without a match"], part =>
            Assert.Contains(part, File.ReadAllText(scratch.At("a.html")), StringComparison.Ordinal));
    }

    [SkippableTheory]
    [InlineData("yes1-no2-dk3.dta", "", "y=Don't know", 0.410), InlineData("arm-labels-reversed.dta", "", "", -2.590)]
    [InlineData("labels-one-unlabelled.dta", "edu", "", 2.627), InlineData("merged-covariate.xlsx", "x", "", 2.563)]
    [InlineData("plain.xlsx", "date", "", 2.619), InlineData("duration.xlsx", "", "", 2.590)]
    [InlineData("strict.xlsx", "x", "", 2.566), InlineData("two-row.xlsx", "x", "", 2.566)]
    [InlineData("missing-code.csv", "z", "z=99", -0.309), InlineData("z-first-row.csv", "z", "", 0.127)]
    public void Files_that_other_programs_wrote_give_lme4_s_estimate(
        string name, string covariate, string missing, double expected)
    {
        var columns = name.EndsWith(".csv", StringComparison.Ordinal)
            ? new TrialColumns("g", "A", "y")
            : new TrialColumns("cl", "arm", "y");
        columns = columns.WithCovariates(CommaList.Split(covariate)).WithMissing(missing);
        var trial = TrialFile.Read(Needs.Shared("cases/files/" + name), columns);
        Close.Absolute(expected, trial.OrThrow().Only(Estimator.MixedAncova1).Value, 0.0005);
    }

    /// <summary>A simulated file in the shape of the public one, with managers, four waves and gaps; and its extract.</summary>
    private (string Path, TrialData Extract) Study()
    {
        var random = new Random(5);
        double? Answer() => random.Next(12) switch { 0 => (double?)null, 1 => -8, _ => random.Next(8, 41) / 8.0 };
        var people = Enumerable.Range(0, 300).Select(id => new
        {
            Id = id,
            Group = id % 20,
            Employee = id % 11 == 0 ? 0 : 1,
            Job = id % 3 % 2,
            Scores = Enumerable.Range(0, 4).Select(_ => Answer()).ToArray(),
        }).Where(person => person.Scores.Any(score => score is not null)).ToArray();
        var rows =
            from person in people
            from wave in person.Scores.Index()
            where wave.Item is not null
            let job = wave.Index == 0 ? person.Job : -8
            let condition = person.Group % 2 + 1
            let numbers = new[] { person.Id, wave.Index + 1, person.Employee, person.Group, condition, job, wave.Item!.Value }
            select numbers.Select(Column.Spell).ToArray();
        string[] header = ["ADMINLINK", "WAVE", "EMPLOYEE", "STUDYGROUP", "CONDITION", "RMZFN", "SCWM_CWH"];
        var file = new StataFile([header, .. rows]).Labelled("SCWM_CWH", (-8, "Don't know"));
        File.WriteAllBytes(scratch.At("study.dta"), file.Bytes());

        static double Known(double? score) => score is > 0 ? score.Value : double.NaN;
        var employees = Array.FindAll(people, person => person.Employee == 1);
        var outcome = employees.Select(one => Known(one.Scores[1]));
        var extract = TrialData.Of(employees.Select(one => $"{one.Group}"), employees.Select(one => one.Group % 2 == 0), outcome)
            .WithCovariate("before", employees.Select(one => Known(one.Scores[0])))
            .WithCovariate("job", employees.Select(one => one.Scores[0] is null ? double.NaN : one.Job));
        return (scratch.At("study.dta"), extract);
    }
}
