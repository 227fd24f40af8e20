using System.Security.Cryptography;

namespace Crt.Tests.Allocations;

public class RandomizeCommandTests
{
    private static readonly string[] Clusters = ["randomize", "examples/clinics.csv", "--cluster", "clinic"];
    private static readonly string[] Constrained = [.. Clusters, "--balance", "patients,baseline,setting", "--seed", "7"];

    [Fact]
    public void The_allocation_is_recorded_and_is_the_same_without_vectors()
    {
        using var scratch = new Scratch();
        var document = Shell.Crt([.. Constrained, "--format", "json", "--report", scratch.At("report.html")]).Json();
        var hash = Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Repository.At(Clusters[1]))));
        Assert.Equal(
            (hash, "184756", "18476"),
            (document.Text("inputSha256"), document.Text("allocations"), document.Text("kept")));
        Assert.All([hash, "All 184,756 possible allocations", "from the seed 7", "<svg"], words =>
            Assert.Contains(words, File.ReadAllText(scratch.At("report.html")), StringComparison.Ordinal));

        var scalar = new Dictionary<string, string> { ["DOTNET_EnableHWIntrinsic"] = "0" };
        var without = Shell.Run("dotnet", [Shell.CrtDll, .. Constrained, "--format", "json"], environment: scalar).Json();
        Assert.Equal($"{document}", $"{without}");
    }

    [Fact]
    public void The_list_joins_the_trial_s_data_and_each_group_is_tested_in_the_saved_space()
    {
        using var scratch = new Scratch();
        var drawn = Shell.Crt([.. Constrained, "--format", "csv", "--save-space", scratch.At("space.json")]);
        var list = scratch.Write("list.csv", drawn.Text());
        var rows = Enumerable.Range(0, 80)
            .Select(row => FormattableString.Invariant($"C{1 + row / 4:00},{row % 2},{Math.Sin(row * row)}"));
        var trial = scratch.Write("trial.csv", string.Join('\n', rows.Prepend("clinic,sex,y")));
        var document = Shell.Crt(
            "analyze", trial, "--join", list, "--on", "clinic",
            "--cluster", "clinic", "--treatment", "treated", "--outcome", "y", "--by", "sex",
            "--permutations", "99", "--space", scratch.At("space.json"), "--format", "json").Json();
        var fingerprint = IO.SpaceFile.Read(scratch.At("space.json")).OrThrow().Fingerprint;
        Assert.Equal([fingerprint, fingerprint], document["results"]!.AsArray().Select(row => row.Text("permutationSpace")));
        Assert.All(document["results"]!.AsArray(), row => Assert.Equal("100", row.Text("permutationAssignments")));
    }

    [Fact]
    public void Mistakes_name_the_option_or_the_line()
    {
        using var scratch = new Scratch();
        Shell.Crt(Clusters).Refused("--seed", "required");
        Shell.Crt([.. Clusters, "--seed", "1", "--balance", ""]).Refused("--balance names no column");
        var path = scratch.Write("clusters.csv", "id,x\na,1\nb,\nc,3\na,4\n");
        Shell.Crt("randomize", path, "--cluster", "id", "--seed", "1", "--save-space", path).Refused("it is the input");
        IO.ClusterFile.Read(path, new("id")).Refused(Cause.InvalidData, "line 5", "'a' is listed twice", "line 2");
        IO.ClusterFile.Read(path, new("id") { Balance = ["x"], Where = ["id!=a"] })
            .Refused(Cause.InvalidData, "line 3", "'x' is missing");
    }
}
