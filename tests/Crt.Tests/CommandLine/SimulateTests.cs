using System.Diagnostics;
using System.Text.Json.Nodes;
using Crt.IO;

namespace Crt.Tests.CommandLine;

public class SimulateTests
{
    [Fact]
    public void JSON_has_the_documented_fields_and_only_run_varies()
    {
        JsonObject Run(string threads) =>
            Shell.Crt("simulate", "study1-1", "--replicates", "700", "--threads", threads, "--format", "json").Json().AsObject();
        var (one, three) = (Run("1"), Run("3"));
        Assert.Equal(
            ("study1-1", 20, 1, 0.0),
            (one.Text("scenario"), (int)one["clusters"]!, (int)one["seed"]!, (double)one["effect"]!));
        Assert.All(PublishedTables.Measures.Append("power"), name =>
            Assert.True(one["results"]![1].Get(name) is not null && one["results"]![1]!["mcse"].Get(name) > 0));
        Assert.Equal(("simd", 3), (three["run"].Text("backend"), (int)three["run"]!["threads"]!));
        Close.Relative(700 / one["run"].Get("seconds")!.Value, one["run"].Get("replicatesPerSecond"), 1e-12);
        Assert.True(one.Remove("run") && three.Remove("run") && JsonNode.DeepEquals(one, three));
    }

    [Fact]
    public void A_grid_is_one_tidy_table_of_the_single_runs()
    {
        string[] run = ["simulate", "examples/scenarios/schools.toml", "--replicates", "100", "--estimator", "mixed-ancova1"];
        string[] Rows(params string[] options) => Shell.Crt([.. run, "--format", "csv", .. options]).Text().TrimEnd().Split('\n');
        var grid = Rows("--clusters", "20,40", "--set", "icc=0.01,0.05");
        Assert.StartsWith("estimator,clusters,icc,effect,replicates,failed,bias,", grid[0], StringComparison.Ordinal);
        Assert.Equal(
            ["20,0.01", "20,0.05", "40,0.01", "40,0.05"],
            grid.Skip(1).Select(row => string.Join(',', row.Split(',')[1..3])));
        Assert.Equal(Rows("--clusters", "40", "--set", "icc=0.01")[1], grid[3]);
    }

    [Theory]
    [InlineData("simulate study1-4", "Did you mean")]
    [InlineData("simulate study1-1 --set slop=1", "Did you mean 'slope'")]
    [InlineData("simulate study1-1 --set slope", "NAME=VALUE")]
    [InlineData("simulate study1-1 --clusters 2", "No replicate")]
    [InlineData("simulate study1-1 --clusters 1e9", "limit")]
    [InlineData("simulate study1-1 --replicates 0", "at least 1")]
    [InlineData("simulate study1-1 --strata g", "does not randomize within strata")]
    [InlineData("simulate study1-1 --shard 0/3 --out s", "I from 1")]
    [InlineData("generate study1-1 --clusters 10,20", "not a list")]
    [InlineData("power --clusters 20 --icc 0.1 --effect 1", "--cluster-size is required")]
    [InlineData("power study1-1 --icc 0.1", "--icc builds a design")]
    [InlineData("power --clusters 20 --cluster-size 9 --icc 0.1 --effect 0.5 --control-rate 0.7", "between 0 and 1")]
    [InlineData("scenarios study9", "no built-in scenario")]
    public void Bad_commands_exit_with_2(string command, string remedy) => Shell.Crt(command.Split(' ')).Refused(remedy);

    [SkippableFact]
    public void Asking_for_an_absent_GPU_is_an_error_and_no_fallback()
    {
        var devices = Shell.Crt("devices", "--format", "json").Json()["results"]!.AsArray();
        Skip.If(devices.Any(device => device.Text("backend") == "gpu" && (bool)device!["usable"]!), "this machine has a GPU");
        Shell.Crt("simulate", "study1-1", "--backend", "gpu").Refused("No CUDA or OpenCL GPU");
        Shell.Crt("devices", "--check").Refused("No CUDA or OpenCL GPU");
        var emulated = Shell.Crt("simulate", "study1-1", "--backend", "ilgpu-cpu", "--replicates", "9", "--format", "json");
        Assert.Equal("ilgpu-cpu", emulated.Json()["run"].Text("backend"));
    }

