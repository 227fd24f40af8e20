using System.Runtime.InteropServices;

namespace Crt.Kernels.Gpu;

/// <summary>
/// The batch driver for a device, opened by <see cref="Devices"/>. Calls from several threads take turns.
/// </summary>
public sealed partial class DeviceBackend : Backend, IDisposable
{
    /// <summary>More than a multiprocessor holds of these kernels, whose threads each take over 128 registers.</summary>
    private const int WavePerMultiprocessor = 512;

    private readonly LaunchQueue queue;
    private readonly int multiprocessors;

    internal DeviceBackend(string name, string device, int multiprocessors, LaunchQueue queue, int threads)
    {
        Name = name;
        Device = device;
        Threads = threads;
        this.multiprocessors = multiprocessors;
        this.queue = queue;
    }

    /// <inheritdoc/>
    public override string Name { get; }

    /// <summary>The device's own name.</summary>
    public string Device { get; }

    /// <summary>The CPU threads that summarize trials and take in results.</summary>
    public override int Threads { get; }

    internal override int Wave => Math.Clamp(multiprocessors * WavePerMultiprocessor, base.Wave, LaunchSize.MostThreads);

    /// <summary>A back end that shares this one's device, and is released with it.</summary>
    public override Backend WithThreads(int threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        return new DeviceBackend(Name, Device, multiprocessors, queue, threads);
    }

    /// <summary>Releases the device.</summary>
    public void Dispose() => queue.Dispose();

    /// <summary>
    /// If the device fails, the replicates that were handled are the first of the range, in whole chunks.
    /// </summary>
    internal override void Simulate(
        ScenarioProgram program,
        SimulationPlan plan,
        int first,
        int count,
        ChunkHandler handle,
        CancellationToken cancellation)
    {
        double[] results = [];
        for (int done = 0, launched; done < count; done += launched)
        {
            cancellation.ThrowIfCancellationRequested();
            launched = Launch(plan, count - done, (device, threads) =>
                Draw(device, program, plan, first + done, threads, Room(ref results, plan.Fit, threads)));
            HandOver(results, plan.Fit, first + done, launched, handle, cancellation);
        }
    }

