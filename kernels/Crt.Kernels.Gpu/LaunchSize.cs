using System.Diagnostics;

namespace Crt.Kernels.Gpu;

/// <summary>
/// How many trials to launch at once: from one chunk, doubling while launches are quick and halving when one is slow,
/// within the device's memory. A display watchdog allows about two seconds.
/// </summary>
internal sealed class LaunchSize
{
    /// <summary>
    /// The most work that one thread may be given, in multiply-adds, since no smaller launch can shorten that. It
    /// assumes a thread does at least ten million a second, which has not been measured.
    /// </summary>
    public const double MostSteps = 2e7;

    private const int MostThreads = 1 << 17;
    private static readonly TimeSpan Aim = TimeSpan.FromSeconds(0.25);

    private readonly int most;

    public LaunchSize(long capacity, int workspace)
    {
        long fitting = Math.Min(capacity / workspace, MostThreads);
        most = fitting >= Backend.Chunk
            ? (int)fitting / Backend.Chunk * Backend.Chunk
            : throw new BackendException($"The device's memory cannot hold {Backend.Chunk} trials of this size. Use the simd back end.");
    }

    /// <summary>A whole number of chunks.</summary>
    public int Threads { get; private set; } = Backend.Chunk;

    /// <summary>A generous count of one trial's multiply-adds.</summary>
    public static double Steps(in FitPlan plan, double rowsPerCluster, int instructions)
    {
        double columns = plan.MostColumns, m = plan.Clusters, estimators = plan.Settings.Slot(Model.Estimators);
        double fit = estimators * (m + 10 * columns) * columns * columns,
            fits = 1 + plan.Settings.Permutations + (plan.Settings.Variance == Variance.Jackknife ? m : 0);
        return m * rowsPerCluster * (10 * instructions + columns) + fits * fit;
    }

    public void Time(Action launch)
    {
        long start = Stopwatch.GetTimestamp();
        launch();
        Observe(Stopwatch.GetElapsedTime(start));
    }

    public void Observe(TimeSpan took) =>
        Threads = took < Aim ? Math.Min(2 * Threads, most) : took > 2 * Aim ? Math.Max(Threads / 2 / Backend.Chunk, 1) * Backend.Chunk : Threads;
}
