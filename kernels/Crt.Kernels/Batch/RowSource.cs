using System.Runtime.InteropServices;

namespace Crt.Kernels;

/// <summary>Trials given as rows. Each cluster is turned sideways into the lanes, and summarized there.</summary>
internal sealed class RowSource(TrialRows[] all, int covariates) : TrialSource
{
    /// <summary>With fewer covariates, looking for cluster-level ones costs more than it saves.</summary>
    private const int FewestToSort = 4;

    /// <summary>The covariates that vary within some cluster, in order.</summary>
    private readonly int[] varying = Varying(all, covariates);

    public override int Count => all.Length;

    public override int Covariates => covariates;

    public override int Clusters(int trial) => Math.Max(1, all[trial].Treated.Length);

    public override TrialShape Shape(int clusters) => new(clusters, covariates, varying.Length, clusters);

    public override long LongestTile()
    {
        int rows = 0;
        for (int trial = 0; trial < all.Length; trial++)
        {
            rows = Math.Max(rows, Rows(trial));
        }

        return (varying.Length + 1L) * rows;
    }

    [MethodImpl(Stage)]
    public override void Load<T>(ReadOnlySpan<int> trials, in FitPlan plan, Span<T> work, Workspace<T> tile)
    {
        var memory = new SpanMemory<T>(work);
        int[] read = plan.Varying == covariates ? [.. Enumerable.Range(0, covariates + 1)] : [.. varying, covariates];
        for (int c = 0; c < plan.Input.VaryingCovariates.Length; c++)
        {
            work[plan.Input.VaryingCovariates.Start + c] = read[c];
        }

        using var columns = new PinnedColumns<T>(read);
        SpanMemory<T> origin = Kernel<T, SpanMemory<T>>.Summaries.Origin(memory, plan);
        for (int lane = 0; lane < T.Width; lane++)
        {
            TrialRows trial = InLane(trials, lane);
            int start = trial.Starts.Span[0];
            columns.Pin(lane, trial.Columns, start);
            for (int v = 0; v <= covariates; v++)
            {
                Lane(ref origin[v], lane) = start < trial.Starts.Span[^1] ? trial.Columns[v].Span[start] : 0;
            }
        }

        int largest = Describe(trials, plan, memory);
        int stride = (largest + T.Width - 1) / T.Width * T.Width;
        tile.Reserve(checked(stride * read.Length));
        var summaries = new Kernel<T, SpanMemory<T>>.Summaries(memory, plan);
        for (int i = 0; i < plan.Clusters; i++)
        {
            int rows = T.Largest(summaries[i].Size);
            columns.Take(ref summaries[i].Size, rows, ref tile.Memory[0], stride);
            Summarize(memory, plan, i, tile.Memory, rows, stride);
        }

        for (int c = 0; plan.Varying < covariates && c < covariates; c++)
        {
            if (Array.BinarySearch(varying, c) < 0)
            {
                ReadClusterLevel(trials, plan, memory, c);
            }
        }
    }

    protected override int Rows(int trial) => all[trial].Starts.Span[^1] - all[trial].Starts.Span[0];

    private static int[] Varying(TrialRows[] all, int covariates) =>
    [
        .. Enumerable.Range(0, covariates)
            .Where(c => covariates < FewestToSort || Array.Exists(all, trial => trial.VariesWithinClusters(c))),
    ];

    [MethodImpl(Inline)]
    private static ref double Lane<T>(ref T lanes, int lane) where T : unmanaged, ILane<T> =>
        ref Unsafe.Add(ref Unsafe.As<T, double>(ref lanes), lane);

    [MethodImpl(Stage)]
    private static void Summarize<T>(
        SpanMemory<T> work, in FitPlan plan, int cluster, SpanMemory<T> data, int rows, int stride)
        where T : unmanaged, ILane<T>
    {
        var summaries = new Kernel<T, SpanMemory<T>>.Summaries(work, plan);
        Kernel<T, SpanMemory<T>>.ClusterSummaries.Summarize(work, plan, summaries[cluster], new(data, stride), rows);
    }

