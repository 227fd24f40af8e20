namespace Crt;

/// <summary>The clusters in each arm of one stratum. A trial without strata is one stratum.</summary>
internal sealed record StratumCount(string Name, int Controls, int Treated)
{
    public bool HasOneArm => Controls == 0 || Treated == 0;

    public int Clusters => Controls + Treated;

    public double Share => (double)Treated / Clusters;

    public static StratumCount[] Of(Trial trial) => Of(trial.Clusters);

    public static StratumCount[] Of(ImmutableArray<Cluster> clusters) =>
    [
        .. clusters.GroupBy(cluster => cluster.Stratum, cluster => cluster.Treated).Select(arms =>
            new StratumCount(arms.Key, arms.Count(treated => !treated), arms.Count(treated => treated))),
    ];
}
