using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using Crt.IO;
using Crt.Tests.Files;

namespace Crt.Tests.CommandLine;

public class AnalyzeTests
{
    private static readonly string[] Analyze = ["analyze", Repository.Fixture("uneven.csv"), .. Samples.Flags];

    [Fact]
    public void JSON_has_the_documented_fields_at_full_precision()
    {
        var json = Shell.Crt([.. Analyze, "--estimator", "all", "--format", "json"]).Json();
        var expected = Samples.Fixture().Analyze(Samples.All).OrThrow().Estimates;
        Assert.Equal((16, 125), ((int)json["clusters"]!, (int)json["individuals"]!));
        Assert.Equal(
            expected.Select(estimate =>
                (Names.Of(estimate.Estimator), estimate.Value, estimate.StandardError, estimate.Interval.High, estimate.PValue)),
            json["results"]!.AsArray().Select(row => (
                row.Text("estimator"),
                (double)row!["estimate"]!, (double)row["se"]!, (double)row["ciHigh"]!, (double)row["pValue"]!)));
        Assert.All(
            ["df", "ciLow", "pvr", "sigma2", "tau2", "icc", "iccLow", "logLik", "boundary", "coefficients", "influence"],
            field => Assert.NotNull(json["results"]![1]![field]));
        Assert.All(["sigma2", "tau2", "icc", "logLik", "boundary"], field =>
            Assert.Null(json["results"]![9]!.AsObject().Single(pair => pair.Key == field).Value));
    }

    [Fact]
    public void Options_reach_the_analysis()
    {
        string[] flags =
        [
            "--estimator", "mixed-ancova2", "--reml", "--pi", "0.4", "--centering", "fixed",
            "--interval", "normal", "--level", "0.9", "--permutations", "99", "--seed", "4",
        ];
        var row = Shell.Crt([.. Analyze, .. flags, "--format", "json"]).Json()["results"]![0];
        var options = new AnalysisOptions
        {
            Reml = true,
            Pi = 0.4,
            Centering = Centering.Fixed,
            Interval = IntervalKind.Normal,
            Level = 0.9,
            Permutations = 99,
            PermutationSeed = 4,
        };
        var expected = Samples.Fixture().Only(Estimator.MixedAncova2, options);
        Assert.Equal(
            [
                expected.Interval.Low,
                expected.Permutation.Value.PValue,
                expected.Permutation.Value.Interval.Low,
                expected.Permutation.Value.Interval.High,
            ],
            new[] { "ciLow", "permutationP", "permutationCiLow", "permutationCiHigh" }.Select(field => row.Get(field)!.Value));

        row = Shell.Crt([.. Analyze, "--estimand", "individual", "--scale", "ratio", "--format", "json"]).Json()["results"]![0];
        Close.Relative(row.Get("treatedMean")!.Value / row.Get("controlMean")!.Value, row.Get("estimate"), 1e-12);
        Close.Relative(Math.Pow(row.Get("estimate")!.Value, 2), row.Get("ciLow") * row.Get("ciHigh"), 1e-12);
        Assert.InRange(row.Get("informativeSizeP")!.Value, 0, 1);
    }

