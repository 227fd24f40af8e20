namespace Crt.Reports;

internal static class ClusterValues
{
    /// <summary>A column of a trial, cut into its clusters.</summary>
    public static IEnumerable<(Cluster Cluster, ImmutableArray<double> Values)> ByCluster(this Trial trial, ImmutableArray<double> column)
    {
        int start = 0;
        foreach (Cluster cluster in trial.Clusters)
        {
            yield return (cluster, column.Slice(start, cluster.Size));
            start += cluster.Size;
        }
    }
}
