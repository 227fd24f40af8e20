using Crt.IO;

namespace Crt.Tests.CommandLine;

public class PowerCommandTests
{
    private const string Design = "power --cluster-size 20 --icc 0.1 --estimator mixed-unadjusted --replicates 1000";

    [Fact]
    public void An_impossible_design_gets_its_reason_and_the_grid_goes_on()
    {
        var json = Run($"{Design} --clusters 2,12 --control-rate 0.3 --effect 0.2,0.9 --format json").Json();
        var rows = json["results"]!.AsArray();
        Assert.Equal(
            [(2, 0.2, false), (2, 0.9, false), (12, 0.2, true), (12, 0.9, false)],
            rows.Select(row => ((int)row!["clusters"]!, (double)row["effect"]!, row.Get("power") > 0)));
        Assert.Contains("between 0 and 1", rows[3].Text("error"), StringComparison.Ordinal);
        json["notes"]!.AsArray().Select(note => (string)note!).Mentions("no answer for 2 clusters, effect 0.2");
        Run($"{Design} --clusters 12,20 --control-rate 0.3 --effect 0.9").Refused("between 0 and 1");
    }

    [Fact]
    public void Clusters_are_given_in_total_and_by_arm_with_cr2_beside_the_default()
    {
        var text = Run($"{Design} --clusters 12 --pi 0.25 --effect 0.5").Text();
        Assert.All(
            ["12 clusters in total (3 treated, 9 control)", "With the recommended variance, cr2", "too high"],
            words => Assert.Contains(words, text, StringComparison.Ordinal));
        var row = Run($"{Design} --pi 0.25 --effect 0.5 --solve clusters --variance robust --format json").Json()["results"]![0];
        var total = row.Get("clusters")!.Value;
        Assert.Equal(total / 4, row.Get("clustersTreated"));
        Assert.Equal(total * 3 / 4, row.Get("clustersControl"));
        Assert.Null(row!["recommended"]);
    }

    [Fact]
    public void A_variance_that_would_refuse_is_not_advised()
    {
        var text = Run($"{Design} --clusters 10 --pi 0.1 --effect 0.5").Text();
        Assert.Contains("too high", text, StringComparison.Ordinal);
        Assert.DoesNotContain("cr2", text, StringComparison.Ordinal);
    }

    [Fact]
    public void Advice_to_use_cr2_says_that_it_had_its_own_degrees_of_freedom() => Assert.Contains(
        "--variance cr2, and t intervals on its own degrees of freedom",
        Run($"{Design} --clusters 20 --effect 0.3 --df 3").Text(),
        StringComparison.Ordinal);

    [Fact]
    public void Rejections_that_come_from_bias_are_not_called_the_type_I_error() => Assert.Contains(
        "every rejection is an error. There are more (mixed-unadjusted",
        Run("power examples/scenarios/missing-outcomes.toml --effect 0 --variance cr2 --replicates 200").Text(),
        StringComparison.Ordinal);

    [Theory]
    [InlineData("[parameters]\neffect = 0", "bernoulli(logistic(effect * A))", "--effect 0.4 --family binomial", "that is 0.09")]
    [InlineData("", "binomial(5, 0.3)", "--effect 1", "adding a constant")]
    [InlineData("", "normal(0, 1)", "--effect 9 --clusters 4 --permutations 99", "too few assignments")]
    [InlineData("", "gamma(2, 1)", "--effect 2 --estimand cluster --scale ratio", "adding a constant")]
    public void A_note_says_how_a_scenario_took_the_effect(string parameters, string outcome, string flags, string words)
    {
        using var scratch = new Scratch();
        var path = scratch.Write("own.toml", $"""
            format = 1
            clusters = 20
            size = 10
            {parameters}
            [individual]
            y = "{outcome}"
            [analysis]
            outcome = "y"
            estimators = ["individual-unadjusted"]
            """);
        var text = Shell.Crt(["power", path, "--replicates", "100", .. flags.Split(' ')]).Text();
        Assert.Contains(words, text, StringComparison.Ordinal);
    }

    [Fact]
    public void A_ratio_is_given_and_found_as_a_ratio()
    {
        const string Ratio = $"{Design} --clusters 60 --control-rate 0.3 --estimand cluster --scale ratio --format json";
        var found = Run($"{Ratio} --effect 0.9 --solve effect").Json()["results"]![0];
        Assert.InRange(found.Get("effect")!.Value, 0.55, 0.65);
        Close.Absolute(0.8, Run($"{Ratio} --effect {found.Text("effect")}").Json()["results"]![0].Get("power")!.Value, 0.02);
    }

    [Theory]
    [InlineData("analyze trial.csv --alpha 0.05", "--level 0.95")]
    [InlineData("simulate study1-1 --alpha=0.05", "--level 0.95"), InlineData("power --power 0.8", "--target")]
    [InlineData("power examples/scenarios/schools.toml --set effect=1 --effect 2", "Give it once")]
    public void A_mistaken_option_gets_the_right_one(string command, string hint) => Run(command).Refused(hint);

    [Fact]
    public void A_level_that_looks_like_an_alpha_gets_a_note() =>
        Assert.Contains(
            "give a level of 0.95",
            Run($"{Design} --clusters 12 --effect 0.5 --level 0.05").Text(),
            StringComparison.Ordinal);

    [SkippableTheory]
    [InlineData("simulate study1-1 --replicates 8", "2>/dev/full", 0), InlineData("simulate study9", "2>/dev/full", 2)]
    [InlineData("simulate study1-1 --replicates 8", ">/dev/full", 1), InlineData("generate study1-1", ">/dev/full 2>&1", 1)]
    public void A_full_device_leaves_an_exit_code_and_no_crash(string command, string redirection, int code)
    {
        Needs.That(File.Exists("/dev/full"), "needs /dev/full");
        var finished = Shell.Run(Needs.Program("sh"), ["-c", $"dotnet \"$0\" {command} {redirection}", Shell.CrtDll]);
        Assert.Equal(code, finished.ExitCode);
        Assert.DoesNotContain("bug", finished.Error, StringComparison.Ordinal);
    }

    private static Finished Run(string command) => Shell.Crt(command.Split(' '));
}
