using Crt.IO;

namespace Crt.Tests.Allocations;

/// <summary>The clusters of the stored fixtures, and trials in them.</summary>
internal static class Clinics
{
    /// <summary>The first rows of the fixture, in an order of the caller's choice.</summary>
    public static ClusterData First(
        int rows, string balance = "", string strata = "", Func<IEnumerable<string>, IEnumerable<string>>? order = null)
    {
        using var scratch = new Scratch();
        var lines = File.ReadAllLines(Repository.Fixture("space-1/clusters.csv"));
        var ordered = (order ?? (same => same))(lines[1..(rows + 1)]);
        var path = scratch.Write("clusters.csv", string.Join('\n', ordered.Prepend(lines[0])));
        return ClusterFile.Read(path, new("id") { Balance = [.. CommaList.Split(balance)], Strata = strata }).OrThrow();
    }

    public static string TreatedIds(this Randomization drawn) =>
        string.Join(
            ' ', drawn.Assignment.Where(cluster => cluster.Treated).Select(cluster => cluster.Id).Order(StringComparer.Ordinal));

    /// <summary>Three people in each cluster, whose outcomes go by the cluster's id and not by its arm.</summary>
    public static TrialData Trial(IEnumerable<AssignedCluster> assignment)
    {
        var rows = assignment.SelectMany(cluster => Enumerable.Range(0, 3).Select(person => (cluster, person))).ToArray();
        return TrialData.Of(
            rows.Select(row => row.cluster.Id),
            rows.Select(row => row.cluster.Treated),
            rows.Select(row => Math.Sin(row.cluster.Id.Aggregate(0, (code, letter) => 31 * code + letter) * (row.person + 1.0))));
    }

    public static Result<Analysis> Test(this TrialData data, AllocationSpace space, int permutations = 9999) =>
        Crt.Trial.Create(data).Bind(trial =>
            trial.Analyze(new() { Estimators = [Estimator.ClusterUnadjusted], Permutations = permutations, Space = space }));

    public static PermutationResult Permutation(this Result<Analysis> analysis) =>
        analysis.OrThrow().Estimates[0].Permutation.Value;

    /// <summary>Every assignment in a constrained space.</summary>
    public static List<AssignedCluster[]> Members(AllocationSpace space)
    {
        List<AssignedCluster[]> all = [];
        Candidates.Of(space.Design, space.Sample, default).ScanKept(space.Cutoff.Value, allocation =>
        {
            var treated = allocation.ToArray();
            all.Add([.. space.Clusters.Select((id, i) => new AssignedCluster(id, TreatedSet.Has(treated, i), ""))]);
        });
        return all;
    }
}
