using Crt.Kernels;

namespace Crt.Perf;

/// <summary>Replicates of study1-1, against the scalar C baseline, R, and drawing the normals alone.</summary>
internal static class SimulationSpeed
{
    /// <summary>A process of the command is given this long, so that its start and the JIT are a small part of it.</summary>
    private const double ProcessSeconds = 5;

    /// <summary>A process with this many replicates does little but start.</summary>
    private const int Few = 64;

    public static void Run(Bench bench)
    {
        if (Programs.HasGcc)
        {
            string plain = bench.At("plain");

            // The C is built for the instructions that the kernels use, which DOTNET_EnableAVX512=0 limits to AVX2.
            string target = LaneWidths.Widest == 4 ? "-march=x86-64-v3" : "-march=native";
            Programs.Run("gcc", ["-O3", target, "perf/Comparisons/plain.c", "-lm", "-o", plain]);
            Bench.Table("One replicate of study1-1 by `crt simulate`, as a whole process on one thread, with "
                + $"{64 * LaneWidths.Widest}-bit vectors. `plain.c` is built at `-O3 {target}`.");
            AgainstC(plain, 200, DrawMethod.Rows);
            AgainstC(plain, 20, DrawMethod.Rows);
            AgainstC(plain, 200, DrawMethod.Summaries);
        }

        Bench.Table("One replicate of study1-1 by `Scenario.Simulate`. One thread unless stated.");
        InProcess(bench, 200);
        InProcess(bench, 20);
    }

    private static void AgainstC(string plain, int clusters, DrawMethod draw)
    {
        Scenario scenario = Workloads.Study(clusters);
        SimulationOptions options = Workloads.Replicates(2_000_000 / clusters) with { Draw = draw };
        Simulation ours = scenario.Simulate(options).OrThrow();
        int replicates = (int)(ProcessSeconds / Workloads.SecondsPerReplicate(scenario, options));
        int inC = 2 * options.Replicates;
        Action Simulate(int count) => () => Programs.Crt(
        [
            "simulate", "study1-1", "--clusters", $"{clusters}", "--replicates", $"{count}",
            "--draw", Names.Of(draw), "--backend", "simd", "--threads", "1",
        ]);
        string printed = "";
        double[] times = Bench.RaceWhole(
            3, Simulate(replicates), () => printed = Programs.Run(plain, [$"{clusters}", $"{inC}"]), Simulate(Few));

        // The two draw different trials, so they agree to Monte Carlo error.
        foreach ((Performance result, string line) in ours.Results.Zip(printed.Split('\n')))
        {
            Measure[] measures =
                [result.Bias.Value, result.EmpiricalSe.Value, result.MeanRobustSe.Value, result.MeanModelSe.Value];
            foreach ((Measure measure, double theirs) in measures.Zip(Programs.Numbers(line)))
            {
                Bench.Check($"A figure of plain.c for {result.Name}", measure.Value, theirs, 6 * measure.Mcse);
            }
        }

        Bench.Row($"{clusters} clusters, `--draw {Names.Of(draw)}`", times[0] / replicates, "`plain.c`", times[1] / inC);
        Bench.Row("The same, less the command's start", (times[0] - times[2]) / (replicates - Few), "`plain.c`", times[1] / inC);
    }

    private static void InProcess(Bench bench, int clusters)
    {
        Scenario scenario = Workloads.Study(clusters);
        SimulationOptions one = Workloads.Replicates(1_000_000 / clusters);
        SimulationOptions two =
            new() { Replicates = 2 * one.Replicates, Analysis = new() { Backend = Workloads.OneThread.WithThreads(2) } };
        using var stages = new Stages { Clusters = clusters };
        stages.SetUp();
        int calls = one.Replicates / Stages.Trials;
        double[] times = Bench.Race(
            8,
            () => Workloads.SecondsPerReplicate(scenario, one),
            () => Workloads.SecondsPerReplicate(scenario, two),
            () => Bench.Seconds(() => Array.ForEach(new int[calls], _ => stages.Normals())) / (calls * Stages.Trials));

        string work = $"{clusters} clusters";
        Bench.Row($"{work}, two threads", times[1], "one thread", times[0]);
        Bench.Row(work, times[0], "its normals alone", times[2]);
        foreach (string package in Programs.HasR ? RPeers.Packages : [])
        {
            double theirs = RPeers.Seconds(bench, package, Workloads.Trials(scenario, 10), [.. scenario.Definition.Estimators]);
            Bench.Row(work, times[0], $"{package}, fits only", theirs);
        }
    }
}
