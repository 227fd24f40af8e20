using System.Text.Json.Nodes;
using Crt.Cli;
using Crt.Kernels;
using Crt.Kernels.Gpu;
using Gpus = Crt.Kernels.Gpu.Devices;

namespace Crt.Tests.Devices;

/// <summary>
/// ILGPU's real CUDA launcher, against <see cref="StandInDriver"/>. A device rounds as the scalar back end does, so a
/// run that loses or repeats no replicate has exactly that one's results.
/// </summary>
public class CudaTests
{
    internal static readonly Scenario Small = Scenario.Create(
        new ScenarioDefinition(8, "3", "y") { Effect = "0" }.WithIndividualVariable("y", "normal(0, 1)")).OrThrow();

    [SkippableFact]
    public void The_generated_PTX_runs_and_agrees_with_SIMD_and_to_the_bit_with_scalar()
    {
        using var driver = new StandInDriver();
        using var gpu = Gpus.OpenGpu();
        BackendChecks.AgreesWithSimd(gpu);
        Assert.Equal(0, DeviceCheck.LargestDifference(Samples.Scenario("study2-1"), Samples.All, 10, Backend.Scalar, gpu));
        Assert.Equal(
            ["module rounded", "module rounded", "module rounded"],
            driver.Log.Where(line => line.StartsWith("module", StringComparison.Ordinal)));
    }

    [SkippableFact]
    public void The_generalized_kernels_PTX_runs_and_agrees_with_SIMD()
    {
        using var driver = new StandInDriver();
        using var gpu = Gpus.OpenGpu();
        GeneralizedDeviceTests.AgreesWithSimd(gpu);
    }

    [SkippableTheory]
    [InlineData(Family.Gaussian), InlineData(Family.Binomial)]
    public void The_weighted_kernels_PTX_runs_and_agrees_with_SIMD(Family family)
    {
        using var driver = new StandInDriver();
        using var gpu = Gpus.OpenGpu();
        WeightedDeviceTests.AgreesWithSimd(gpu, family);
    }

    [SkippableFact]
    public void Launches_of_slow_trials_fill_the_device()
    {
        using var driver = new StandInDriver("watchdog=0 delay=300");
        using var gpu = Gpus.OpenGpu();
        Assert.Equal(Results(Backend.Scalar, 1100), Results(gpu, 1100));
        Assert.Equal([512, 512, 76], driver.Launches);
        Assert.Equal(
            ["tally 8 on 0", "tally 8 on 0", "tally 2 on 0"],
            driver.Log.Where(line => line.StartsWith("tally", StringComparison.Ordinal)));
    }

    [SkippableFact]
    public void Launches_grow_within_the_free_memory_and_shrink_when_an_allocation_fails()
    {
        using var roomy = new StandInDriver($"free={Bytes(600, clusters: 8)}");
        using var gpu = Gpus.OpenGpu(0, new SetClock(() => 0));
        Assert.Equal(Results(Backend.Scalar, 1500), Results(gpu, 1500));
        Assert.Equal([128, 256], roomy.Launches[..2]);
        Assert.DoesNotContain(roomy.Log, line => line.StartsWith("refused", StringComparison.Ordinal));

        // The same work again, as the next wave of saved replicates is.
        using var again = new StandInDriver($"free={Bytes(600, clusters: 8)}");
        Results(gpu, 1500);
        Assert.Equal(roomy.Launches.Max(), again.Launches[0]);

        using var crowded = new StandInDriver($"largest={Bytes(150, clusters: 10)}");
        Assert.Equal(Results(Backend.Scalar, 300, clusters: 10), Results(gpu, 300, clusters: 10));
        Assert.Contains(crowded.Log, line => line.StartsWith("refused", StringComparison.Ordinal));
        Assert.Equal(300, crowded.Launches.Sum());

        using var full = new StandInDriver("free=1000");
        var failure = Assert.Throws<ProblemException>(() => Results(gpu, 300, clusters: 12));
        Assert.Contains("CUDA_ERROR_OUT_OF_MEMORY: out of memory", failure.Message, StringComparison.Ordinal);
    }

