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
    public void Ids_that_start_like_a_formula_stay_text_and_join_back()
    {
        using var scratch = new Scratch();
        string[] ids = ["=1+1", "'=1+1", "+5", "5", "-007", "-7", "@home", "-A"];
        var clinics = scratch.Write("clinics.csv", string.Join('\n', ids.Prepend("clinic")));
        var list = Shell.Crt(
            "randomize", clinics, "--cluster", "clinic", "--seed", "3", "--format", "csv", "--save-space", scratch.At("s.json")).Text();
        string[][] listed = [.. list.TrimEnd().Split('\n').Skip(1).Select(line => line.Split(','))];
        string[] written = ["'=1+1", "''=1+1", "'+5", "5", "'-007", "-7", "'@home", "'-A"];
        Assert.Equal(written.Order(StringComparer.Ordinal), listed.Select(row => row[0]).Order(StringComparer.Ordinal));

        var rows = Enumerable.Range(0, 24).Select(row => FormattableString.Invariant($"{ids[row / 3]},{Math.Sin(row * row)}"));
        var path = scratch.Write("trial.csv", string.Join('\n', rows.Prepend("clinic,y")));
        var columns = new IO.TrialColumns("cluster", "treated", "y").WithJoin(scratch.Write("list.csv", list), "clinic");
        var trial = IO.TrialFile.Read(path, columns).OrThrow();
        Assert.Equal(
            ids.Zip(written, (id, field) => (id, Array.Find(listed, row => row[0] == field)![1] == "true")),
            trial.Clusters.Select(cluster => (cluster.Id, cluster.Treated)));
    }

    [Fact]
    public void A_different_space_that_is_in_the_way_is_kept_and_named()
    {
        using var scratch = new Scratch();
        var path = scratch.At("space.json");
        string Save(string pi) => Shell.Crt([.. Clusters, "--seed", "1", "--pi", pi, "--save-space", path]).Text();
        File.WriteAllText(path, "my notes");
        Assert.Contains($"kept as '{scratch.At("space.old-1.json")}'", Save("0.5"), StringComparison.Ordinal);
        var first = File.ReadAllText(path);
        Assert.DoesNotContain("kept as", Save("0.5"), StringComparison.Ordinal);
        Assert.Contains($"kept as '{scratch.At("space.old-2.json")}'", Save("0.25"), StringComparison.Ordinal);
        Assert.Equal(["my notes", first], Directory.GetFiles(scratch.Folder, "*old*").Order().Select(File.ReadAllText));
        Assert.Equal(15_504, IO.SpaceFile.Read(path).OrThrow().Allocations);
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