    [Fact]
    public void A_small_job_loads_neither_ILGPU_nor_the_drawing_libraries()
    {
        using var scratch = new Scratch();
        static bool IsHeavy(string path) =>
            path.Contains("ILGPU", StringComparison.Ordinal) || path.Contains("ScottPlot", StringComparison.Ordinal);
        foreach (var file in Directory.GetFiles(AppContext.BaseDirectory).Where(path => !IsHeavy(path)))
        {
            File.Copy(file, scratch.At(Path.GetFileName(file)));
        }

        Assert.Contains(
            "mixed-ancova2",
            Shell.Run("dotnet", [scratch.At("crt.dll"), "simulate", "study1-1", "--replicates", "100"]).Text(),
            StringComparison.Ordinal);
        Assert.NotEqual(0, Shell.Run("dotnet", [scratch.At("crt.dll"), "devices"]).ExitCode);
    }

    [SkippableFact]
    public void An_interrupted_run_exits_with_130_and_leaves_no_file()
    {
        var sh = Needs.Program("sh");
        using var scratch = new Scratch();
        string[] endless = ["simulate", "study1-1", "--replicates", "1e9", "--threads", "1"];
        var start = new ProcessStartInfo("dotnet", [Shell.CrtDll, .. endless, "--save-replicates", scratch.At("r.csv")])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        using var process = Process.Start(start)!;
        try
        {
            Assert.True(SpinWait.SpinUntil(() => Directory.GetFiles(scratch.Folder).Length > 0, TimeSpan.FromMinutes(1)));

            // A job started in the background inherits an ignored SIGINT, so SIGTERM, which takes the same path, is sent.
            Shell.Run(sh, ["-c", $"kill -TERM {process.Id}"]).Text();
            Assert.Equal(("", "Interrupted.\n"), (process.StandardOutput.ReadToEnd(), process.StandardError.ReadToEnd()));
            process.WaitForExit();
            Assert.Equal(130, process.ExitCode);
            Assert.Empty(Directory.GetFiles(scratch.Folder));
        }
        finally
        {
            process.Kill();
        }
    }

    [Fact]
    public void Reproduce_differs_from_the_paper_only_where_it_says_why()
    {
        var cells = Shell.Crt("reproduce", "--format", "json").Json()["results"]!.AsArray().ToLookup(cell => cell.Text("status"));
        Assert.Equal((0, 12, 234), (cells["differs"].Count(), cells["known-difference"].Count(), cells["agrees"].Count()));
        Assert.All(cells["known-difference"], cell =>
            Close.Absolute(cell.Get("expected")!.Value, cell.Get("computed")!.Value, 0.02));
        Assert.Equal(126, cells["not-published"].Count(cell => cell.Text("method") == "REML"));
    }

    [Fact]
    public void A_known_difference_that_comes_out_otherwise_is_unexplained()
    {
        // Twice the sandwich's SE in the first block, where ANCOVA2's is a known difference.
        var runs = Reproduction.Runs(new() { Replicates = 200 }).Select(run => run.Complete(_ => { }, default)).ToArray();
        var doubled = runs[0].Results.Select(result =>
            result with { MeanRobustSe = new Measure(2 * result.MeanRobustSe.Value.Value, 0.01) });
        runs[0] = new Simulation(runs[0].Scenario, runs[0].Options, runs[0].Effect, [.. doubled]);
        var cell = Reproduction.Of(runs, []).Document["results"]!.AsArray().First(cell => cell.Get("expected") is not null);
        Assert.Equal(("differs", ""), (cell.Text("status"), cell.Text("explanation")));
    }

