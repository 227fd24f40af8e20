using System.Text.Json.Nodes;

namespace Crt.Tests.CommandLine;

public sealed class ShardTests : IDisposable
{
    private static readonly string[] Run =
        ["simulate", "study1-2", "--replicates", "300", "--clusters", "8,20", "--set", "slope=1,4", "--variance", "cr2"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(3), InlineData(6)]
    public void Merged_shards_have_the_bits_of_the_whole_run_even_if_one_is_empty(int count)
    {
        var shards = Enumerable.Range(1, count).Reverse().Select(index => Shard(index, count));
        var merged = Shell.Crt(["merge", .. shards, "--format", "json"]).Json().AsObject();
        var whole = Shell.Crt([.. Run, "--format", "json"]).Json().AsObject();
        Assert.True(merged.Remove("run") && whole.Remove("run"));
        Assert.Equal(whole.ToJsonString(), merged.ToJsonString());
    }

    [Fact]
    public void A_run_that_weights_for_missing_outcomes_is_sharded_like_any_other()
    {
        string[] dropping = ["simulate", Repository.At("examples/scenarios/missing-outcomes.toml"), "--replicates", "150"];
        string[] weighting = [.. dropping, "--missing-outcomes", "weight"];
        Shell.Crt([.. weighting, "--shard", "1/2", "--out", scratch.At("1")]).Text();
        Shell.Crt([.. weighting, "--shard", "2/2", "--out", scratch.At("2")]).Text();
        var merged = Shell.Crt("merge", scratch.At("1"), scratch.At("2"), "--format", "json").Json().AsObject();
        var whole = Shell.Crt([.. weighting, "--format", "json"]).Json().AsObject();
        Assert.True(merged.Remove("run") && whole.Remove("run"));
        Assert.Equal(whole.ToJsonString(), merged.ToJsonString());

        Shell.Crt([.. dropping, "--estimand", "cluster", "--shard", "2/2", "--out", scratch.At("dropped")]).Text();
        Shell.Crt("merge", scratch.At("1"), scratch.At("dropped")).Refused("different runs");
    }

    [Fact]
    public void Merge_refuses_what_is_missing_doubled_foreign_or_damaged()
    {
        var (first, second) = (Shard(1, 5), Shard(2, 5));
        Shell.Crt("merge", second).Refused("Missing shards 1,3-5 of 5");
        Shell.Crt("merge", first, second, scratch.Write("copy", File.ReadAllText(first))).Refused("duplicates", "shard 1 of 5");
        Shell.Crt("merge", first, Shard(3, 5, "--seed", "2")).Refused("different runs", "seed");
        Shell.Crt("merge", first, scratch.Write("cut", File.ReadAllText(second)[..^40])).Refused("cut", "truncated");
        string Changed(string name, string old, string changed) =>
            scratch.Write(name, File.ReadAllText(second).Replace(old, changed, StringComparison.Ordinal));
        Shell.Crt("merge", first, Changed("edited", "\"shard\":2", "\"shard\":3")).Refused("edited", "damaged");
        Shell.Crt("merge", Changed("newer", "\"format\":1", "\"format\":2")).Refused("format 2", "Update crt");
    }

    [Fact]
    public void A_finished_shard_is_kept_a_broken_one_redone_and_other_work_left_alone()
    {
        var path = Shard(1, 2);
        var finished = File.ReadAllText(path);
        Assert.Contains("already complete", Shell.Crt([.. Run, "--shard", "1/2", "--out", path]).Error, StringComparison.Ordinal);
        Shell.Crt([.. Run, "--shard", "2/2", "--out", path]).Refused("another shard");
        Assert.Equal(finished, File.ReadAllText(path));

        File.WriteAllText(path, finished[..200]);
        static JsonNode? SumsIn(string shard) => JsonNode.Parse(shard)!["content"]!["sums"];
        Assert.NotNull(SumsIn(finished));
        Assert.True(JsonNode.DeepEquals(SumsIn(finished), SumsIn(File.ReadAllText(Shard(1, 2)))));
        Shell.Crt([.. Run, "--shard", "1/2", "--out", scratch.Write("notes.txt", "mine")]).Refused("not a shard file");
    }

    /// <summary>These files were written by release 0.1.0, and must open in every later one. They are never made again.</summary>
    [Fact]
    public void Stored_files_of_format_1_still_open()
    {
        static string Stored(string name) => Repository.Fixture($"format-1/{name}");
        var merged = Shell.Crt("merge", Stored("1.shard"), Stored("2.shard"), "--format", "json").Json();
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(File.ReadAllText(Stored("results.json"))), merged["results"]![0]));
        Assert.StartsWith("cluster,A,s,x,y\n", Shell.Crt("generate", Stored("scenario.toml")).Text(), StringComparison.Ordinal);
    }

    private string Shard(int index, int count, params string[] more)
    {
        var path = scratch.At($"{index}-of-{count}.shard");
        Shell.Crt([.. Run, .. more, "--shard", $"{index}/{count}", "--out", path, "--threads", $"{index}"]).Text();
        return path;
    }
}
