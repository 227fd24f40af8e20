namespace Crt;

/// <summary>The clusters in each arm of one stratum. A trial without strata is one stratum.</summary>
internal sealed record StratumCount(string Name, int Controls, int Treated)
{
    public bool HasOneArm => Controls == 0 || Treated == 0;

    public int Clusters => Controls + Treated;

    public double Share => (double)Treated / Clusters;

    public static StratumCount[] Of(Trial trial) =>
    [
        .. trial.Clusters.GroupBy(cluster => cluster.Stratum).Select(stratum =>
            new StratumCount(stratum.Key, stratum.Count(cluster => !cluster.Treated), stratum.Count(cluster => cluster.Treated))),
    ];
}