    [Fact]
    public void Compare_ranks_each_of_the_first_study_s_winners_first()
    {
        var winners = new[] { ("study1-1", "mixed-unadjusted"), ("study1-2", "mixed-ancova1"), ("study1-3", "mixed-ancova2") };
        string[] options = ["--estimator", "mixed-ancova2,mixed-ancova1,mixed-unadjusted", "--draw", "2e5", "--format", "json"];
        foreach (var (scenario, winner) in winners)
        {
            Assert.Equal(winner, Shell.Crt(["compare", scenario, .. options]).Json()["results"]![0].Text("estimator"));
        }
    }

    [Fact]
    public void Power_from_numbers_equals_power_from_the_scenario_that_they_print()
    {
        using var scratch = new Scratch();
        string[] design =
        [
            "power", "--clusters", "16", "--cluster-size", "12", "--size-cv", "0.4", "--icc", "0.05", "--effect", "-0.1",
            "--control-rate", "0.3", "--r2-individual", "0.2", "--r2-cluster", "0.3", "--pi", "0.25", "--dropout", "0.1",
        ];
        var file = scratch.Write("design.toml", Shell.Crt([.. design, "--print-scenario"]).Text());
        static (double?, double?)[] Rates(string[] command)
        {
            var rows = Shell.Crt([.. command, "--replicates", "500", "--format", "json"]).Json()["results"]!.AsArray();
            return [.. rows.Select(row => (row.Get("power"), row.Get("typeOneError")))];
        }

        Assert.Equal(Rates(design), Rates(["power", file]));
        Assert.All(Rates(design), rates => Assert.True(rates.Item1 > rates.Item2));
    }

    [Fact]
    public void Power_solves_over_a_grid_and_says_where_nothing_is_enough()
    {
        var json = Shell.Crt(
            "power", "--clusters", "8,40", "--icc", "0.1", "--effect", "0.4", "--solve", "cluster-size", "--target", "0.8",
            "--replicates", "2000", "--estimator", "mixed-unadjusted", "--format", "json").Json();
        Assert.Equal(
            [(false, null), (true, 10)],
            json["results"]!.AsArray().Select(row =>
                ((bool)row!["reached"]!, row.Get("clusterSize") is >= 9 and <= 11 ? 10 : (int?)row["clusterSize"])));
        json["notes"]!.AsArray().Select(note => (string)note!).Mentions("No cluster size");
    }

    [Fact]
    public void A_pilot_names_the_most_precise_estimator()
    {
        var json = Pilot("--clusters", "40");
        Assert.Equal(10, json["results"]!.AsArray().Count);
        Assert.Equal(json["results"]!.AsArray().MinBy(row => row.Get("empiricalSe")).Text("estimator"), json.Text("mostPrecise"));
    }

    [Fact]
    public void A_pilot_names_the_most_precise_estimator_of_each_design_in_a_grid()
    {
        var json = Pilot("--clusters", "20,60");
        var note = Assert.Single(json["notes"]!.AsArray().Select(note => (string)note!), note => note.Contains("most precise"));
        Assert.Equal(
            json["results"]!.AsArray()
                .GroupBy(row => row.Get("clusters"), (_, rows) => rows.MinBy(row => row.Get("empiricalSe")).Text("estimator"))
                .Distinct(),
            note.Split(' ', ',').Where(word => word.Contains('-')));
    }

    [Fact]
    public void A_pilot_search_names_the_estimator_that_needs_the_fewest_clusters()
    {
        var json = Pilot("--target", "0.8", "--solve", "clusters");
        var fewest = json["results"]!.AsArray().MinBy(row => (row.Get("clusters"), row.Get("empiricalSe"))).Text("estimator");
        json["notes"]!.AsArray().Select(note => (string)note!)
            .Mentions($"{fewest} reaches the target with the smallest number of clusters");
        Assert.Null(json["mostPrecise"]);
    }

    private static JsonNode Pilot(params string[] design)
    {
        string[] pilot = ["--pilot", Repository.Fixture("uneven.csv"), .. Samples.Flags];
        return Shell.Crt(["power", .. pilot, "--effect", "1", .. design, "--replicates", "1000", "--format", "json"]).Json();
    }
}