    [SkippableTheory]
    [InlineData("fail=3", "CUDA_ERROR_LAUNCH_FAILED"), InlineData("starve=2", "CUDA_ERROR_OUT_OF_MEMORY")]
    public void Auto_finishes_on_the_CPU_when_the_GPU_fails_in_mid_run(string fault, string code)
    {
        using var driver = new StandInDriver();
        List<string> notes = [];
        using var auto = Raced(notes, driver, millisecondsPerLaunch: 0);
        notes.Mentions("Stand-in 0", "takes the work");

        using var failing = new StandInDriver(fault);
        Assert.Equal(Results(Backend.Scalar, 700, clusters: 10), Results(auto, 700, clusters: 10));
        Assert.Equal([128, 256], failing.Launches[..2]);
        Assert.Equal("gpu+scalar", auto.Name);
        notes.Mentions(code, "The rest runs on the CPU");
    }

    [SkippableFact]
    public void Auto_keeps_the_CPU_for_a_short_job_and_where_the_GPU_is_slower()
    {
        using var driver = new StandInDriver();
        List<string> notes = [];
        using var standard = new AutoBackend(0, notes.Add);
        Assert.Equal(Results(Backend.Simd, 200), Results(standard, 200));
        Assert.Empty(driver.Log);

        using var eager = Raced(notes, driver, millisecondsPerLaunch: 300);
        Assert.Equal(Results(Backend.Scalar, 128), Results(eager, 128));
        Assert.Equal("scalar", eager.Name);
        Assert.Contains("the CPU keeps the work", Assert.Single(notes), StringComparison.Ordinal);
    }

    [SkippableFact]
    public void A_failed_launch_on_the_gpu_back_end_is_an_error_in_the_driver_s_words()
    {
        using var driver = new StandInDriver("fail=2");
        var saved = driver.Scratch.At("replicates.csv");
        driver.Crt("simulate", "study1-1", "--replicates", "300", "--backend", "gpu", "--save-replicates", saved)
            .Refused("CUDA_ERROR_LAUNCH_FAILED", "unspecified launch failure", "simd");
        Assert.False(File.Exists(saved));
    }

    [SkippableFact]
    public void Shards_on_two_devices_merge_to_the_whole_run_after_one_was_interrupted()
    {
        string[] run = ["simulate", "study1-1", "--clusters", "10", "--replicates", "400"];
        using var driver = new StandInDriver("devices=2");
        string[] files = [driver.Scratch.At("1.shard"), driver.Scratch.At("2.shard")];
        string[] Shard(int device) => [.. run, "--device", $"{device}", "--shard", $"{device + 1}/2", "--out", files[device]];

        using var interrupted = new StandInDriver("devices=2 interrupt=1 delay=200");
        Assert.Equal(130, interrupted.Crt(Shard(1)).ExitCode);
        Assert.Equal([128], interrupted.Launches);
        Assert.False(File.Exists(files[1]));

        driver.Crt(Shard(0)).Text();
        driver.Crt(Shard(1)).Text();
        Assert.Equal(
            ["launch 128 on 0", "launch 64 on 0", "launch 128 on 1", "launch 80 on 1"],
            driver.Log.Where(line => line.StartsWith("launch", StringComparison.Ordinal)));
        var merged = Shell.Crt(["merge", .. files, "--format", "json"]).Json();
        var whole = Shell.Crt([.. run, "--backend", "scalar", "--format", "json"]).Json();
        Assert.Equal(whole["results"]!.ToJsonString(), merged["results"]!.ToJsonString());
    }

    [SkippableFact]
    public void Devices_are_numbered_and_a_missing_one_is_explained()
    {
        using var two = new StandInDriver("devices=2");
        Assert.Matches(@"gpu --device 1 +yes +Stand-in 1", two.Crt("devices").Text());
        two.Crt("simulate", "study1-1", "--device", "2").Refused("no GPU 2", "0 (Stand-in 0) or 1 (Stand-in 1)");

        using var none = new StandInDriver("devices=0");
        none.Crt("simulate", "study1-1", "--backend", "gpu").Refused("NVIDIA's driver is installed");
    }

