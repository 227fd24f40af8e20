using System.Runtime.CompilerServices;
using static System.FormattableString;

namespace Crt.Kernels.Gpu;

/// <summary>
/// Simulates on the CPU until the work asked of it is long enough to matter. Then it times the CPU and a GPU, once, and
/// keeps the faster. If the GPU fails, the CPU takes over at the first replicate that is missing. Given trials stay on
/// the CPU. Calls from several threads take turns.
/// </summary>
public sealed class AutoBackend : Backend, IDisposable
{
    /// <summary>
    /// The <see cref="TrialCost"/> for each CPU thread, some 15 seconds' work, from which loading ILGPU can pay.
    /// </summary>
    private const double LongJob = 5e11;

    private readonly Lock turn = new();
    private readonly Backend cpu;
    private readonly Func<DeviceBackend?> open;
    private readonly Action<string> report;
    private readonly double longJob;
    private readonly TimeProvider clock;
    private DeviceBackend? gpu;
    private double asked;
    private bool raced, usedCpu, usedGpu;

    /// <param name="device">The GPU's place in <see cref="Devices.List"/>. Without any GPU the CPU does everything.</param>
    /// <param name="report">Told, in a sentence, how the race went and why a GPU was given up.</param>
    public AutoBackend(int device, Action<string> report)
        : this(Simd, () => OpenIfPresent(device), report, LongJob, TimeProvider.System)
    {
    }

    internal AutoBackend(Backend cpu, Func<DeviceBackend?> open, Action<string> report, double longJob, TimeProvider clock)
    {
        this.cpu = cpu;
        this.open = open;
        this.report = report;
        this.longJob = longJob;
        this.clock = clock;
    }

    /// <summary>Runs the replicates that are left, and reports each chunk's count once it is handled.</summary>
    private delegate void Work(Backend backend, ReplicateRange rest, Action<int> handled);

    /// <summary>Where the results so far came from: <c>simd</c>, <c>gpu</c> or <c>gpu+simd</c>.</summary>
    public override string Name => !usedGpu ? cpu.Name : usedCpu ? $"gpu+{cpu.Name}" : "gpu";

    /// <inheritdoc/>
    public override int Threads => cpu.Threads;

    internal override int Wave => (gpu ?? cpu).Wave;

    /// <summary>A new back end, which makes its own choice and must be disposed of too.</summary>
    public override Backend WithThreads(int threads) =>
        new AutoBackend(cpu.WithThreads(threads), open, report, longJob, clock);

    /// <summary>Releases the GPU, if one is in use.</summary>
    public void Dispose()
    {
        lock (turn)
        {
            gpu?.Dispose();
            gpu = null;
        }
    }

    internal override void Simulate<TFamily>(ReplicateRange range, ChunkHandler handle, CancellationToken cancellation) =>
        Share(range, TrialCost.Of<TFamily>(range.Plan), (backend, rest, handled) =>
            backend.Simulate<TFamily>(rest, (at, results) =>
            {
                handle(at, results);
                handled(results.Length / range.Models.Count);
            }, cancellation), cancellation);

    internal override void Tally<TFamily>(
        ReplicateRange range, ChunkTally tally, SumsHandler handle, CancellationToken cancellation) =>
        Share(range, TrialCost.Of<TFamily>(range.Plan), (backend, rest, handled) =>
            backend.Tally<TFamily>(rest, tally, (replicates, sums) =>
            {
                handle(replicates, sums);
                handled(replicates);
            }, cancellation), cancellation);

    internal override void Fit<TFamily>(
        TrialSource source, FitSettings settings, TrialHandler handle, CancellationToken cancellation) =>
        cpu.Fit<TFamily>(source, settings, handle, cancellation);

    // Apart, so that a short job does not load ILGPU.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static DeviceBackend? OpenIfPresent(int device) =>
        Devices.List().Any(found => found.DoublePrecision) ? Devices.OpenGpu(device) : null;

    /// <summary>Gives the work to the GPU if it has won, and whatever that leaves to the CPU.</summary>
    private void Share(ReplicateRange range, double cost, Work run, CancellationToken cancellation)
    {
        lock (turn)
        {
            int done = 0;
            try
            {
                asked += cost * range.Count;
                if (!raced && asked > longJob * Threads)
                {
                    Choose(new Race(range, (int)Math.Min(asked / cost, int.MaxValue), clock, cancellation));
                }

                if (gpu is not null)
                {
                    run(gpu.WithThreads(Threads), range, replicates =>
                    {
                        Interlocked.Add(ref done, replicates);
                        usedGpu = true;
                    });
                }
            }
            catch (BackendException failure)
            {
                report($"{DeviceFailure.Reason(failure)} The rest runs on the CPU.");
                Dispose();
            }

            if (done < range.Count)
            {
                usedCpu = true;
                run(cpu, range.Skip(done), _ => { });
            }
        }
    }

    private void Choose(Race race)
    {
        raced = true;
        gpu = open();
        if (gpu is null)
        {
            return;
        }

        double onCpu = race.Rate(cpu);
        double onGpu = race.Rate(gpu.WithThreads(Threads), toBeat: onCpu);
        if (onGpu > onCpu)
        {
            report(Invariant($"{gpu.Device} beat the CPU's {onCpu:N0} trials a second, so it takes the work."));
            return;
        }

        report(Invariant(
            $"{gpu.Device} did {onGpu:N0} trials a second and the CPU {onCpu:N0}, so the CPU keeps the work."));
        Dispose();
    }
}
