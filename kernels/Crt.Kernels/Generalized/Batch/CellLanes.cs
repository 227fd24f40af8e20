using System.Runtime.InteropServices;

namespace Crt.Kernels;

/// <summary>Lays trials' cells side by side. Each cluster gets as many cells as it has in any of the trials.</summary>
internal static class CellLanes
{
    /// <summary>The first trial has the most clusters. With no trials, only the clusters' totals get room.</summary>
    public static CellShape Room(ReadOnlySpan<TrialCells> trials)
    {
        long count = 0;
        int longest = 0;
        for (int i = 0; !trials.IsEmpty && i < trials[0].Sizes.Length; i++)
        {
            int most = MostCells(trials, i);
            count += most;
            longest = Math.Max(longest, most);
        }

        CellFields fields = trials.IsEmpty ? new(Family.Gaussian, exposure: false) : trials[0].Fields;
        int rows = trials is [{ EveryRow: { } all }] ? all.Starts.Span[^1] : 0;
        return new CellShape(fields, (int)Math.Min(count, int.MaxValue), longest, rows);
    }

    /// <summary>Writes the sizes and the cells. Spare lanes repeat the last trial.</summary>
    [MethodImpl(Stage)]
    public static void Load<T>(ReadOnlySpan<TrialCells> cells, in FitPlan fit, in GeneralizedPlan plan, Span<T> work)
        where T : unmanaged, ILane<T>
    {
        if (cells.IsEmpty)
        {
            return;
        }

        work[plan.Cells.Header.Start..plan.Cells.Spreads.Start].Clear();
        var summaries = new Kernel<T, SpanMemory<T>>.Summaries(new(work), fit);
        for (int lane = 0; lane < T.Width; lane++)
        {
            TrialCells own = cells[Math.Min(lane, cells.Length - 1)];
            work[plan.Cells.Header.Start + CellLayout.Status].Lane(lane) = (int)own.Status;
            work[plan.Cells.Header.Start + CellLayout.LogConstant].Lane(lane) = own.LogConstant;
        }

        for (int i = 0, first = 0; i < fit.Clusters; i++)
        {
            var cluster = new Kernel<T, SpanMemory<T>>.CellCluster(new(work), plan, i);
            Span<T> target = work[(plan.Cells.Cells.Start + first * plan.Cells.Stride)..];
            cluster.First = first;
            cluster.End = first += MostCells(cells, i);
            for (int lane = 0; lane < T.Width; lane++)
            {
                TrialCells own = cells[Math.Min(lane, cells.Length - 1)];
                if (i < own.Sizes.Length)
                {
                    summaries[i].Size.Lane(lane) = own.Sizes[i];
                    cluster.Offset.Lane(lane) = own.Offsets[i];
                    Spread(own.TotalOf(i), MemoryMarshal.CreateSpan(ref cluster.Total[0], own.Fields.Values), lane);
                    Spread(own.Of(i), target, lane);
                }
            }
        }
    }

    private static int MostCells(ReadOnlySpan<TrialCells> trials, int cluster)
    {
        int most = 0;
        foreach (TrialCells trial in trials)
        {
            most = Math.Max(most, trial.CountOf(cluster));
        }

        return most;
    }

    [MethodImpl(Inline)]
    private static void Spread<T>(ReadOnlySpan<double> values, Span<T> target, int lane) where T : unmanaged, ILane<T>
    {
        for (int e = 0; e < values.Length; e++)
        {
            target[e].Lane(lane) = values[e];
        }
    }
}
