namespace Crt.IO;

/// <summary>Which rows of a file share a cluster's values.</summary>
/// <param name="ClusterOf">The same for the rows that do.</param>
/// <param name="SpansGroups">Whether they may be in different groups.</param>
/// <param name="SpansVisits">Whether they may be of different times.</param>
internal sealed record ClusterScope(Func<int, (int, int, int, int)> ClusterOf, bool SpansGroups, bool SpansVisits);

/// <summary>
/// The ways in which a whole file's rows may make up clusters, from the widest. Groups, or the rows that are kept and
/// the others, may be different trials that reuse their cluster ids; and a cluster's value may change between visits.
/// </summary>
internal sealed class ClusterScopes
{
    private readonly Column clusters;
    private readonly Column? times;

    public ClusterScopes(Frame frame, TrialRequest request)
    {
        Frame whole = frame.Whole();
        clusters = whole[request.Cluster];
        times = request.Time is null ? null : whole[request.Time];
        Groups = request.By is null ? null : whole[request.By];
        Rows = [.. Enumerable.Range(0, whole.Rows).Where(row => clusters.WordAt(row) >= 0)];

        List<Func<int, (int Group, int Part)>> divisions = [_ => (0, 0)];
        if (Groups is not null)
        {
            divisions.Add(row => (GroupOf(row), 0));
        }

        if (frame.Rows < whole.Rows)
        {
            int[] parts = Parts(frame, request);
            divisions.Add(row => (GroupOf(row), parts[row]));
        }

        // An id that is in two arms at once stands for two clusters, so the other ids cannot be trusted either.
        Column arms = whole[request.Treatment];
        IEnumerable<int> withArm = Rows.Where(row => arms.WordAt(row) >= 0);
        bool MixesArms(Func<int, (int, int)> division) =>
            ClusterCovariates.Sources(withArm, Key(division, times), arms.WordAt) is null;
        int widest = divisions.SkipLast(1).TakeWhile(division => MixesArms(division)).Count();
        AreSeparateTrials = Groups is not null && widest > 0;
        Column?[] visits = times is null ? [null] : [null, times];
        All =
        [
            .. from division in divisions.Index().Skip(widest)
               from time in visits
               let spansGroups = Groups is not null && division.Index == 0
               select new ClusterScope(Key(division.Item, time), spansGroups, SpansVisits: time is null),
        ];
    }

    public ClusterScope[] All { get; }

    /// <summary>The rows that have a cluster.</summary>
    public int[] Rows { get; }

    public Column? Groups { get; }

    /// <summary>Whether the groups are known not to share their clusters.</summary>
    public bool AreSeparateTrials { get; }

    public int GroupOf(int row) => Groups?.WordAt(row) ?? 0;

    /// <summary>0 for the rows that are kept. The others are told apart by what the conditions looked at.</summary>
    private static int[] Parts(Frame frame, TrialRequest request)
    {
        Frame whole = frame.Whole();
        Column[] tested = [.. request.Conditions.Select(condition => whole[condition.Wanted])];
        var numbers = new Dictionary<string, int>();
        int NumberOf(int row)
        {
            string values = string.Join('\n', tested.Select(column => column.TextOf(column.Cells[row])));
            return numbers.TryAdd(values, numbers.Count + 1) ? numbers.Count : numbers[values];
        }

        return [.. Enumerable.Range(0, whole.Rows).Select(row => frame.Keeps(row) ? 0 : NumberOf(row))];
    }

    private Func<int, (int, int, int, int)> Key(Func<int, (int, int)> division, Column? time) => row =>
    {
        (int group, int part) = division(row);
        return (clusters.WordAt(row), group, part, time?.WordAt(row) ?? 0);
    };
}