    /// <summary>ILGPU knows WSL by /proc/version and a folder, which are faked in a mount namespace of the test's own.</summary>
    [SkippableFact]
    public void Under_WSL_auto_lists_the_GPUs_and_then_opens_one()
    {
        Needs.Program("unshare");
        using var driver = new StandInDriver("interrupt=1");
        var folder = Directory.CreateDirectory(driver.Scratch.At("lib/wsl/lib"));
        File.Copy(StandInDriver.Library, Path.Combine(folder.FullName, "libcuda.so.1"));
        driver.Scratch.Write("version", "Linux version 5.15.0-microsoft-standard-WSL2");
        const string Fake = "mount --bind version /proc/version && mount -t overlay overlay -o lowerdir=lib:/usr/lib /usr/lib";
        string[] faking = ["--mount", "sh", "-c", $"{Fake} && exec \"$@\"", "sh"];
        Finished Faked(params string[] command) =>
            Shell.Run("unshare", [.. faking, .. command], driver.Scratch.Folder, driver.Variables);
        Needs.That(Faked("true").ExitCode == 0, "needs to be root, to mount in a namespace of its own");

        string[] crt = ["env", "--unset=LD_LIBRARY_PATH", "--default-signal=INT", "dotnet", Shell.CrtDll];
        var finished = Faked([.. crt, "simulate", "study1-1", "--replicates", "100000000", "--threads", "1"]);
        Assert.True(finished.ExitCode == 130, finished.Error);
        Assert.Equal(64, driver.Launches[0]);
    }

    [SkippableFact]
    public void Slurm_gives_each_task_a_GPU_of_its_own()
    {
        Array.ForEach(["munged", "slurmctld", "slurmd", "sbatch", "unshare", "ip"], program => Needs.Program(program));
        Needs.That(
            Shell.Run("unshare", ["--net", "--uts", "true"]).ExitCode == 0,
            "needs to be root, to give Slurm a network of its own");
        using var driver = new StandInDriver("devices=3");
        var folder = driver.Scratch.Folder;
        Shell.Run("chmod", ["+x", driver.Scratch.Write("crt", $"#!/bin/sh\nexec dotnet '{Shell.CrtDll}' \"$@\"\n")]).Text();
        var variables = new Dictionary<string, string>(driver.Variables)
        {
            ["PATH"] = $"{folder}:{Environment.GetEnvironmentVariable("PATH")}",
            ["GPUS"] = "3",
        };

        string[] run = ["study1-1", "--clusters", "10", "--replicates", "192"];
        Shell.Run("unshare", ["--net", "--uts", "sh", "tests/slurm/run.sh", folder, .. run], environment: variables).Text();
        Assert.Equal(
            ["launch 64 on 0", "launch 64 on 1", "launch 64 on 2"],
            driver.Log.Where(line => line.StartsWith("launch", StringComparison.Ordinal)).Order());
        Assert.Equal(
            Shell.Crt(["simulate", .. run, "--backend", "scalar", "--format", "json"]).Json()["results"]!.ToJsonString(),
            JsonNode.Parse(File.ReadAllText(driver.Scratch.At("out/results.json")))!["results"]!.ToJsonString());
    }

    private static long Bytes(int trials, int clusters) =>
        (long)trials * sizeof(double) * new SimulationRun(Small.WithClusters(clusters).OrThrow(), new()).Plan.Length;

    internal static (int Fitted, Maybe<Measure> Bias, Maybe<Measure> Se)[] Results(
        Backend backend, int replicates, int clusters = 8)
    {
        var options = new SimulationOptions { Replicates = replicates, Analysis = new() { Backend = backend } };
        var simulation = Small.WithClusters(clusters).Bind(scenario => scenario.Simulate(options)).OrThrow();
        return [.. simulation.Results.Select(result => (result.Replicates, result.Bias, result.MeanRobustSe))];
    }

    /// <summary>Has raced already, by a clock on which the CPU takes a millisecond for each trial.</summary>
    private static AutoBackend Raced(List<string> notes, StandInDriver driver, int millisecondsPerLaunch)
    {
        var cpu = new CountedCpu();
        var clock = cpu.Clock(onDevice: () => millisecondsPerLaunch * driver.Launches.Length);
        var auto = new AutoBackend(cpu, () => Gpus.OpenGpu(0, clock), notes.Add, longJob: 0, clock);
        Results(auto, 128);
        auto.Racing.Wait();
        Results(auto, 128);
        return auto;
    }
}
