using System.Runtime.InteropServices;

namespace Crt.Kernels.Gpu;

/// <summary>The batch driver for a device, opened by <see cref="Devices"/>. Calls from several threads take turns.</summary>
public sealed class DeviceBackend : Backend, IDisposable
{
    private readonly ILauncher launcher;

    internal DeviceBackend(string name, string device, ILauncher launcher, int threads) =>
        (Name, Device, this.launcher, Threads) = (name, device, launcher, threads);

    /// <inheritdoc/>
    public override string Name { get; }

    /// <summary>The device's own name.</summary>
    public string Device { get; }

    /// <summary>The CPU threads that summarize trials and tally results.</summary>
    public override int Threads { get; }

    /// <summary>A back end that shares this one's device, and is released with it.</summary>
    public override Backend WithThreads(int threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        return new DeviceBackend(Name, Device, launcher, threads);
    }

    /// <summary>Releases the device.</summary>
    public void Dispose() => launcher.Dispose();

    internal override void Simulate(
        ScenarioProgram program,
        SimulationPlan plan,
        int first,
        int count,
        ChunkHandler handle,
        CancellationToken cancellation)
    {
        RequireShort(LaunchSize.Steps(plan.Fit, program.Shape.TypicalRows, program.Shape.Instructions));
        var size = new LaunchSize(launcher.Capacity, plan.Length);
        int slots = plan.Fit.Settings.Slot(Model.Estimators);
        double[] results = [];
        for (int done = 0, threads; done < count; done += threads)
        {
            cancellation.ThrowIfCancellationRequested();
            threads = Math.Min(size.Threads, count - done);
            Launch(size, ref results, plan.Fit.Origin * threads, output => launcher.Simulate(program, plan, first + done, threads, output.Span));
            Workers.Run(Threads, (threads - 1) / Chunk + 1, workers =>
            {
                var chunk = new FitResult[Chunk * slots];
                while (workers.TryTake(out int task))
                {
                    int length = Math.Min(Chunk, threads - task * Chunk);
                    for (int r = 0; r < length; r++)
                    {
                        new TrialResults(results.AsSpan(task * Chunk + r), threads, plan.Fit).CopyTo(chunk.AsSpan(r * slots, slots));
                    }

                    handle(first + done + task * Chunk, chunk.AsSpan(0, length * slots));
                }
            }, cancellation);
        }
    }

    /// <summary>Given trials are summarized on the CPU, since sending their rows would cost more than reducing them.</summary>
    internal override void Fit(TrialSource source, FitSettings settings, TrialHandler handle, CancellationToken cancellation)
    {
        int[] order = source.PackingOrder();
        LaunchSize? size = null;
        double[] results = [];
        for (int done = 0, threads; done < order.Length; done += threads)
        {
            var plan = new FitPlan(settings, source.Clusters(order[done]), source.Covariates);
            RequireShort(LaunchSize.Steps(plan, 0, 0));
            size ??= new LaunchSize(launcher.Capacity, plan.Length);
            threads = Math.Min(size.Threads, order.Length - done);
            double[] input = new double[(plan.InputEnd - plan.Origin) * threads];
            int width = CpuBackend.WidthWithinBudget(LaneWidths.Widest, plan.InputEnd + source.LongestTile());
            Workers.Run(Threads, (threads - 1) / width + 1,
                workers => LaneWidths.Run(width, new Summarizing(source, order.AsMemory(done, threads), plan, input, workers)), cancellation);
            Launch(size, ref results, plan.Origin * threads, output => launcher.Fit(plan, threads, input, output.Span));
            for (int t = 0; t < threads; t++)
            {
                handle(order[done + t], new TrialResults(results.AsSpan(t), threads, plan));
            }
        }
    }

    private void Launch(LaunchSize size, ref double[] results, int length, Action<Memory<double>> launch)
    {
        results = results.Length < length ? new double[length] : results;
        Memory<double> output = results.AsMemory(0, length);
        lock (launcher)
        {
            size.Time(() => launch(output));
        }
    }

    private void RequireShort(double steps)
    {
        if (launcher.HasWatchdog && steps > LaunchSize.MostSteps)
        {
            throw new BackendException("One trial is too much work for a GPU thread, and could trip the display's watchdog. Use the simd back end.");
        }
    }

    private sealed class Summarizing(TrialSource source, ReadOnlyMemory<int> trials, FitPlan plan, double[] input, Workers workers) : ILaneWork
    {
        public void Run<T>() where T : unmanaged, ILane<T>
        {
            using var work = new Workspace<T>(plan.InputEnd);
            using var tile = new Workspace<T>();
            while (workers.TryTake(out int group))
            {
                int first = group * T.Width, count = Math.Min(T.Width, trials.Length - first);
                source.Load(trials.Span.Slice(first, count), plan, work.Span, tile);
                for (int e = plan.Origin; e < plan.InputEnd; e++)
                {
                    MemoryMarshal.Cast<T, double>(work.Span.Slice(e, 1))[..count].CopyTo(input.AsSpan((e - plan.Origin) * trials.Length + first));
                }
            }
        }
    }
}
