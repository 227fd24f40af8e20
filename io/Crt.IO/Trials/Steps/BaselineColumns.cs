namespace Crt.IO;

/// <summary>
/// The covariates and the subgroup of the individuals analyzed. The core fills a cluster-level one from the rows that it
/// is given. Where those are only a part of the file, a cluster's value may stand on another row of the same visit.
/// </summary>
internal sealed class BaselineColumns(Frame frame, TrialRequest request, Selection people, List<Note> notes)
{
    private readonly Frame whole = frame.Whole();

    public Column Of(Wanted wanted)
    {
        Column own = people.Covariate(frame[wanted]);
        if ((frame.Rows == whole.Rows && request.By is null) || !own.HasMissing())
        {
            return own;
        }

        // Each individual's row in the whole file, or -1 for one who missed the visit.
        IEnumerable<int> rows = Enumerable.Range(0, own.Rows).Select(people.CovariateRow)
            .Select(row => row < 0 ? -1 : frame.RowInWhole(row));
        Column all = whole[wanted];
        IEnumerable<int> having = rows.Where(row => row >= 0 && !Column.IsMissing(all.Cells[row]));
        if (!having.Any() || Lenders(all, having.First()) is not { } lenders)
        {
            return own;
        }

        // A group without any value of its own may be another trial, which has the same ids and did not record it.
        HashSet<int> recording = [.. having.Select(GroupOf)];
        HashSet<(int, int)> supplied = [.. having.Select(row => (GroupOf(row), ClusterOf(row)))];
        int SourceOf(int row) =>
            row >= 0 && recording.Contains(GroupOf(row)) && !supplied.Contains((GroupOf(row), ClusterOf(row)))
                ? lenders.GetValueOrDefault(ClusterOf(row), row)
                : row;
        int[] sources = [.. rows.Select(SourceOf)];
        int filled = sources.Zip(rows).Count(row => row.First != row.Second);
        if (filled == 0)
        {
            return own;
        }

        notes.Add(NoteOn.ValueFromOtherRows(own.Name, filled));
        return all.Take(sources, own.PlaceOf);
    }

    /// <summary>
    /// The row with each cluster's value, at the visit of an example. It is null if some cluster has two values, or if
    /// an id is in two arms, and so stands for two clusters.
    /// </summary>
    private Dictionary<int, int>? Lenders(Column all, int example)
    {
        Column arms = whole[request.Treatment];
        IEnumerable<int> visit =
            Enumerable.Range(0, whole.Rows).Where(row => ClusterOf(row) >= 0 && TimeOf(row) == TimeOf(example));

        // A word among numbers, on a row that was left out, is a remark and no value.
        bool IsValue(int row) => !Column.IsMissing(all.Cells[row]) && (all.WordAt(row) < 0) == (all.WordAt(example) < 0);
        return ClusterCovariates.Sources(visit.Where(row => arms.WordAt(row) >= 0), ClusterOf, arms.WordAt) is null
            ? null
            : ClusterCovariates.Sources(visit.Where(IsValue), ClusterOf, row => (all.WordAt(row), all.Cells[row]));
    }

    private int ClusterOf(int row) => whole[request.Cluster].WordAt(row);

    private int GroupOf(int row) => request.By is null ? 0 : whole[request.By].WordAt(row);

    private int TimeOf(int row) => request.Time is null ? 0 : whole[request.Time].WordAt(row);
}
