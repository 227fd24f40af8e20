namespace Crt;

/// <summary>Who counts in an analysis that is weighted for missing outcomes.</summary>
/// <param name="Trial">The rows with an outcome.</param>
/// <param name="Clusters">Every cluster analyzed, whose size counts its rows without an outcome too.</param>
/// <param name="OmitsStrata">Whether the jackknife leaves out whole strata.</param>
internal sealed record WeightedRows(Trial Trial, ImmutableArray<Cluster> Clusters, bool OmitsStrata)
{
    /// <summary>The rows that count through their predictions alone, in one arm or in both.</summary>
    public int Predicted(bool? treated = null)
    {
        int RowsIn(ImmutableArray<Cluster> clusters) =>
            clusters.Where(cluster => treated != !cluster.Treated).Sum(cluster => cluster.Size);
        return RowsIn(Clusters) - RowsIn(Trial.Clusters);
    }

    /// <summary>The ids of the clusters that have only such rows.</summary>
    public string[] Unseen(bool treated) =>
    [
        .. Clusters.Where(cluster => cluster.Treated == treated)
            .Select(cluster => cluster.Id)
            .Except(Trial.Clusters.Select(cluster => cluster.Id)),
    ];
}
