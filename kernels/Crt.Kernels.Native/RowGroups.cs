using System.Runtime.InteropServices;

namespace Crt.Kernels.Native;

/// <summary>
/// Each trial's clusters, found from its rows' ids. Rows that are already grouped are fitted where they lie.
/// </summary>
internal sealed unsafe class RowGroups
{
    private readonly List<int> starts = [], strata = [];
    private readonly List<bool> treated = [];
    private readonly Dictionary<int, int> numbers = [];
    private readonly int rows;

    /// <summary>The row that goes in each place; null while every row is in its own.</summary>
    private int[]? order;

    public RowGroups(Data data, ReadOnlySpan<int> trialRows)
    {
        rows = data.Rows;
        TrialStarts = new int[trialRows.Length];
        Faults = new int[trialRows.Length - 1];
        var given = new ReadOnlySpan<int>(data.Cluster, rows);
        int longest = 0;
        for (int t = 0; t < Faults.Length; t++)
        {
            Range trial = trialRows[t]..trialRows[t + 1];
            longest = Math.Max(longest, given[trial].Length);
            if (!IsGrouped(given[trial]))
            {
                order ??= [.. Enumerable.Range(0, rows)];
                given[trial].ToArray().AsSpan().Sort(order.AsSpan(trial));
            }
        }

        ReadOnlySpan<int> ids = Arrange(given), arms = Arrange(new ReadOnlySpan<int>(data.Treated, rows));
        ReadOnlySpan<int> stratumIds = data.Stratum is null ? [] : Arrange(new ReadOnlySpan<int>(data.Stratum, rows));
        int[] firsts = new int[longest];
        for (int t = 0; t < Faults.Length; t++)
        {
            Range trial = trialRows[t]..trialRows[t + 1];
            Faults[t] = FindClusters(
                ids[trial], arms[trial], (stratumIds.IsEmpty ? arms : stratumIds)[trial], firsts, out int count);
            numbers.Clear();
            foreach (int first in firsts.AsSpan(0, count))
            {
                int row = trialRows[t] + first;
                starts.Add(row);
                treated.Add(arms[row] == 1);
                if (!stratumIds.IsEmpty)
                {
                    numbers.TryAdd(stratumIds[row], numbers.Count);
                    strata.Add(numbers[stratumIds[row]]);
                }
            }

            TrialStarts[t + 1] = treated.Count;
        }

        starts.Add(rows);
    }

    public int[] TrialStarts { get; }

    /// <summary>Each trial's status from its arms and strata alone.</summary>
    public int[] Faults { get; }

    public ReadOnlySpan<int> ClusterStarts => CollectionsMarshal.AsSpan(starts);

    public ReadOnlySpan<bool> Treated => CollectionsMarshal.AsSpan(treated);

    public ReadOnlySpan<int> Strata => CollectionsMarshal.AsSpan(strata);

    /// <summary>Whole columns, in the grouped order.</summary>
    public ReadOnlySpan<T> Arrange<T>(ReadOnlySpan<T> columns)
    {
        if (order is null)
        {
            return columns;
        }

        var arranged = new T[columns.Length];
        for (int first = 0; first < columns.Length; first += rows)
        {
            for (int row = 0; row < rows; row++)
            {
                arranged[first + row] = columns[first + order[row]];
            }
        }

        return arranged;
    }

    /// <summary>
    /// Writes each cluster's first row and returns the trial's status. Where a cluster ends is too irregular to branch
    /// on.
    /// </summary>
    private static int FindClusters(
        ReadOnlySpan<int> ids, ReadOnlySpan<int> arms, ReadOnlySpan<int> stratumIds, Span<int> firsts, out int clusters)
    {
        int count = Math.Min(1, ids.Length), varies = 0;
        for (int row = 1; row < ids.Length; row++)
        {
            int opens = ids[row] != ids[row - 1] ? 1 : 0;
            firsts[count] = row;
            count += opens;
            varies |= (opens - 1) & ((arms[row] ^ arms[row - 1]) | (stratumIds[row] ^ stratumIds[row - 1]));
        }

        clusters = count;
        return arms.ContainsAnyExceptInRange(0, 1) ? Status.InvalidArm
            : varies != 0 ? Status.VariesWithinCluster
            : Status.Ok;
    }

    /// <summary>Ids that never fall, the usual case, are seen to be grouped without a branch or a table.</summary>
    private bool IsGrouped(ReadOnlySpan<int> ids)
    {
        long falls = 0;
        for (int row = 1; row < ids.Length; row++)
        {
            falls |= (long)ids[row] - ids[row - 1];
        }

        numbers.Clear();
        for (int row = 0; falls < 0 && row < ids.Length; row++)
        {
            if ((row == 0 || ids[row] != ids[row - 1]) && !numbers.TryAdd(ids[row], 0))
            {
                return false;
            }
        }

        return true;
    }
}
