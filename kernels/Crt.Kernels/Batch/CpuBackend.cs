using System.Runtime.InteropServices;

namespace Crt.Kernels;

/// <summary>The batch driver for the CPU. It owns the threads and the tails; the kernels own the arithmetic.</summary>
internal sealed partial class CpuBackend(string name, int width, int threads) : Backend
{
    /// <summary>The doubles that all threads' workspaces may take together, unless one alone is larger: 2 GiB.</summary>
    private const long Budget = 1L << 28;

    /// <summary>From this many clusters, a lone trial's jackknife refits are worth spreading over the lanes.</summary>
    private const int SharedRefits = 64;

    public override string Name => name;

    public override int Threads => threads;

    public override Backend WithThreads(int threads)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(threads, 1);
        return new CpuBackend(name, width, threads) { ChecksBounds = ChecksBounds };
    }

    /// <summary>
    /// Whether the kernels run over <see cref="CheckedMemory{T}"/>, several times as slowly. In a debug build,
    /// setting CRT_CHECK_BOUNDS makes that the default.
    /// </summary>
    public bool ChecksBounds { get; init; }
#if DEBUG
        = Environment.GetEnvironmentVariable("CRT_CHECK_BOUNDS") is not null;
#endif

    internal override int TrialsAtOnce => 256 * Math.Min(threads, Environment.ProcessorCount);

    private int Width => width;

    public override bool Equals(object? obj) =>
        obj is CpuBackend other && (name, width, threads) == (other.Name, other.Width, other.Threads);

    public override int GetHashCode() => HashCode.Combine(name, width, threads);

    /// <summary>The lane width to use where each trial needs this many doubles.</summary>
    public static int WidthWithinBudget(int width, long length) =>
        length * width <= Budget ? width : length * 2 <= Budget ? 2 : 1;

    internal override void Simulate(
        ScenarioProgram program,
        SimulationPlan plan,
        int first,
        int count,
        ChunkHandler handle,
        CancellationToken cancellation)
    {
        int length = DrawnCells.Length(plan, width);
        int lanes = WidthWithinBudget(width, length);
        while (lanes > 1 && DrawnCells.Length(plan, lanes) > FitPlan.LongestWorkspace)
        {
            lanes /= 2;
        }

        Workers.Run(
            ThreadsWithinBudget((long)lanes * length),
            count == 0 ? 0 : (count - 1) / Chunk + 1,
            workers => LaneWidths.Run(
                lanes,
                new Simulating(program, plan, first, count, handle, workers, cancellation) { ChecksBounds = ChecksBounds }),
            cancellation);
    }

    internal override void Fit(
        TrialSource source, FitSettings settings, TrialHandler handle, CancellationToken cancellation)
    {
        if (source.Count == 0)
        {
            return;
        }

        if (settings.Models.IsGeneralized)
        {
            FitGeneralized(source, settings, handle, cancellation);
            return;
        }

        int[] order = source.PackingOrder();
        bool shared = order.Length == 1 && settings.Method.Has(VarianceTraits.Jackknife)
            && source.Clusters(0) >= SharedRefits;
        settings.Flags |= shared ? FitFlags.SharedTrial : FitFlags.None;
        long length = source.Plan(settings, order[0]).Length + source.LongestTile();

        // A lone trial takes the narrowest vector, not a scalar, so that it rounds as it would in a batch.
        int lanes = WidthWithinBudget(order.Length == 1 && !shared ? Math.Min(width, 2) : width, length);
        Fitting Work(Workers workers) => new(source, order, settings, handle, workers) { ChecksBounds = ChecksBounds };
        Workers.Run(
            ThreadsWithinBudget(lanes * length),
            (order.Length - 1) / lanes + 1,
            workers => LaneWidths.Run(lanes, Work(workers)),
            cancellation);
    }

    private int ThreadsWithinBudget(long length) => (int)Math.Clamp(Budget / length, 1, threads);

    private sealed class Simulating(
        ScenarioProgram program,
        SimulationPlan plan,
        int first,
        int count,
        ChunkHandler handle,
        Workers workers,
        CancellationToken cancellation
    ) : KernelWork
    {
        [MethodImpl(Stage)]
        protected override void Run<T, TMemory>()
        {
            bool generalized = plan.Fit.Settings.Models.IsGeneralized;
            GeneralizedPlan further = generalized ? DrawnCells.Plan(plan, T.Width) : default;
            using var work = new Workspace<T>(generalized ? further.Length : plan.Length);
            int slots = plan.Fit.Settings.Models.Count;
            var results = new FitResult[Chunk * slots];
            var tape = new ArrayTape(program);
            while (workers.TryTake(out int chunk))
            {
                int start = first + chunk * Chunk, length = Math.Min(Chunk, count - chunk * Chunk);
                for (int done = 0; done < length; done += T.Width)
                {
                    cancellation.ThrowIfCancellationRequested();
                    T replicates = T.Indices + ((double)start + done);
                    if (generalized)
                    {
                        GeneralizedDraw<T, TMemory, ArrayTape>.Simulate(
                            TMemory.Over(work.Span),
                            plan,
                            further,
                            tape,
                            replicates);
                    }
                    else
                    {
                        TrialDraw<T, TMemory, ArrayTape>.Simulate(TMemory.Over(work.Span), plan, tape, replicates);
                    }

                    for (int lane = 0; lane < T.Width && done + lane < length; lane++)
                    {
                        new TrialResults(MemoryMarshal.Cast<T, double>(work.Span)[lane..], T.Width, plan.Fit)
                            .CopyTo(results.AsSpan((done + lane) * slots, slots));
                    }
                }

                handle(start, results.AsSpan(0, length * slots));
            }
        }
    }

    private sealed class Fitting(
        TrialSource source, int[] order, FitSettings settings, TrialHandler handle, Workers workers) : KernelWork
    {
        protected override void Run<T, TMemory>()
        {
            using var work = new Workspace<T>();
            using var tile = new Workspace<T>();
            while (workers.TryTake(out int group))
            {
                ReadOnlySpan<int> trials = order.AsSpan(group * T.Width, Math.Min(T.Width, order.Length - group * T.Width));
                FitPlan plan = source.Plan(settings, trials[0]);
                work.Reserve(plan.Length);
                source.Load(trials, plan, work.Span, tile);
                Kernel<T, TMemory>.TrialAnalysis.Run(TMemory.Over(work.Span), plan, 0);
                for (int lane = 0; lane < trials.Length; lane++)
                {
                    handle(trials[lane], new TrialResults(MemoryMarshal.Cast<T, double>(work.Span)[lane..], T.Width, plan));
                }
            }
        }
    }
}
