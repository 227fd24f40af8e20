namespace Crt;

/// <summary>Refuses clusters that cannot be randomized.</summary>
internal static class ClusterChecks
{
    public static void Require(ClusterData data)
    {
        int m = data.Clusters.Length;
        if (m < 2)
        {
            throw new ProblemException(Cause.TooFewClusters, Invariant($"Two arms need at least 2 clusters, not {m}."));
        }

        AllocationLimits.RequireClusters(m, constrained: !data.Balance.IsEmpty);
        RequireEach("ids", m, m, row => string.IsNullOrEmpty(data.Clusters[row]));
        RequireDistinct(data.Clusters, id => $"Cluster '{id}' is listed twice. Give one entry for each cluster.");
        RequireDistinct(
            data.Balance.Select(covariate => covariate.Name),
            name => $"'{name}' is to be balanced twice. Name it once.");
        if (!data.Strata.IsEmpty)
        {
            RequireEach("strata", data.Strata.Length, m, row => string.IsNullOrEmpty(data.Strata[row]));
        }

        foreach (Covariate covariate in data.Balance)
        {
            RequireEach($"values of '{covariate.Name}'", covariate.Rows, m, covariate.IsMissing);
            if (covariate is NumericCovariate numbers)
            {
                DesignColumns.CheckValues(numbers.Name, numbers.Values);
            }
        }
    }

    private static void RequireEach(string what, int length, int clusters, Func<int, bool> isMissing)
    {
        if (length != clusters)
        {
            throw new ProblemException(
                Cause.InvalidData,
                Invariant($"There are {clusters} clusters but {length} {what}. Give one for each."));
        }

        if (Enumerable.Range(0, clusters).FirstOrDefault(isMissing, -1) is >= 0 and var row)
        {
            throw new ProblemException(
                Cause.InvalidData,
                Invariant($"Among the {what}, entry {row + 1} is missing. Fill it in."));
        }
    }

    private static void RequireDistinct(IEnumerable<string> names, Func<string, string> message)
    {
        HashSet<string> seen = [];
        if (names.FirstOrDefault(name => !seen.Add(name)) is { } repeated)
        {
            throw new ProblemException(Cause.InvalidData, message(repeated));
        }
    }
}
