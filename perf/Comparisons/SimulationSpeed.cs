namespace Crt.Perf;

/// <summary>Replicates of study1-1, against the scalar C baseline, R, and drawing the normals alone.</summary>
internal static class SimulationSpeed
{
    private const string Baseline = "../shared/baseline/plain.c";
    private const int Rounds = 30;

    public static void Run(Bench bench)
    {
        string plain = bench.At("plain");
        bool hasPlain = Programs.HasFile(Baseline) && Programs.HasGcc;
        if (hasPlain)
        {
            Programs.Run("gcc", ["-O3", "-march=native", Baseline, "-lm", "-o", plain]);
        }

        Bench.Table("One replicate of study1-1: draw, then fit three mixed models. One thread unless stated.");
        foreach (int clusters in new[] { 200, 20 })
        {
            Scenario scenario = Workloads.Study(clusters);
            int replicates = 4_000_000 / clusters;
            using var stages = new Stages { Clusters = clusters };
            stages.SetUp();
            double[] times = Bench.Race(
                Rounds,
                () => Workloads.SecondsPerReplicate(scenario, replicates),
                () => hasPlain ? 1 / Programs.Numbers(Programs.Run(plain, [$"{clusters}", $"{replicates / 3}"]).Split('\n')[3].Split(' ')[0])[0] : 0,
                () => Workloads.SecondsPerReplicate(scenario, 2 * replicates, threads: 2),
                () => Child.Run(["simulate", $"{clusters}", $"{replicates / 2}"], ("DOTNET_EnableAVX512", "0")).Seconds / (replicates / 2),
                () =>
                    Bench.Seconds(() => Array.ForEach(new int[replicates / Stages.Trials], _ => stages.Normals()))
                    / (replicates / Stages.Trials * Stages.Trials));

            string work = $"{clusters} clusters";
            if (hasPlain)
            {
                Bench.Row(work, times[0], "`plain.c`", times[1], 3);
                Bench.Row($"{work}, AVX-512 off", times[3], "`plain.c`", times[1], 1.5);
            }

            Bench.Row($"{work}, two threads", times[2], "one thread", times[0], 1.8);
            Bench.Row(work, times[0], "its normals alone", times[4]);
            foreach (string package in Programs.HasR ? RPeers.Packages : [])
            {
                Bench.Row(
                    work,
                    times[0],
                    $"{package}, fits only",
                    RPeers.Seconds(bench, package, Workloads.Trials(scenario, 40), [.. scenario.Definition.Estimators]));
            }
        }
    }
}
