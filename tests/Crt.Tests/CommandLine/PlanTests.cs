namespace Crt.Tests.CommandLine;

/// <summary>Several arms, subgroups, margins and weighting, as the command shows them.</summary>
public sealed class PlanTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Each_arm_is_compared_with_the_control_on_those_arms_clusters()
    {
        string[] command =
            ["analyze", PlanFixture.Path, "--cluster", "site", "--treatment", "region", "--outcome", "y", "--control", "north"];
        string[] arms = ["--treated", "south", "--treated", "west"];
        var json = Shell.Crt([.. command, .. arms, "--format", "json", "--report", scratch.At("a.html")]).Json();
        var rows = json["results"]!.AsArray();
        Assert.Equal(["south vs north", "west vs north"], rows.Select(row => row.Text("contrast")));
        Assert.Equal(24, json.Get("clusters"));

        var alone = PlanFixture.Read(new("site", "region", "y") { Treated = "west", Control = "north" })
            .Only(Estimator.MixedAncova1);
        Close.Relative(alone.StandardError, rows[1].Get("se"), 1e-9);
        var (smaller, larger) = (rows.MinBy(row => row.Get("pValue")), rows.MaxBy(row => row.Get("pValue")));
        Close.Relative(2 * smaller.Get("pValue")!.Value, smaller.Get("pHolm"), 1e-12);
        Close.Relative(Math.Max(smaller.Get("pHolm")!.Value, larger.Get("pValue")!.Value), larger.Get("pHolm"), 1e-12);
        Assert.All([">west vs north</text>", "adjusted across the 2 tests by Holm"], part =>
            Assert.Contains(part, File.ReadAllText(scratch.At("a.html")), StringComparison.Ordinal));

        Shell.Crt([.. command, "--treated", "south", "--treated", "South"]).Refused("one arm twice");
    }

    [Fact]
    public void Power_refuses_a_margin_beside_a_ratio_on_another_scale()
    {
        const string Design = "power --clusters 20 --cluster-size 9 --icc 0.03 --control-rate 0.2 --replicates 64";
        string[] command = $"{Design} --risk-ratio 1 --margin 1.2 --alternative less".Split(' ');
        Shell.Crt(command).Refused("--margin", "the difference", "--risk-ratio");
        Shell.Crt([.. command, "--family", "binomial"]).Refused("the odds ratio");
        var shown = Shell.Crt([.. command, "--estimand", "individual", "--scale", "ratio"]).Text();
        Assert.Contains("CI of the ratio lies below 1.2", shown, StringComparison.Ordinal);
    }

    [Fact]
    public void A_program_reads_several_arms_at_once()
    {
        var columns = new IO.TrialColumns("site", "region", "y") { Control = "north" };
        string[] arms = ["west", "south"];
        var trials = IO.TrialFile.ReadArms(PlanFixture.Path, columns, arms).OrThrow();
        Assert.Equal(
            arms.Select(arm => PlanFixture.Read(columns with { Treated = arm }).Only(Estimator.MixedAncova1)),
            trials.Select(trial => trial.Only(Estimator.MixedAncova1)));
        IO.TrialFile.ReadArms(PlanFixture.Path, columns).Refused(Cause.InvalidOption, "at least one");
    }

    [Fact]
    public void Names_of_arms_and_subgroups_stay_text_in_captions_and_pictures()
    {
        const string Odd = "\e[2J";
        var rows = from site in Enumerable.Range(0, 18)
                   from row in Enumerable.Range(0, 8)
                   select $"{site},{(site % 3 == 0 ? "c" : $"t{site % 3}{Odd}")},{row % 2}{Odd},{(site + (row * row)) % 7}\n";
        var file = scratch.Write("odd.csv", $"site,arm,g{Odd},y\n{string.Concat(rows)}");
        var shown = Shell.Crt(
            "analyze", file, "--cluster", "site", "--treatment", "arm", "--outcome", "y", "--subgroup", $"g{Odd}",
            "--control", "c", "--treated", $"t1{Odd}", "--treated", $"t2{Odd}", "--report", scratch.At("a.html")).Text();
        Assert.All([shown, File.ReadAllText(scratch.At("a.html"))], text =>
        {
            Assert.DoesNotContain('\e', text);
            Assert.Contains("0\\u001B[2J", text, StringComparison.Ordinal);
        });
    }

    [Fact]
    public void Subgroups_and_a_margin_are_in_the_table_the_CSV_and_the_report()
    {
        string[] command =
            ["analyze", PlanFixture.Path, .. Samples.Flags, "--subgroup", "kind", "--margin", "-0.2", "--alternative", "greater"];
        var table = Shell.Crt([.. command, "--report", scratch.At("a.html")]).Text();
        Assert.All(
            ["Non-inferiority is shown if the 95% CI of the difference lies above -0.2", "non-inferior\n", "Subgroups by kind"],
            part => Assert.Contains(part, table.Replace("  ", "\n", StringComparison.Ordinal), StringComparison.Ordinal));
        Assert.All([">kind = b</text>", "the HTZ test", "The solid line is the margin"], part =>
            Assert.Contains(part, File.ReadAllText(scratch.At("a.html")), StringComparison.Ordinal));

        var csv = Shell.Crt([.. command, "--format", "csv"]).Text().Split('\n').Select(line => line.Split(',')).ToArray();
        var se = double.Parse(csv[1][Array.IndexOf(csv[0], "se[b]")], System.Globalization.CultureInfo.InvariantCulture);
        Close.Relative(PlanFixture.Values["kind"]!["se"].Numbers()[1], se, 1e-5);
    }

    [Fact]
    public void Weighting_is_in_the_JSON_and_the_methods()
    {
        var json = Shell.Crt(
            "analyze", PlanFixture.Path, "--cluster", "site", "--treatment", "arm", "--outcome", "seen", "--covariates", "x,z",
            "--estimator", "individual-ancova2", "--missing-outcomes", "weight",
            "--format", "json", "--report", scratch.At("a.html")).Json();
        Close.Relative(PlanFixture.Values.Get("tippingPoint")!.Value, json["results"]![0].Get("tippingPoint"), 1e-5);
        Assert.Equal("cluster-average", json["options"].Text("estimand"));
        Assert.All(["doubly robust standardization", "Tipping point", "No outcome: predicted"], part =>
            Assert.Contains(part, File.ReadAllText(scratch.At("a.html")), StringComparison.Ordinal));
    }
}
