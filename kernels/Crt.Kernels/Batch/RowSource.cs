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
        using var columns = new PinnedColumns<T>(variables);
        Span<double> doubles = MemoryMarshal.Cast<T, double>(work);
        for (int lane = 0; lane < width; lane++)
        {
            TrialRows trial = all[trials[Math.Min(lane, trials.Length - 1)]];
            int start = trial.Starts.Span[0];
            columns.Pin(lane, trial.Columns, start);
            for (int v = 0; v < variables; v++)
            {
                doubles[(plan.Origin + v) * width + lane] = start < trial.Starts.Span[^1] ? trial.Columns[v].Span[start] : 0;
            }
        }

        int largest = Describe(trials, plan, work);
        int stride = (largest + width - 1) / width * width;
        tile.Reserve(checked(stride * variables));
        var memory = new SpanMemory<T>(work);
        for (int i = 0; i < plan.Clusters; i++)
        {
            SpanMemory<T> summary = memory.At(plan.Summaries + i * plan.SummaryLength);
            int rows = T.Largest(summary[Summary.Size]);
            columns.Take(ref summary[Summary.Size], rows, ref tile.Memory[0], stride);
            Summarize(summary, tile.Memory, rows, variables, stride, memory.At(plan.Origin));
        }
    }

    protected override int Rows(int trial) => all[trial].Starts.Span[^1] - all[trial].Starts.Span[0];

    [MethodImpl(Stage)]
    private static void Summarize<T>(SpanMemory<T> summary, SpanMemory<T> data, int rows, int variables, int stride, SpanMemory<T> origin)
        where T : unmanaged, ILane<T> =>
        ClusterSummaries<T, SpanMemory<T>>.Summarize(summary, data, rows, variables, stride, origin);

    /// <summary>Writes the sizes, arms and strata, and returns the largest size.</summary>
    [MethodImpl(Stage)]
    private int Describe<T>(ReadOnlySpan<int> trials, in FitPlan plan, Span<T> work)
        where T : unmanaged, ILane<T>
    {
        // A run of clusters stays in the L1 cache while each lane in turn writes to it.
        const int Run = 64;
        int length = plan.SummaryLength;
        T largest = 1;
        for (int first = 0; first < plan.Clusters; first += Run)
        {
            int count = Math.Min(Run, plan.Clusters - first);
            Span<T> run = work.Slice(plan.Summaries + first * length, count * length);
            for (int at = 0; at < run.Length; at += length)
            {
                run[at + Summary.Size] = run[at + Summary.Arm] = run[at + Summary.Stratum] = 0;
            }

            for (int lane = 0; lane < T.Width; lane++)
            {
                TrialRows trial = all[trials[Math.Min(lane, trials.Length - 1)]];
                if (first < trial.Treated.Length)
                {
                    DescribeLane(
                        trial,
                        first,
                        Math.Min(count, trial.Treated.Length - first),
                        ref MemoryMarshal.Cast<T, double>(run)[lane],
                        length * T.Width,
                        T.Width);
                }
            }

            for (int at = 0; at < run.Length; at += length)
            {
                largest = Max(run[at + Summary.Size], largest);
            }
        }

        return T.Largest(largest);
    }

    [MethodImpl(Inline)]
    private static void DescribeLane(TrialRows trial, int first, int count, ref double summaries, nint length, int width)
    {
        ReadOnlySpan<int> starts = trial.Starts.Span.Slice(first, count), ends = trial.Starts.Span.Slice(first + 1, count);
        ReadOnlySpan<byte> treated = MemoryMarshal.AsBytes(trial.Treated.Span).Slice(first, count);
        for (int i = 0; i < count; i++)
        {
            ref double summary = ref Unsafe.Add(ref summaries, i * length);
            Unsafe.Add(ref summary, Summary.Size * width) = ends[i] - starts[i];

            // Any nonzero byte is true. A comparison here would be a branch that goes either way.
            Unsafe.Add(ref summary, Summary.Arm * width) = (treated[i] + 255) >> 8;
        }

        ReadOnlySpan<int> strata = trial.Strata.IsEmpty ? [] : trial.Strata.Span.Slice(first, count);
        for (int i = 0; i < strata.Length; i++)
        {
            Unsafe.Add(ref summaries, i * length + Summary.Stratum * width) = strata[i];
        }
    }
}
