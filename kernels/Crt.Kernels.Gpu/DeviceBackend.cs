using System.Reflection;
using System.Runtime.InteropServices;

namespace Crt.Kernels.Gpu;

/// <summary>
/// The batch driver for a device, opened by <see cref="Devices"/>. Calls from several threads take turns.
/// </summary>
public sealed class DeviceBackend : Backend, IDisposable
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

    /// <summary>The CPU threads that reduce trials and take in results.</summary>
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
    internal override void Simulate<TFamily>(ReplicateRange range, ChunkHandler handle, CancellationToken cancellation)
    {
        double[] results = [];
        for (int launched; range.Count > 0; range = range.Skip(launched))
        {
            cancellation.ThrowIfCancellationRequested();
            launched = Launch<TFamily>(range, (device, part, family) =>
                device.Simulate(part, family, Room(ref results, part.Plan.Fit, part.Count)));
            HandOver(results, range.Plan.Fit, range.First, launched, handle, cancellation);
        }
    }

    /// <summary>Only sums come back; but the few replicates that do not fill a chunk come back whole.</summary>
    internal override void Tally<TFamily>(
        ReplicateRange range, ChunkTally tally, SumsHandler handle, CancellationToken cancellation)
    {
        for (int launched; range.Count >= Chunk; range = range.Skip(launched))
        {
            cancellation.ThrowIfCancellationRequested();
            double[] sums = [];
            launched = Launch<TFamily>(range, (device, part, family) =>
            {
                var tallying = new TallyPlan(part.Plan.Fit, part.Count, tally.Rules);
                sums = new double[tallying.Chunks * tallying.SumsEach];
                device.Simulate(part, family, []);
                device.Tally(tallying, part.Count, tally.Table, sums);
            });
            foreach ((int chunk, double[] own) in sums.Chunk(range.Models.Count * Sums.Count).Index())
            {
                handle(Math.Min(Chunk, launched - (chunk * Chunk)), own);
            }
        }

        base.Tally<TFamily>(range, tally, handle, cancellation);
    }

    /// <summary>Given trials are reduced on the CPU, since sending their rows would cost more than that.</summary>
    internal override void Fit<TFamily>(
        TrialSource source, FitSettings settings, TrialHandler handle, CancellationToken cancellation)
    {
        int[] order = source.PackingOrder();
        MethodInfo kernel = DeviceKernels.Entry(nameof(DeviceKernels.Fit), typeof(TFamily));

        // Each thread has its own cells' places, so room for the most serves them all.
        CellShape room = source.MostRoom();
        FitPlan largest = source.Plan(settings, order[0]);
        int length = TFamily.Plan(largest, largest.Length, room).Length;
        double cost = TFamily.Cost(largest, room.Count);
        double[] results = [];
        for (int done = 0, launched; done < order.Length; done += launched)
        {
            FitPlan plan = source.Plan(settings, order[done]);
            TFamily family = TFamily.Plan(plan, plan.Length, room);
            launched = queue.Launch(kernel, length, cost, order.Length - done, (device, threads) =>
            {
                // Trials that shared a vector would pad each other's cells.
                int width = CpuBackend.WidthWithinBudget(
                    room.Count > 0 ? 1 : LaneWidths.Widest, family.InputEnd + source.LongestTile());
                double[] input = new double[(family.InputEnd - plan.ResultsEnd) * threads];
                int[] trials = order[done..(done + threads)];
                void Reduce(Workers workers) =>
                    LaneWidths.Run(width, new Interleaving<TFamily>(source, trials, plan, family, input, workers));
                Workers.Run(Threads, (threads - 1) / width + 1, Reduce, cancellation);
                device.Fit(plan, family, threads, input, Room(ref results, plan, threads));
            });
            for (int t = 0; t < launched; t++)
            {
                handle(order[done + t], new TrialResults(results.AsSpan(t), launched, plan));
            }
        }
    }

    /// <summary>Room for a launch's results, in a buffer that grows as needed.</summary>
    private static Span<double> Room(ref double[] buffer, in FitPlan plan, int threads)
    {
        int length = plan.ResultsEnd * threads;
        buffer = buffer.Length < length ? new double[length] : buffer;
        return buffer.AsSpan(0, length);
    }

    /// <summary>Launches the first part of a range, and returns its length.</summary>
    private int Launch<TFamily>(ReplicateRange range, Action<ILauncher, ReplicateRange, TFamily> launch)
        where TFamily : unmanaged, IFamily<TFamily>
    {
        TFamily family = range.PlanOf<TFamily>(lanes: 1);
        return queue.Launch(
            DeviceKernels.Entry(nameof(DeviceKernels.Simulate), typeof(TFamily)),
            family.Length,
            TrialCost.Of<TFamily>(range.Plan),
            range.Count,
            (device, threads) => launch(device, range with { Count = threads }, family));
    }

    private void HandOver(
        double[] results, FitPlan plan, int first, int count, ChunkHandler handle, CancellationToken cancellation)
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

    /// <summary>Reduces trials, and lays their input out as the device's threads read it.</summary>
    private sealed class Interleaving<TFamily>(
        TrialSource source, int[] trials, FitPlan plan, TFamily family, double[] input, Workers workers) : ILaneWork
        where TFamily : unmanaged, IFamily<TFamily>
    {
        void ILaneWork.Run<T>()
        {
            using var work = new Workspace<T>(family.InputEnd);
            using var tile = new Workspace<T>();
            while (workers.TryTake(out int group))
            {
                int first = group * T.Width;
                ReadOnlySpan<int> own = trials.AsSpan(first, Math.Min(T.Width, trials.Length - first));
                source.Load(own, plan, work.Span, tile);
                TFamily.Load(source.CellsOf(own), plan, family, work.Span);
                for (int e = plan.ResultsEnd; e < family.InputEnd; e++)
                {
                    Span<double> lanes = MemoryMarshal.Cast<T, double>(work.Span.Slice(e, 1));
                    lanes[..own.Length].CopyTo(input.AsSpan((e - plan.ResultsEnd) * trials.Length + first));
                }
            }
        }
    }
}