    [Fact]
    public void Standard_input_and_another_locale_give_the_same_output()
    {
        var german = new Dictionary<string, string>
        {
            ["LC_ALL"] = "de_DE.UTF-8",
            ["DOTNET_SYSTEM_GLOBALIZATION_INVARIANT"] = "0",
        };
        var input = File.ReadAllBytes(Analyze[1]);
        var piped = Shell.Run("dotnet", [Shell.CrtDll, "analyze", "-", .. Samples.Flags], environment: german, input: input);
        Assert.Equal(Shell.Crt(Analyze).Text(), piped.Text());
        Assert.Contains("mixed-ancova1", piped.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void The_libraries_do_not_depend_on_the_culture_either()
    {
        string Everything() =>
            ScenarioFile.Write(new TrialDesign(20, 10.5, 0.05, -0.3) { SizeCv = 0.4 }.ToScenario().OrThrow().Definition)
            + string.Concat(Reading.Cells.With(Reading.X, (cell, line) => line == 3 ? "" : cell).Read().OrThrow().Notes)
            + Samples.Fixture().Only(Estimator.MixedAncova1).Value.ToString(CultureInfo.InvariantCulture);
        var (expected, odd) = (Everything(), (CultureInfo)CultureInfo.InvariantCulture.Clone());
        odd.NumberFormat.NumberDecimalSeparator = ",";
        odd.NumberFormat.NumberGroupSeparator = ".";
        odd.NumberFormat.NegativeSign = "\u2212";
        var before = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = odd;
        try
        {
            Assert.Equal(expected, Everything());
        }
        finally
        {
            CultureInfo.CurrentCulture = before;
        }
    }

    [Fact]
    public void By_gives_each_group_a_result_or_a_status()
    {
        using var scratch = new Scratch();
        var lines = new[] { ("=1+1", "uneven"), ("flat", "balanced"), ("third", "boundary") }.SelectMany(group =>
            File.ReadLines(Repository.Fixture(group.Item2 + ".csv"))
                .Skip(1)
                .Select(line => $"{group.Item1},{(group.Item1 == "flat" ? line[..line.LastIndexOf(',')] + ",7" : line)}"));
        var path = scratch.Write("batch.csv", string.Join('\n', lines.Prepend("run,site,arm,x,z,y")));
        string[] command = ["analyze", path, .. Samples.Flags, "--by", "run", "--estimator", "mixed-ancova1,cluster-ancova2"];
        var rows = Shell.Crt([.. command, "--format", "json"]).Json()["results"]!.AsArray();

        Assert.Equal(
            ["=1+1 ok", "=1+1 ok", "flat constant-outcome", "flat constant-outcome", "third ok", "third ok"],
            rows.Select(row => $"{row!["group"]} {row["status"]}"));
        Close.Relative(Samples.Fixture("boundary").Only(Estimator.ClusterAncova2).Value, rows[5].Get("estimate"), 1e-9);
        Assert.Null(rows[2]!["estimate"]);
        var csv = Shell.Crt([.. command, "--format", "csv"]).Text().Split('\n');
        Assert.StartsWith("'=1+1,16,125,mixed-ancova1,", csv[1], StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("table"), InlineData("csv"), InlineData("json"), InlineData("nonsense\e[31m")]
    public void No_escape_code_from_the_data_reaches_the_terminal(string format)
    {
        const string Name = "[red]\e]0;x\a\u009b2J\u202ey";
        var text = Reading.Text(Reading.Cells.With(Reading.Y, (cell, line) => line == 3 ? "" : cell));
        var input = Encoding.UTF8.GetBytes(text.Replace(",y\n", $",{Name}\n", StringComparison.Ordinal));
        var run = Shell.Run(
            "dotnet",
            [Shell.CrtDll, "analyze", "-", "--cluster", "site", "--treatment", "arm", "--outcome", Name, "--format", format],
            input: input);
        Assert.Contains("\\u001B", run.Output + run.Error, StringComparison.Ordinal);
        Assert.DoesNotContain(run.Output + run.Error, letter => letter is '\e' or '\a' or '\u009b' or '\u202e');
    }

    [Theory]
    [InlineData("--estimator mixed-ancova3", "Did you mean 'mixed-ancova1'")]
    [InlineData("--varience cr2", "Did you mean '--variance'"), InlineData("--level 95", "between 0 and 1")]
    [InlineData("--pi NaN", "takes a number"), InlineData("--scale ratio", "--estimand")]
    [InlineData("--strata x", "stratum 'x' varies"), InlineData("--covariates xx", "Did you mean 'x'")]
    [InlineData("--plot a.pdf", ".svg"), InlineData("--threads 0", "at least 1")]
    [InlineData("--covariates nothing --by site --report a.html", "one trial")]
    [InlineData("--outcome x", "more than once")]
    public void Bad_options_exit_with_2(string options, string remedy) =>
        Shell.Crt([.. Analyze, .. options.Split(' ')]).Refused(remedy);

    [Fact]
    public void Help_succeeds_and_missing_arguments_do_not()
    {
        Assert.Contains("--covariates", Shell.Crt("analyze", "--help").Text(), StringComparison.Ordinal);
        Shell.Crt("analyse").Refused("Did you mean 'analyze'");
        Shell.Crt("analyze", Analyze[1]).Refused("--cluster COL is required");
        Shell.Crt(["analyze", "absent.csv", .. Samples.Flags]).Refused("no file 'absent.csv'");
    }

    [SkippableFact]
    public void The_input_is_never_written_over_even_through_a_link()
    {
        Needs.That(!OperatingSystem.IsWindows(), "needs symbolic links");
        using var scratch = new Scratch();
        var input = scratch.Write("trial.svg", File.ReadAllText(Analyze[1]));
        File.CreateSymbolicLink(scratch.At("link.svg"), input);
        Directory.CreateSymbolicLink(scratch.At("here"), scratch.Folder);
        Assert.All(["trial.svg", "link.svg", "here/trial.svg"], path =>
            Shell.Crt(["analyze", input, .. Samples.Flags, "--plot", scratch.At(path)]).Refused("it is the input"));
        Assert.Equal(File.ReadAllText(Analyze[1]), File.ReadAllText(input));
    }

    [Fact]
    public void A_generated_trial_gives_its_replicate_s_saved_result()
    {
        using var scratch = new Scratch();
        Shell.Crt("simulate", "study1-3", "--seed", "9", "--replicates", "70", "--save-replicates", scratch.At("all.csv")).Text();
        var trial = scratch.Write("one.csv", Shell.Crt("generate", "study1-3", "--seed", "9", "--replicate", "66").Text());
        string[] columns = ["--cluster", "cluster", "--treatment", "A", "--outcome", "y", "--covariates", "x"];
        JsonNode? row = Shell.Crt(["analyze", trial, .. columns, "--pi", "0.6", "--format", "json"]).Json()["results"]![0];
        var saved = File.ReadLines(scratch.At("all.csv"))
            .Single(line => line.StartsWith("66,mixed-ancova1,ok,", StringComparison.Ordinal))
            .Split(',');
        Assert.Equal("cluster,A,g,x,y", File.ReadLines(trial).First());
        Close.Relative(double.Parse(saved[3], CultureInfo.InvariantCulture), row.Get("estimate"), 1e-9);
        Close.Relative(double.Parse(saved[4], CultureInfo.InvariantCulture), row.Get("se"), 1e-9);
    }
}
