namespace Crt.Kernels;

/// <summary>One trial whose outcome is NaN in some rows. The others are reduced as their family needs.</summary>
internal sealed class IncompleteRows(TrialRows all, Family family) : TrialSource
{
    private readonly TrialSource observed = Of([Observed(all)], [default], family);

    public override int Count => 1;

    /// <summary>Writes every row, the same in each lane.</summary>
    public static void Load<T>(TrialRows all, in WeightingPlan plan, SpanMemory<T> work) where T : unmanaged, ILane<T>
    {
        for (int i = 0; i < all.Starts.Length; i++)
        {
            work[plan.Starts.Start + i] = all.Starts.Span[i];
        }

        for (int column = 0; column <= plan.Terms; column++)
        {
            for (int row = 0; row < plan.Room; row++)
            {
                T value = column == 0 ? 1 : all.Columns[column - 1].Span[row];
                work[plan.Columns.Start + column * plan.Room + row] = value;
            }
        }
    }

    public override int Clusters(int trial) => observed.Clusters(trial);

    public override TrialShape Shape(int clusters) => observed.Shape(clusters);

    public override long LongestTile() => observed.LongestTile();

    public override void Load<T>(ReadOnlySpan<int> trials, in FitPlan plan, Span<T> work, Workspace<T> tile) =>
        observed.Load(trials, plan, work, tile);

    public override TrialCells[] CellsOf(ReadOnlySpan<int> trials)
    {
        TrialCells cells = observed.CellsOf(trials) is [TrialCells own]
            ? own
            : new(new TrialRows(new int[1], default, default, [default]), [], family, new(family, exposure: false), []);
        cells.EveryRow = all;
        return [cells];
    }

    private static TrialRows Observed(TrialRows all)
    {
        double[] outcome = all.Columns[^1].ToArray();
        int[] kept = [.. Enumerable.Range(0, outcome.Length).Where(row => !double.IsNaN(outcome[row]))];
        int Before(int row) => Array.BinarySearch(kept, row) is var place && place < 0 ? ~place : place;
        return all with
        {
            Starts = Array.ConvertAll(all.Starts.ToArray(), Before),
            Columns = [.. all.Columns.Select(column => Array.ConvertAll(kept, row => column.Span[row]))],
        };
    }
}
