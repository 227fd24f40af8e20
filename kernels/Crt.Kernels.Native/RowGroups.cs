using System.Runtime.InteropServices;

namespace Crt.Kernels.Native;

/// <summary>Each trial's clusters, found from its rows' ids. Rows that are already grouped are fitted where they lie.</summary>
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
        for (int t = 0; t < Faults.Length; t++)
        {
            if (!IsGrouped(data.Cluster, trialRows[t], trialRows[t + 1]))
            {
                order ??= [.. Enumerable.Range(0, rows)];
                new ReadOnlySpan<int>(data.Cluster, rows)[trialRows[t]..trialRows[t + 1]]
                    .ToArray()
                    .AsSpan()
                    .Sort(order.AsSpan(trialRows[t]..trialRows[t + 1]));
            }

            Faults[t] = AddClusters(data, trialRows[t], trialRows[t + 1]);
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
    public ReadOnlySpan<double> Arrange(ReadOnlySpan<double> columns)
    {
        if (order is null)
        {
            return columns;
        }

        double[] arranged = new double[columns.Length];
        for (int first = 0; first < columns.Length; first += rows)
        {
            for (int row = 0; row < rows; row++)
            {
                arranged[first + row] = columns[first + order[row]];
            }
        }

        return arranged;
    }

    /// <summary>Ids that never fall, the usual case, are seen to be grouped without a branch or a table.</summary>
    private bool IsGrouped(int* cluster, int from, int to)
    {
        long falls = 0;
        for (int row = from + 1; row < to; row++)
        {
            falls |= (long)cluster[row] - cluster[row - 1];
        }

        numbers.Clear();
        for (int row = from; falls < 0 && row < to; row++)
        {
            if ((row == from || cluster[row] != cluster[row - 1]) && !numbers.TryAdd(cluster[row], 0))
            {
                return false;
            }
        }

        return true;
    }

    private int AddClusters(Data data, int from, int to)
    {
        int invalid = 0, varies = 0;
        numbers.Clear();
        for (int place = from; place < to;)
        {
            int row = order?[place] ?? place, id = data.Cluster[row], arm = data.Treated[row], stratum = data.Stratum is null ? 0 : data.Stratum[row];
            starts.Add(place);
            treated.Add(arm == 1);
            if (data.Stratum is not null)
            {
                numbers.TryAdd(stratum, numbers.Count);
                strata.Add(numbers[stratum]);
            }

            for (; place < to && data.Cluster[row = order?[place] ?? place] == id; place++)
            {
                invalid |= data.Treated[row] & ~1;
                varies |= (data.Treated[row] ^ arm) | (data.Stratum is null ? 0 : data.Stratum[row] ^ stratum);
            }
        }

        return invalid != 0 ? Status.InvalidArm : varies != 0 ? Status.VariesWithinCluster : Status.Ok;
    }
}
