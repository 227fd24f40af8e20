using System.Text.Json.Nodes;

namespace Crt.Tests.Shipping;

[Collection(nameof(FreshClone))]
public class SlurmTests(FreshClone clone)
{
    [SkippableFact]
    public void A_job_array_that_lost_a_shard_resumes_and_merges_to_the_whole_run()
    {
        Array.ForEach(["munged", "slurmctld", "slurmd", "sbatch", "unshare", "ip"], program => Needs.Program(program));
        Needs.That(Shell.Run("unshare", ["--net", "--uts", "true"]).ExitCode == 0, "needs to be root, to give Slurm a loopback network of its own");
        using var scratch = new Scratch();
        string[] simulation = ["study2-1", "--replicates", "2000", "--clusters", "20,30"];
        Shell.Run("unshare", ["--net", "--uts", "sh", "tests/slurm/run.sh", scratch.Folder, .. simulation], clone.Root, clone.WithTool).Text();

        Assert.Contains("already complete", File.ReadAllText(scratch.At("out/1.log")), StringComparison.Ordinal);
        Assert.Contains("Wrote shard 2/3", File.ReadAllText(scratch.At("out/2.log")), StringComparison.Ordinal);
        Assert.Equal(
            Shell.Crt(["simulate", .. simulation, "--format", "json"]).Json()["results"]!.ToJsonString(),
            JsonNode.Parse(File.ReadAllText(scratch.At("out/results.json")))!["results"]!.ToJsonString());
    }
}
