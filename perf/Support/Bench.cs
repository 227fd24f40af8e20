using System.Diagnostics;
using System.Runtime.InteropServices;
using Crt.Kernels;

namespace Crt.Perf;

/// <summary>One run of comparisons: its clock, its table and a folder for its files.</summary>
internal sealed class Bench : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("crt-perf");

    public Bench() => Console.WriteLine(
        $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}, "
            + $"{Environment.ProcessorCount} cores, {LaneWidths.Widest} lanes");

    public string At(string name) => Path.Combine(folder.FullName, name);

    /// <summary>
    /// Each contestant's fastest of several rounds. They take turns, so that a busy spell of the machine falls on all.
    /// </summary>
    public static double[] Race(int rounds, params Func<double>[] contestants)
    {
        double[] best = Array.ConvertAll(contestants, _ => double.PositiveInfinity);
        for (int round = 0; round < rounds; round++)
        {
            for (int c = 0; c < best.Length; c++)
            {
                best[c] = Math.Min(best[c], contestants[c]());
            }
        }

        return best;
    }

    /// <summary>The same for work that is timed whole.</summary>
    public static double[] RaceWhole(int rounds, params Action[] contestants) =>
        Race(rounds, Array.ConvertAll(contestants, work => (Func<double>)(() => Seconds(work))));

    public static double Seconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>Starts a table of <see cref="Row"/>s.</summary>
    public static void Table(string title) => Heading(title, "Its time / ours");

    /// <summary>Prints how many times as fast as a peer we are.</summary>
    public static void Row(string work, double ours, string peer, double theirs) => Line(work, ours, peer, theirs, theirs / ours);

    /// <summary>Starts a table of <see cref="Cost"/>s.</summary>
    public static void CostTable(string title) => Heading(title, "Times as long");

    /// <summary>Prints how many times as long some work takes as a simpler job does.</summary>
    public static void Cost(string work, double time, string simpler, double itsTime) =>
        Line(work, time, simpler, itsTime, time / itsTime);

    /// <summary>Ends the run unless an answer is within a tolerance of what it should be. A NaN never is.</summary>
    public static void Check(string what, double expected, double actual, double tolerance)
    {
        if (!(Math.Abs(actual - expected) <= tolerance))
        {
            throw new InvalidOperationException($"{what} is {actual}, but should be within {tolerance:G2} of {expected}.");
        }
    }

    public static string Time(double seconds) => seconds switch
    {
        < 1e-3 => $"{seconds * 1e6:F2} µs",
        < 1 => $"{seconds * 1e3:F1} ms",
        _ => $"{seconds:F2} s",
    };

    /// <summary>Says so where a comparison cannot be made.</summary>
    public static bool Has(bool present, string what)
    {
        if (!present)
        {
            Console.Error.WriteLine($"Skipped what needs {what}.");
        }

        return present;
    }

    public void Dispose() => folder.Delete(recursive: true);

    private static void Heading(string title, string ratio) =>
        Console.WriteLine($"\n{title}\n\n| Work | Time | Against | Its time | {ratio} |\n| --- | ---: | --- | ---: | ---: |");

    private static void Line(string work, double time, string other, double itsTime, double ratio) =>
        Console.WriteLine(
            $"| {work} | {Time(time)} | {other} | {Time(itsTime)} | {(ratio >= 100 ? $"{ratio:N0}" : $"{ratio:F2}")} |");
}
