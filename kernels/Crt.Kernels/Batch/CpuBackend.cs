using System.Runtime.InteropServices;

namespace Crt.Kernels;

/// <summary>The batch driver for the CPU. It owns the threads and the tails; the kernels own the arithmetic.</summary>
internal sealed class CpuBackend(string name, int width, int threads) : Backend
{
    /// <summary>The doubles that all threads' workspaces may take together, unless one alone is larger: 2 GiB.</summary>
    private const long Budget = 1L << 28;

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

    internal override void Simulate<TFamily>(ReplicateRange range, ChunkHandler handle, CancellationToken cancellation)
    {
        int length = range.PlanOf<TFamily>(width).Length;
        int lanes = WidthWithinBudget(width, length);
        while (lanes > 1 && range.PlanOf<TFamily>(lanes).Length > FitPlan.LongestWorkspace)
        {
            lanes /= 2;
        }

        int chunks = range.Count == 0 ? 0 : (range.Count - 1) / Chunk + 1;
        Run(new Simulating<TFamily>(range, handle, cancellation), lanes, length, chunks, cancellation);
    }

    internal override void Fit<TFamily>(
        TrialSource source, FitSettings settings, TrialHandler handle, CancellationToken cancellation)
    {
        int[] order = source.PackingOrder();
        bool shared = order.Length == 1 && TFamily.SharesRefits(source.Plan(settings, 0));
        settings.Flags |= shared ? FitFlags.SharedTrial : FitFlags.None;
        FitPlan largest = source.Plan(settings, order[0]);
        long length = TFamily.Plan(largest, largest.Length, source.RoomOf(order[0])).Length + source.LongestTile();

        // A lone trial takes the narrowest vector, not a scalar, so that it rounds as it would in a batch.
        int lanes = WidthWithinBudget(order.Length == 1 && !shared ? Math.Min(width, 2) : width, length);
        int groups = (order.Length - 1) / lanes + 1;
        Run(new Fitting<TFamily>(source, order, settings, handle), lanes, length, groups, cancellation);
    }

    /// <summary>Shares out tasks among as many threads as the budget has workspaces of this length for.</summary>
    private void Run(IKernelWork work, int lanes, long length, int tasks, CancellationToken cancellation) => Workers.Run(
        (int)Math.Clamp(Budget / (lanes * length), 1, threads),
        tasks,
        workers => LaneWidths.Run(lanes, new KernelThread(work, workers, ChecksBounds)),
        cancellation);

    private sealed class Simulating<TFamily>(ReplicateRange range, ChunkHandler handle, CancellationToken cancellation)
        : IKernelWork
        where TFamily : unmanaged, IFamily<TFamily>
    {
        [MethodImpl(Stage)]
        void IKernelWork.Run<T, TMemory>(Workers workers)
        {
            SimulationPlan plan = range.Plan;
            TFamily family = range.PlanOf<TFamily>(T.Width);
            using var work = new Workspace<T>(family.Length);
            int slots = range.Models.Count;
            var results = new FitResult[Chunk * slots];
            var tape = new ArrayTape(range.Program);
            while (workers.TryTake(out int chunk))
            {
                int start = range.First + chunk * Chunk, length = Math.Min(Chunk, range.Count - chunk * Chunk);
                for (int done = 0; done < length; done += T.Width)
                {
                    cancellation.ThrowIfCancellationRequested();
                    T replicates = T.Indices + ((double)start + done);
                    TrialDraw<T, TMemory, ArrayTape>.Simulate(TMemory.Over(work.Span), plan, family, tape, replicates);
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

    private sealed class Fitting<TFamily>(TrialSource source, int[] order, FitSettings settings, TrialHandler handle)
        : IKernelWork
        where TFamily : unmanaged, IFamily<TFamily>
    {
        void IKernelWork.Run<T, TMemory>(Workers workers)
        {
            using var work = new Workspace<T>();
            using var tile = new Workspace<T>();
            while (workers.TryTake(out int group))
            {
                ReadOnlySpan<int> trials = order.AsSpan(group * T.Width, Math.Min(T.Width, order.Length - group * T.Width));
                TrialCells[] cells = source.CellsOf(trials);
                FitPlan fit = source.Plan(settings, trials[0]);
                TFamily family = TFamily.Plan(fit, fit.Length, CellLanes.Room(cells));
                BatchFit.Require(
                    family.Length <= FitPlan.LongestWorkspace, "A trial's rows and covariates need more than 1 GiB.");
                work.Reserve(family.Length);
                source.Load(trials, fit, work.Span, tile);
                TFamily.Load(cells, fit, family, work.Span);
                Kernel<T, TMemory>.TrialAnalysis.RunGiven(TMemory.Over(work.Span), fit, family);
                for (int lane = 0; lane < trials.Length; lane++)
                {
                    handle(trials[lane], new TrialResults(MemoryMarshal.Cast<T, double>(work.Span)[lane..], T.Width, fit));
                }
            }
        }
    }
}
