namespace Crt.Kernels.Gpu;

/// <summary>Does a range's work on a back end, and throws the results away.</summary>
internal delegate void Rehearsal(Backend backend, ReplicateRange range, CancellationToken cancellation);

/// <summary>
/// Opens a device, has it compile one family's kernels and times it, on a thread that nobody waits for. The CPU is
/// timed meanwhile on the work that it does anyway. The race owns the device.
/// </summary>
internal sealed class Race : IDisposable
{
    private static readonly TimeSpan LongEnough = TimeSpan.FromSeconds(0.25);

    private readonly CancellationTokenSource abandoned = new();
    private readonly TimeProvider clock;
    private readonly double cost;
    private DeviceBackend? device;

    /// <param name="open">Gives the device, or null if there is none.</param>
    /// <param name="rehearse">The work to time.</param>
    /// <param name="job">The most replicates that are worth timing at once.</param>
    /// <param name="cost">The <see cref="TrialCost"/> of each.</param>
    /// <param name="clock">Times the batches.</param>
    public Race(Func<DeviceBackend?> open, Rehearsal rehearse, ReplicateRange job, double cost, TimeProvider clock)
    {
        (this.cost, this.clock) = (cost, clock);
        Timing = Workers.Start(() => OnDevice = (device = open()) is null ? 0 : Rate(device, rehearse, job));
    }

    /// <summary>Ends when the device has been timed, or with its failure.</summary>
    public Task Timing { get; }

    /// <summary>The device's replicates a second.</summary>
    public double OnDevice { get; private set; }

    /// <summary>The CPU's replicates a second, at their best so far.</summary>
    public double OnCpu { get; private set; }

    /// <summary>Whether the device has been timed, and the CPU has since worked with no compiler beside it.</summary>
    public bool IsOver { get; private set; }

    /// <summary>The device, once <see cref="Timing"/> has ended; null if there is none.</summary>
    public DeviceBackend? Device => device;

    /// <summary>Does some of the CPU's work. Its speed counts if its trials are as large as the device's.</summary>
    public void TimeCpu(int replicates, double costOfEach, Action work)
    {
        bool alone = Timing.IsCompleted;
        TimeSpan took = Time(work);
        OnCpu = costOfEach == cost ? Math.Max(OnCpu, replicates / took.TotalSeconds) : OnCpu;
        IsOver = alone && OnCpu > 0;
    }

    /// <summary>A compiler cannot be stopped, so a device that is still at work is released afterwards.</summary>
    public void Dispose()
    {
        abandoned.Cancel();
        Timing.ContinueWith(
            _ => Interlocked.Exchange(ref device, null)?.Dispose(),
            CancellationToken.None,
            TaskContinuationOptions.ExecuteSynchronously,
            TaskScheduler.Default);
    }

    /// <summary>
    /// Batches grow until one is long enough to time and is little faster than the last, since the first do not fill
    /// the device.
    /// </summary>
    private double Rate(Backend backend, Rehearsal rehearse, ReplicateRange job)
    {
        // The kernels are compiled as they are first launched, which is not to be timed.
        rehearse(backend, job with { Count = Backend.Chunk }, abandoned.Token);
        double best = 0;
        for (long batch = Backend.Chunk; ; batch *= 4)
        {
            int count = (int)Math.Min(batch, job.Count);
            TimeSpan took = Time(() => rehearse(backend, job with { Count = count }, abandoned.Token));
            double rate = count / took.TotalSeconds;
            bool settled = took > LongEnough && rate < 1.5 * best;
            best = Math.Max(best, rate);
            if (settled || count == job.Count)
            {
                return best;
            }
        }
    }

    private TimeSpan Time(Action work)
    {
        long start = clock.GetTimestamp();
        work();
        return clock.GetElapsedTime(start);
    }
}