    /// <summary>Only sums come back; but the few replicates that do not fill a chunk come back whole.</summary>
    internal override void Tally(
        ScenarioProgram program,
        SimulationPlan plan,
        int first,
        int count,
        ChunkTally tally,
        SumsHandler handle,
        CancellationToken cancellation)
    {
        int done = 0;
        for (int launched; count - done >= Chunk; done += launched)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] sums = [];
            launched = Launch(plan, count - done, (device, threads) =>
            {
                var tallying = new TallyPlan(plan.Fit, threads, tally.Rules);
                sums = new double[tallying.Chunks * tallying.SumsEach];
                Draw(device, program, plan, first + done, threads, []);
                device.Tally(tallying, threads, tally.Table, sums);
            });
            foreach ((int chunk, double[] own) in sums.Chunk(plan.Fit.Settings.Models.Count * Sums.Count).Index())
            {
                handle(Math.Min(Chunk, launched - (chunk * Chunk)), own);
            }
        }

        base.Tally(program, plan, first + done, count - done, tally, handle, cancellation);
    }

    /// <summary>
    /// Given trials are summarized on the CPU, since sending their rows would cost more than reducing them.
    /// </summary>
    internal override void Fit(
        TrialSource source,
        FitSettings settings,
        TrialHandler handle,
        CancellationToken cancellation)
    {
        int[] order = source.PackingOrder();
        if (order.Length == 0)
        {
            return;
        }

        if (settings.Models.IsGeneralized)
        {
            FitGeneralized(source, settings, order, handle, cancellation);
            return;
        }

        FitPlan largest = source.Plan(settings, order[0]);
        double cost = TrialCost.Of(largest);
        double[] results = [];
        for (int done = 0, launched; done < order.Length; done += launched)
        {
            FitPlan plan = source.Plan(settings, order[done]);
            int left = order.Length - done;
            launched = queue.Launch(nameof(DeviceKernels.Fit), largest.Length, cost, left, (device, threads) =>
            {
                double[] input = Summarize(source, order.AsMemory(done, threads), plan, cancellation);
                device.Fit(plan, threads, input, Room(ref results, plan, threads));
            });
            for (int t = 0; t < launched; t++)
            {
                handle(order[done + t], new TrialResults(results.AsSpan(t), launched, plan));
            }
        }
    }

    private static void Draw(
        ILauncher device, ScenarioProgram program, SimulationPlan plan, int first, int threads, Span<double> results)
    {
        if (plan.Fit.Settings.Models.IsGeneralized)
        {
            device.SimulateGeneralized(
                program,
                new Extended<SimulationPlan>(plan, DrawnCells.Plan(plan, 1)),
                first,
                threads,
                results);
        }
        else
        {
            device.Simulate(program, plan, first, threads, results);
        }
    }

    /// <summary>Room for a launch's results, in a buffer that grows as needed.</summary>
    private static Span<double> Room(ref double[] buffer, in FitPlan plan, int threads)
    {
        int length = plan.ResultsEnd * threads;
        buffer = buffer.Length < length ? new double[length] : buffer;
        return buffer.AsSpan(0, length);
    }

    private int Launch(SimulationPlan plan, int left, Action<ILauncher, int> launch) => queue.Launch(
        plan.Fit.Settings.Models.IsGeneralized ? nameof(DeviceKernels.SimulateGeneralized) : nameof(DeviceKernels.Simulate),
        DrawnCells.Length(plan, 1),
        TrialCost.Of(plan),
        left,
        launch);

    private void HandOver(
        double[] results,
        FitPlan plan,
        int first,
        int count,
        ChunkHandler handle,
        CancellationToken cancellation)
    {
        int slots = plan.Settings.Models.Count;
        Workers.Run(Threads, (count - 1) / Chunk + 1, workers =>
        {
            var chunk = new FitResult[Chunk * slots];
            while (workers.TryTake(out int task))
            {
                int start = task * Chunk;
                int length = Math.Min(Chunk, count - start);
                for (int r = 0; r < length; r++)
                {
                    new TrialResults(results.AsSpan(start + r), count, plan).CopyTo(chunk.AsSpan(r * slots, slots));
                }

                handle(first + start, chunk.AsSpan(0, length * slots));
            }
        }, cancellation);
    }

    private double[] Summarize(TrialSource source, ReadOnlyMemory<int> trials, FitPlan plan, CancellationToken cancellation)
    {
        double[] input = new double[(plan.InputEnd - plan.ResultsEnd) * trials.Length];
        int width = CpuBackend.WidthWithinBudget(LaneWidths.Widest, plan.InputEnd + source.LongestTile());
        Workers.Run(
            Threads,
            (trials.Length - 1) / width + 1,
            workers => LaneWidths.Run(width, new Summarizing(source, trials, plan, input, workers)),
            cancellation);
        return input;
    }

    private sealed class Summarizing(
        TrialSource source,
        ReadOnlyMemory<int> trials,
        FitPlan plan,
        double[] input,
        Workers workers) : ILaneWork
    {
        public void Run<T>() where T : unmanaged, ILane<T>
        {
            using var work = new Workspace<T>(plan.InputEnd);
            using var tile = new Workspace<T>();
            while (workers.TryTake(out int group))
            {
                int first = group * T.Width, count = Math.Min(T.Width, trials.Length - first);
                source.Load(trials.Span.Slice(first, count), plan, work.Span, tile);
                for (int e = plan.ResultsEnd; e < plan.InputEnd; e++)
                {
                    Span<double> lanes = MemoryMarshal.Cast<T, double>(work.Span.Slice(e, 1));
                    lanes[..count].CopyTo(input.AsSpan((e - plan.ResultsEnd) * trials.Length + first));
                }
            }
        }
    }
}
