namespace Crt.Kernels;

/// <summary>Continuous outcomes. Each cluster's rows are turned sideways into the lanes, and summarized there.</summary>
internal sealed class SummarizedRows(TrialRows[] all) : GivenRows(all, FewestToSort)
{
    /// <summary>With fewer covariates, looking for cluster-level ones costs more than it saves.</summary>
    private const int FewestToSort = 4;

    public override long LongestTile() => (Varying.Length + 1L) * MostRows;

    [MethodImpl(Stage)]
    public override void Load<T>(ReadOnlySpan<int> trials, in FitPlan plan, Span<T> work, Workspace<T> tile)
    {
        var memory = new SpanMemory<T>(work);
        using var columns = new PinnedColumns<T>([.. Varying, Covariates]);
        for (int lane = 0; lane < T.Width; lane++)
        {
            TrialRows trial = InLane(trials, lane);
            columns.Pin(lane, trial.Columns, trial.Starts.Span[0]);
        }

        int stride = (Describe(trials, plan, memory) + T.Width - 1) / T.Width * T.Width;
        tile.Reserve(checked(stride * (Varying.Length + 1)));
        var summaries = new Kernel<T, SpanMemory<T>>.Summaries(memory, plan);
        for (int i = 0; i < plan.Clusters; i++)
        {
            int rows = T.Largest(summaries[i].Size);
            columns.Take(ref summaries[i].Size, rows, ref tile.Memory[0], stride);
            Summarize(memory, plan, i, tile.Memory, rows, stride);
        }
    }

    [MethodImpl(Stage)]
    private static void Summarize<T>(
        SpanMemory<T> work, in FitPlan plan, int cluster, SpanMemory<T> data, int rows, int stride)
        where T : unmanaged, ILane<T>
    {
        var summaries = new Kernel<T, SpanMemory<T>>.Summaries(work, plan);
        Kernel<T, SpanMemory<T>>.ClusterSummaries.Summarize(work, plan, summaries[cluster], new(data, stride), rows);
    }
}
