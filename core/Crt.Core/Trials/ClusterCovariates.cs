using System.Runtime.InteropServices;

namespace Crt;

/// <summary>
/// A covariate with at most one value in each cluster describes the cluster, and is often written on one of its rows
/// only. Its blanks get their own cluster's value, before any row is left out.
/// </summary>
internal static class ClusterCovariates
{
    public static TrialData Fill(TrialData data)
    {
        List<Note> notes = [];
        Covariate Filled(Covariate each) => each.MissingRows > 0 ? Fill(each, data.Clusters, notes) : each;
        ImmutableArray<Covariate> covariates = [.. data.Covariates.Select(Filled)];
        Maybe<CategoricalCovariate> subgroup = data.Subgroup.Map(levels => (CategoricalCovariate)Filled(levels));
        ImmutableArray<Note> all = [.. data.NoteDetails, .. notes.Distinct()];
        return notes.Count == 0 ? data : data with { Covariates = covariates, Subgroup = subgroup, NoteDetails = all };
    }

    /// <summary>For each cluster that has a value, the first row with it; or null if some cluster has two.</summary>
    /// <param name="rows">The rows that have a value.</param>
    /// <param name="clusterOf">A row's cluster.</param>
    /// <param name="valueOf">A row's value.</param>
    public static Dictionary<TCluster, int>? Sources<TCluster, T>(
        IEnumerable<int> rows, Func<int, TCluster> clusterOf, Func<int, T> valueOf)
        where TCluster : notnull
        where T : IEquatable<T>
    {
        var sources = new Dictionary<TCluster, int>();
        foreach (int row in rows)
        {
            TCluster cluster = clusterOf(row);
            if (!sources.TryAdd(cluster, row) && !valueOf(sources[cluster]).Equals(valueOf(row)))
            {
                return null;
            }
        }

        return sources;
    }

    private static Covariate Fill(Covariate covariate, ImmutableArray<string> clusters, List<Note> notes)
    {
        int filled;
        Covariate complete = covariate is NumericCovariate numeric
            ? numeric with { Values = Spread(numeric.Values, clusters, double.IsNaN, out filled) }
            : new CategoricalCovariate(
                covariate.Name,
                Spread(((CategoricalCovariate)covariate).Values, clusters, string.IsNullOrEmpty, out filled));
        notes.AddRange(filled > 0 ? [NoteOn.FilledFromCluster(covariate.Name, filled)] : []);
        return complete;
    }

    private static ImmutableArray<T> Spread<T>(
        ImmutableArray<T> values, ImmutableArray<string> clusters, Func<T, bool> isMissing, out int filled)
        where T : IEquatable<T>
    {
        filled = 0;
        string ClusterOf(int row) => clusters[row] ?? "";
        IEnumerable<int> given = Enumerable.Range(0, values.Length).Where(row => !isMissing(values[row]));
        if (Sources(given, ClusterOf, row => values[row]) is not { } sources)
        {
            return values;
        }

        T[]? complete = null;
        for (int row = 0; row < values.Length; row++)
        {
            if (isMissing(values[row]) && sources.TryGetValue(ClusterOf(row), out int source))
            {
                complete ??= [.. values];
                complete[row] = values[source];
                filled++;
            }
        }

        return complete is null ? values : ImmutableCollectionsMarshal.AsImmutableArray(complete);
    }
}
