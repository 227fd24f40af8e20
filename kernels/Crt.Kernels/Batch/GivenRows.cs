using System.Runtime.InteropServices;

namespace Crt.Kernels;

/// <summary>Trials given as rows, and all that is read from them however the rows are then reduced.</summary>
/// <param name="all">The trials.</param>
/// <param name="fewestToSort">With fewer covariates than this, each is taken to vary within clusters.</param>
internal abstract class GivenRows(TrialRows[] all, int fewestToSort) : TrialSource
{
    public override int Count => all.Length;

    protected TrialRows[] Trials => all;

    protected int Covariates { get; } = CovariatesOf(all);

    /// <summary>The covariates that vary within some cluster, in order.</summary>
    protected int[] Varying { get; } =
    [
        .. Enumerable.Range(0, CovariatesOf(all))
            .Where(c => CovariatesOf(all) < fewestToSort || Array.Exists(all, trial => trial.VariesWithinClusters(c))),
    ];

    protected int MostRows => Enumerable.Range(0, Count).Select(Rows).DefaultIfEmpty().Max();

    public override int Clusters(int trial) => Math.Max(1, all[trial].Treated.Length);

    public override TrialShape Shape(int clusters) => new(clusters, Covariates, Varying.Length, clusters);

    protected override int Rows(int trial) => all[trial].Starts.Span[^1] - all[trial].Starts.Span[0];

    /// <summary>Spare lanes repeat the last trial.</summary>
    protected TrialRows InLane(ReadOnlySpan<int> trials, int lane) => all[trials[Math.Min(lane, trials.Length - 1)]];

    /// <summary>Writes the origin, and all that holds for whole clusters. Returns the most rows in a cluster.</summary>
    [MethodImpl(Stage)]
    protected int Describe<T>(ReadOnlySpan<int> trials, in FitPlan plan, SpanMemory<T> work)
        where T : unmanaged, ILane<T>
    {
        for (int c = 0; c < plan.Input.VaryingCovariates.Length; c++)
        {
            work[plan.Input.VaryingCovariates.Start + c] = Varying[c];
        }

        SpanMemory<T> origin = Kernel<T, SpanMemory<T>>.Summaries.Origin(work, plan);
        for (int lane = 0; lane < T.Width; lane++)
        {
            TrialRows trial = InLane(trials, lane);
            int start = trial.Starts.Span[0];
            for (int v = 0; v <= Covariates; v++)
            {
                origin[v].Lane(lane) = start < trial.Starts.Span[^1] ? trial.Columns[v].Span[start] : 0;
            }
        }

        int largest = DescribeClusters(trials, plan, work);
        for (int c = 0; plan.Varying < Covariates && c < Covariates; c++)
        {
            if (Array.BinarySearch(Varying, c) < 0)
            {
                ReadClusterLevel(trials, plan, work, c);
            }
        }

        return largest;
    }

    private static int CovariatesOf(TrialRows[] all) => all.Length == 0 ? 0 : all[0].Columns.Length - 1;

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
                value.Lane(lane) = present ? trial.Columns[covariate].Span[trial.Starts.Span[i]] : 0;
            }

            Kernel<T, SpanMemory<T>>.ClusterSummaries.SetMean(work, plan, summaries[i], covariate, value, 0);
        }
    }

    /// <summary>Writes the sizes, arms, strata and levels, and returns the largest size.</summary>
    [MethodImpl(Stage)]
    private int DescribeClusters<T>(ReadOnlySpan<int> trials, in FitPlan plan, SpanMemory<T> work)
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
                levels[i].Lane(lane) = i < own.Length ? own[i] : 0;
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
            summaries[i].Size.Lane(lane) = starts[i + 1] - starts[i];

            // Any nonzero byte is true. A comparison here would be a branch that goes either way.
            summaries[i].Arm.Lane(lane) = (treated[i] + 255) >> 8;
        }

        ReadOnlySpan<int> strata = trial.Strata.Span;
        for (int i = first; i < end && !strata.IsEmpty; i++)
        {
            summaries[i].Stratum.Lane(lane) = strata[i];
        }
    }
}
