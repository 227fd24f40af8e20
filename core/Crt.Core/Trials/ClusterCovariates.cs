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
        List<string> notes = [];
        ImmutableArray<Covariate> covariates =
            [.. data.Covariates.Select(covariate => Fill(covariate, data.Clusters, notes))];
        Maybe<CategoricalCovariate> subgroup =
            data.Subgroup.Map(levels => (CategoricalCovariate)Fill(levels, data.Clusters, notes));
        return notes.Count == 0
            ? data
            : data with { Covariates = covariates, Subgroup = subgroup, Notes = [.. data.Notes, .. notes.Distinct()] };
    }

    private static Covariate Fill(Covariate covariate, ImmutableArray<string> clusters, List<string> notes)
    {
        int filled;
        Covariate complete = covariate is NumericCovariate numeric
            ? numeric with { Values = Spread(numeric.Values, clusters, double.IsNaN, out filled) }
            : new CategoricalCovariate(
                covariate.Name,
                Spread(((CategoricalCovariate)covariate).Values, clusters, string.IsNullOrEmpty, out filled));
        if (filled > 0)
        {
            notes.Add($"Covariate '{covariate.Name}' has at most one value in each cluster, so it was taken "
                + $"as cluster-level: {Names.Count(filled, "row")} without it got their own cluster's value.");
        }

        return complete;
    }

    private static ImmutableArray<T> Spread<T>(
        ImmutableArray<T> values, ImmutableArray<string> clusters, Func<T, bool> isMissing, out int filled)
        where T : IEquatable<T>
    {
        filled = 0;
        if (!values.Any(isMissing))
        {
            return values;
        }

        var own = new Dictionary<string, T>();
        for (int row = 0; row < values.Length; row++)
        {
            string cluster = clusters[row] ?? "";
            if (!isMissing(values[row]) && !own.TryAdd(cluster, values[row]) && !own[cluster].Equals(values[row]))
            {
                return values;
            }
        }

        T[]? complete = null;
        for (int row = 0; row < values.Length; row++)
        {
            if (isMissing(values[row]) && own.TryGetValue(clusters[row] ?? "", out T? value))
            {
                complete ??= [.. values];
                complete[row] = value;
                filled++;
            }
        }

        return complete is null ? values : ImmutableCollectionsMarshal.AsImmutableArray(complete);
    }
}
