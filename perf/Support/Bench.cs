using System.Diagnostics;
using System.Runtime.InteropServices;
using Crt.Kernels;

namespace Crt.Perf;

/// <summary>One run of comparisons: its clock, its table and a folder for its files.</summary>
internal sealed class Bench : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("crt-perf");

    public Bench() => Console.WriteLine(
        $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}, {Environment.ProcessorCount} cores, {LaneWidths.Widest} lanes");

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

    public static double Seconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    public static void Table(string title) =>
        Console.WriteLine($"\n{title}\n\n| Work | Time | Against | Its time | Its time / ours | Target |\n| --- | ---: | --- | ---: | ---: | --- |");

    /// <summary>Prints a ratio, with the least value that it should have.</summary>
    public static void Row(string work, double ours, string peer, double theirs, double? target = null)
    {
        double ratio = theirs / ours;
        string verdict = target is null ? "" : $"{target:#,0.#}: {(ratio >= target ? "met" : "missed")}";
        Console.WriteLine($"| {work} | {Time(ours)} | {peer} | {Time(theirs)} | {(ratio >= 100 ? $"{ratio:N0}" : $"{ratio:F2}")} | {verdict} |");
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
}
