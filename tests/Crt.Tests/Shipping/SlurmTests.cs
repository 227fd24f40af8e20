using System.Text.Json.Nodes;

namespace Crt.Tests.Shipping;

public class SlurmTests
{
    [SkippableFact]
    public void More_shards_than_an_array_holds_resume_and_merge_and_a_failed_resubmission_leaves_no_results()
    {
        Needs.Time();
        Array.ForEach(["munged", "slurmctld", "slurmd", "sbatch", "unshare", "ip"], program => Needs.Program(program));
        Needs.That(
            Shell.Run("unshare", ["--net", "--uts", "true"]).ExitCode == 0,
            "needs to be root, to give Slurm a loopback network of its own");
        using var scratch = new Scratch();
        string[] simulation = ["study2-1", "--replicates", "2000", "--clusters", "20,30"];
        string[] command = ["--net", "--uts", "sh", "tests/slurm/run.sh", scratch.Folder, .. simulation];
        Shell.Run("unshare", command, environment: BuiltCommand.OnPath(scratch)).Text();
        string Read(string name) => File.ReadAllText(scratch.At(name));

        Assert.Matches(@"^Shard 2/5 is already complete.*\nWrote shard 5/5 .*\n$", Read("resumed/2.log"));
        Assert.Equal(
            Shell.Crt(["simulate", .. simulation, "--format", "json"]).Json()["results"]!.ToJsonString(),
            JsonNode.Parse(Read("resumed/results.json"))!["results"]!.ToJsonString());

        Assert.Contains("differs in its seed", Read("out/1.log"), StringComparison.Ordinal);
        Assert.False(File.Exists(scratch.At("out/results.json")));
        Assert.Equal(Read("resumed/results.json"), Read("out/superseded.json"));
    }

    [SkippableTheory]
    [InlineData("MaxArraySize = 1001", 1000, 1000), InlineData("MaxArraySize = 1001", 100_000, 1000)]
    [InlineData("MaxArraySize = 40001\nSchedulerParameters = defer,max_array_tasks=300,bf_continue", 5000, 300)]
    [InlineData("MaxArraySize = 40001\nSchedulerParameters = (null)", 5000, 5000)]
    public void The_array_is_as_large_as_the_site_allows(string configuration, int shards, int tasks)
    {
        using var scratch = new Scratch();
        Submit(scratch, configuration, $"{shards}").Text();
        Assert.Matches(
            $"--array=1-{tasks} .*shard.sbatch {shards}:{tasks} out study1-1\n",
            File.ReadAllText(scratch.At("submitted")));
    }

    [SkippableTheory]
    [InlineData("MaxArraySize = 0", "5", "no job arrays")]
    [InlineData("MaxArraySize = 1001", "0", "whole number"), InlineData("MaxArraySize = 1001", "1e3", "whole number")]
    public void A_submission_that_cannot_work_is_refused_before_the_folder_is_touched(
        string configuration, string shards, string words)
    {
        using var scratch = new Scratch();
        Submit(scratch, configuration, shards).Refused(words);
        Assert.False(Path.Exists(scratch.At("out")));
    }

    [SkippableFact]
    public void The_merge_of_a_submission_that_another_followed_saves_nothing()
    {
        using var scratch = new Scratch();
        Array.ForEach(["1.shard", "2.shard"], name => File.Copy(Repository.Fixture($"format-1/{name}"), scratch.At(name)));
        scratch.Write("submission.txt", "second\n");
        var environment = BuiltCommand.OnPath(scratch);
        Finished Merge(string submission) =>
            Shell.Run("sh", ["examples/slurm/merge.sbatch", scratch.Folder, submission], environment: environment);

        Assert.Contains("Another submission", Merge("first").Error, StringComparison.Ordinal);
        Assert.Empty(Directory.GetFiles(scratch.Folder, "results.*"));
        Merge("second").Text();
        Assert.Equal([scratch.At("results.json")], Directory.GetFiles(scratch.Folder, "results.*"));
    }

    /// <summary>With stand-ins for Slurm's two programs.</summary>
    private static Finished Submit(Scratch scratch, string configuration, string shards)
    {
        var environment = BuiltCommand.OnPath(scratch);
        BuiltCommand.WriteScript(scratch, "scontrol", $"echo '{configuration}'");
        BuiltCommand.WriteScript(scratch, "sbatch", "echo \"$@\" >> submitted; echo 7");
        return Shell.Run(Repository.At("examples/slurm/submit.sh"), [shards, "out", "study1-1"], scratch.Folder, environment);
    }
}
