namespace Crt;

/// <summary>Refuses clusters that cannot be randomized.</summary>
internal static class ClusterChecks
{
    public static void Require(ClusterData data)
    {
        int m = data.Clusters.Length;
        Problem.Require(m >= 2, Cause.TooFewClusters, $"Two arms need at least 2 clusters, not {m}.");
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
        Problem.Require(
            length == clusters,
            Cause.InvalidData,
            $"There are {clusters} clusters but {length} {what}. Give one for each.");
        int gap = Enumerable.Range(0, clusters).FirstOrDefault(isMissing, -1);
        Problem.Require(gap < 0, Cause.InvalidData, $"Among the {what}, entry {gap + 1} is missing. Fill it in.");
    }

    private static void RequireDistinct(IEnumerable<string> names, Func<string, string> message)
    {
        HashSet<string> seen = [];
        string? repeated = names.FirstOrDefault(name => !seen.Add(name));
        Problem.Require(repeated is null, Cause.InvalidData, $"{message(repeated!)}");
    }
}
