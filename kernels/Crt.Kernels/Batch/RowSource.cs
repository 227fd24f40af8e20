using System.Runtime.InteropServices;

namespace Crt.Kernels;

/// <summary>One trial's rows, grouped by cluster.</summary>
/// <param name="Starts">Each cluster's first row in the columns, and one entry more for the end.</param>
/// <param name="Treated">Each cluster's arm.</param>
/// <param name="Strata">Each cluster's stratum, numbered from 0 and below the count of clusters; or empty.</param>
/// <param name="Columns">The covariates, then the outcome.</param>
internal sealed record TrialRows(
    ReadOnlyMemory<int> Starts, ReadOnlyMemory<bool> Treated, ReadOnlyMemory<int> Strata, ReadOnlyMemory<double>[] Columns);

/// <summary>Trials given as rows. Each cluster is turned sideways into the lanes, and summarized there.</summary>
internal sealed class RowSource(TrialRows[] all, int covariates) : TrialSource
{
    public override int Count => all.Length;

    public override int Covariates => covariates;

    public override int Clusters(int trial) => Math.Max(1, all[trial].Treated.Length);

    public override long LongestTile()
    {
        int rows = 0;
        for (int trial = 0; trial < all.Length; trial++)
        {
            rows = Math.Max(rows, Rows(trial));
        }

        return (covariates + 1L) * rows;
    }

    [MethodImpl(Stage)]
    public override unsafe void Load<T>(ReadOnlySpan<int> trials, in FitPlan plan, Span<T> work, Workspace<T> tile)
    {
        int variables = covariates + 1, width = T.Width;
        using var columns = new PinnedColumns(variables * width);
        Span<double> doubles = MemoryMarshal.Cast<T, double>(work);
        int largest = 1;
        for (int lane = 0; lane < width; lane++)
        {
            TrialRows trial = all[trials[Math.Min(lane, trials.Length - 1)]];
            largest = Math.Max(largest, Describe(trial, plan, doubles[lane..], width));
            for (int v = 0; v < variables; v++)
            {
                ReadOnlyMemory<double> column = trial.Columns[v];
                int start = trial.Starts.Span[0];
                columns.Pin(v * width + lane, column[start..]);
                doubles[(plan.Origin + v) * width + lane] = start < trial.Starts.Span[^1] ? column.Span[start] : 0;
            }
        }

        int stride = (largest + width - 1) / width * width;
        tile.Reserve(checked(stride * variables));
        var memory = new SpanMemory<T>(work);
        for (int i = 0; i < plan.Clusters; i++)
        {
            SpanMemory<T> summary = memory.At(plan.Summaries + i * plan.SummaryLength);
            int rows = T.Largest(summary[Summary.Size]);
            for (int v = 0; v < variables; v++)
            {
                columns.Take(v * width, ref summary[Summary.Size], rows, ref tile.Memory[v * stride]);
            }

            Summarize(summary, tile.Memory, rows, variables, stride, memory.At(plan.Origin));
        }
    }

    protected override int Rows(int trial) => all[trial].Starts.Span[^1] - all[trial].Starts.Span[0];

    [MethodImpl(Stage)]
    private static void Summarize<T>(SpanMemory<T> summary, SpanMemory<T> data, int rows, int variables, int stride, SpanMemory<T> origin)
        where T : unmanaged, ILane<T> =>
        ClusterSummaries<T, SpanMemory<T>>.Summarize(summary, data, rows, variables, stride, origin);

    /// <summary>Writes one lane's sizes, arms and strata, and returns its largest size.</summary>
    [MethodImpl(Stage)]
    private static int Describe(TrialRows trial, in FitPlan plan, Span<double> lane, int width)
    {
        ReadOnlySpan<int> starts = trial.Starts.Span, strata = trial.Strata.Span;
        ReadOnlySpan<bool> treated = trial.Treated.Span;
        int largest = 0;
        for (int i = 0, at = plan.Summaries * width; i < plan.Clusters; i++, at += plan.SummaryLength * width)
        {
            bool real = i < treated.Length;
            int size = real ? starts[i + 1] - starts[i] : 0;
            largest = Math.Max(largest, size);
            lane[at + Summary.Size * width] = size;
            lane[at + Summary.Arm * width] = real ? Math.Min(1, (int)Unsafe.BitCast<bool, byte>(treated[i])) : 0;
            lane[at + Summary.Stratum * width] = i < strata.Length ? strata[i] : 0;
        }

        return largest;
    }
}
