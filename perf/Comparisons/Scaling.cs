namespace Crt.Perf;

/// <summary>What ten times the work costs, in time and in memory.</summary>
internal static class Scaling
{
    public static void Table(string title) =>
        Console.WriteLine(
            $"\n{title}\n\n| Ten times the | Before | After | Ratio | Peak memory |\n| --- | ---: | ---: | ---: | --- |");

    public static void Row(string what, double before, double after, string memory = "") => Console.WriteLine(
        $"| {what} | {Bench.Time(before)} | {Bench.Time(after)} | {after / before:F1} | {memory} |");

    /// <summary>Two sizes of one job, each in a process of its own.</summary>
    public static void Row(string what, int rounds, string[] small, string[] large)
    {
        double[] peaks = new double[2];
        double Run(int which, string[] work)
        {
            (double seconds, peaks[which]) = Child.Run(work);
            return seconds;
        }

        double[] times = Bench.Race(rounds, () => Run(0, small), () => Run(1, large));
        Row(what, times[0], times[1], $"{peaks[0]:N0} MB, then {peaks[1]:N0} MB");
    }

    public static void Run(Bench bench)
    {
        Table("Simulating study1-1 on one thread");
        Row("clusters, from 20", Workloads.Study(20), Workloads.Study(200), 40_000);
        Row("clusters, from 200", Workloads.Study(200), Workloads.Study(2000), 5000);
        Row("cluster size, from 12", Workloads.Sized(200, 12), Workloads.Sized(200, 120), 5000);
        Row("cluster size, from 120", Workloads.Sized(200, 120), Workloads.Sized(200, 1200), 640);
        Row("replicates, from 100,000", 1, ["simulate", "20", "100000"], ["simulate", "20", "1000000"]);
    }

    private static void Row(string what, Scenario small, Scenario large, int replicates)
    {
        double[] times = Bench.Race(
            4,
            () => Workloads.SecondsPerReplicate(small, replicates),
            () => Workloads.SecondsPerReplicate(large, replicates / 5));
        Row(what, times[0], times[1]);
    }
}
