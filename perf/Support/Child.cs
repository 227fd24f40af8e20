using System.Diagnostics;
using System.Globalization;
using Crt.IO;

namespace Crt.Perf;

/// <summary>Work in a process of its own, where the peak memory is the question.</summary>
internal static class Child
{
    public const string Verb = "child";

    public static (double Seconds, double Megabytes) Run(string[] work)
    {
        double[] reported = Programs.Numbers(Programs.Run("dotnet", [typeof(Child).Assembly.Location, Verb, .. work]));
        return (reported[0], reported[1] / 1e6);
    }

    public static void Work(string[] work)
    {
        double seconds = work switch
        {
            ["simulate", string clusters, string replicates] => Simulate(
                int.Parse(clusters, CultureInfo.InvariantCulture),
                int.Parse(replicates, CultureInfo.InvariantCulture)),
            ["read", string path] => Bench.Seconds(() =>
                TrialFile.Read(path, FileSpeed.Columns).OrThrow().Analyze(AnalysisOptions.Default).OrThrow()),
            ["pairs", string path, .. string[] covariates] => Bench.Seconds(() => DesignSpeed.Analyze(path, covariates)),
            ["randomize", string clusters] => AllocationSpeed.Seconds(int.Parse(clusters, CultureInfo.InvariantCulture)),
            _ => throw new ArgumentException("Unknown work.", nameof(work)),
        };
        Console.WriteLine($"{seconds:R} {Process.GetCurrentProcess().PeakWorkingSet64}");
    }

    private static double Simulate(int clusters, int replicates)
    {
        Scenario scenario = Workloads.Study(clusters);
        Workloads.SecondsPerReplicate(scenario, 1000);
        return replicates * Workloads.SecondsPerReplicate(scenario, replicates);
    }
}
