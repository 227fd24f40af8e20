using System.Reflection;
using Crt.IO;
using Crt.Kernels.Gpu;

namespace Crt.Perf;

/// <summary>
/// Counts what one replicate asks of a GPU, stage by stage. These are the PTX's own accesses, before the assembler
/// removes any and before any cache. Accesses to a thread's stack are not counted.
/// </summary>
internal static class Traffic
{
    private const int Replicates = 64;

    public static bool Run(string name, int clusters, DrawMethod draw = DrawMethod.Rows)
    {
        if (!Programs.HasGcc)
        {
            return false;
        }

        Scenario scenario = ScenarioFile.Load(name).Bind(found => found.WithClusters(clusters)).OrThrow();
        using var bench = new Bench();
        var launcher = new CountingLauncher(bench);
        using var device = new DeviceBackend("counted", "PTX as C", 1, new LaunchQueue(launcher, TimeProvider.System), 1);
        var both = new Agreement(Backend.Simd, device);
        var options = new SimulationOptions { Replicates = Replicates, Draw = draw, Analysis = new() { Backend = both } };
        scenario.Simulate(options).OrThrow();
        if (!(both.LargestDifference <= Agreement.Tolerance))
        {
            Console.Error.WriteLine("The counted code does not agree with simd.");
            return false;
        }

        Console.WriteLine(
            $"\nOne replicate of {name} at {clusters} clusters, drawn as {Names.Of(draw)}, "
                + $"as the mean of {Replicates}. A KB is 1,000 bytes.\n");
        Console.WriteLine(
            "| Stage | KB read | KB written | KB of program read | Operations |\n| --- | ---: | ---: | ---: | ---: |");
        var stages = launcher.ByFunction
            .GroupBy(function => StageOf(function.Method), function => function.Counts)
            .Select(stage => (Name: stage.Key, Counts: Sum(stage)))
            .Where(stage => stage.Counts != default)
            .OrderByDescending(stage => stage.Counts.Read + stage.Counts.Written)
            .ToList();
        Counts total = Sum(stages.Select(stage => stage.Counts));
        foreach ((string stage, Counts counts) in stages.Append(("All", total)))
        {
            Console.WriteLine(
                $"| {stage} | {Each(counts.Read):F1} | {Each(counts.Written):F1} | {Each(counts.Tape):F1} | "
                + $"{counts.Operations / Replicates:N0} |");
        }

        long moved = total.Read + total.Written + total.Tape;
        Console.WriteLine(
            $"\nMoved through global memory: {Each(moved):N0} KB, or {(double)moved / total.Operations:F1} bytes an operation");
        Console.WriteLine($"Workspace: {launcher.Workspace / 1000.0:N0} KB");
        double sums = (double)sizeof(double) * scenario.Definition.Estimators.Length * Kernels.Sums.Count / Backend.Chunk;
        Console.WriteLine($"Copied back: {sums:N0} bytes of sums, or {launcher.Returned:N0} where replicates are saved");
        return true;
    }

    private static double Each(long bytes) => bytes / 1000.0 / Replicates;

    private static string StageOf(MethodBase method) => $"{method.DeclaringType!.Name.Split('`')[0]}.{method.Name}";

    private static Counts Sum(IEnumerable<Counts> all) =>
        all.Aggregate((a, b) => new(a.Read + b.Read, a.Written + b.Written, a.Tape + b.Tape, a.Operations + b.Operations));
}