    /// <summary>Spare lanes repeat the last trial.</summary>
    private TrialRows InLane(ReadOnlySpan<int> trials, int lane) => all[trials[Math.Min(lane, trials.Length - 1)]];

    /// <summary>Takes a covariate's mean from each cluster's first row.</summary>
    [MethodImpl(Stage)]
    private void ReadClusterLevel<T>(ReadOnlySpan<int> trials, in FitPlan plan, SpanMemory<T> work, int covariate)
        where T : unmanaged, ILane<T>
    {
        var summaries = new Kernel<T, SpanMemory<T>>.Summaries(work, plan);
        for (int i = 0; i < plan.Clusters; i++)
        {
            T value = 0;
            for (int lane = 0; lane < T.Width; lane++)
            {
                TrialRows trial = InLane(trials, lane);
                bool present = T.Element(summaries[i].Size, lane) > 0;
                Lane(ref value, lane) = present ? trial.Columns[covariate].Span[trial.Starts.Span[i]] : 0;
            }

            Kernel<T, SpanMemory<T>>.ClusterSummaries.SetMean(work, plan, summaries[i], covariate, value, 0);
        }
    }

    /// <summary>Writes the sizes, arms, strata and levels, and returns the largest size.</summary>
    [MethodImpl(Stage)]
    private int Describe<T>(ReadOnlySpan<int> trials, in FitPlan plan, SpanMemory<T> work)
        where T : unmanaged, ILane<T>
    {
        // A run of clusters stays in the L1 cache while each lane in turn writes to it.
        const int Run = 64;
        var summaries = new Kernel<T, SpanMemory<T>>.Summaries(work, plan);
        T largest = 1;
        for (int first = 0; first < plan.Clusters; first += Run)
        {
            int end = Math.Min(first + Run, plan.Clusters);
            for (int i = first; i < end; i++)
            {
                summaries[i].Size = summaries[i].Arm = summaries[i].Stratum = 0;
            }

            for (int lane = 0; lane < T.Width; lane++)
            {
                TrialRows trial = InLane(trials, lane);
                DescribeLane(trial, first, Math.Min(end, trial.Treated.Length), summaries, lane);
            }

            for (int i = first; i < end; i++)
            {
                largest = Max(summaries[i].Size, largest);
            }
        }

        SpanMemory<T> levels = Kernel<T, SpanMemory<T>>.Part(work, plan.Input.Levels);
        for (int i = 0; i < plan.Input.Levels.Length; i++)
        {
            for (int lane = 0; lane < T.Width; lane++)
            {
                ReadOnlySpan<int> own = InLane(trials, lane).Levels.Span;
                Lane(ref levels[i], lane) = i < own.Length ? own[i] : 0;
            }
        }

        return T.Largest(largest);
    }

    [MethodImpl(Inline)]
    private static void DescribeLane<T>(
        TrialRows trial, int first, int end, Kernel<T, SpanMemory<T>>.Summaries summaries, int lane)
        where T : unmanaged, ILane<T>
    {
        ReadOnlySpan<int> starts = trial.Starts.Span;
        ReadOnlySpan<byte> treated = MemoryMarshal.AsBytes(trial.Treated.Span);
        for (int i = first; i < end; i++)
        {
            Lane(ref summaries[i].Size, lane) = starts[i + 1] - starts[i];

            // Any nonzero byte is true. A comparison here would be a branch that goes either way.
            Lane(ref summaries[i].Arm, lane) = (treated[i] + 255) >> 8;
        }

        ReadOnlySpan<int> strata = trial.Strata.Span;
        for (int i = first; i < end && !strata.IsEmpty; i++)
        {
            Lane(ref summaries[i].Stratum, lane) = strata[i];
        }
    }
}
