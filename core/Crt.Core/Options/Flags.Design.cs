#nullable disable warnings // A row may name a later one, which is set by the time that its help or rules are read.
using static Crt.Commands;

namespace Crt;

// The options that describe a design, and say which trials to draw from it.
internal static partial class Flags
{
    public static readonly OptionRow
        Clusters = Row("--clusters M,...", Takes.NumberList, Design, Simulate | Power, () =>
            "The clusters in both arms together. Lists run every combination.")
            .In(Compare | Generate, () => "The clusters in both arms together.", value: "M"),
        ClusterSize = Row("--cluster-size N,...", Takes.NumberList, Design, Power, () =>
            "The mean number recruited in a cluster."),
        SizeCv = Row("--size-cv CV,...", Takes.NumberList, Design, Power, () =>
            "The coefficient of variation of cluster size. Default: 0."),
        Icc = Row("--icc R,...", Takes.NumberList, Design, Power, () =>
            "The intracluster correlation; for a binary outcome or a count, on that outcome's own scale."),
        Sd = Row("--sd SD,...", Takes.NumberList, Design, Power, () =>
            "A continuous outcome's total standard deviation. Default: 1."),
        ControlRate = Row("--control-rate P,...", Takes.NumberList, Design, Power, () =>
            "The control arm's risk, for a binary outcome."),
        ControlMean = Row("--control-mean M,...", Takes.NumberList, Design, Power, () =>
            "The control arm's mean count for an individual, for a count outcome."),
        Dispersion = Row("--dispersion D,...", Takes.NumberList, Design, Power, () =>
            "A count's variance within a cluster, over its mean. Default: 1, as for Poisson counts."),
        R2Individual = Row("--r2-individual R2,...", Takes.NumberList, Design, Power, () =>
            "The share of within-cluster variance that a covariate explains."),
        R2Cluster = Row("--r2-cluster R2,...", Takes.NumberList, Design, Power, () =>
            "The share of between-cluster variance that a cluster-level covariate explains."),
        Dropout = Row("--dropout P,...", Takes.NumberList, Design, Power, () =>
            "Each individual's chance of having no outcome. Default: 0."),
        Set = Row("--set NAME=VALUE,...", Takes.RepeatedText, Design, Simulate | Power, () => SetHelp)
            .In(Compare | Generate, () => SetHelp, value: "NAME=VALUE"),
        Effect = Row("--effect D,...", Takes.NumberList, Effects, Power, () =>
            $"The difference in means or risks, or with {Scale} the ratio. It replaces a scenario's or a pilot's."),
        OddsRatio = Row("--odds-ratio R,...", Takes.NumberList, Effects, Power, () =>
            $"In place of {Effect}: the marginal odds ratio of a binary outcome."),
        RiskRatio = Row("--risk-ratio R,...", Takes.NumberList, Effects, Power, () =>
            $"In place of {Effect}: the risk ratio of a binary outcome."),
        RateRatio = Row("--rate-ratio R,...", Takes.NumberList, Effects, Power, () =>
            $"In place of {Effect}: the ratio of the mean counts."),
        Solve = Row("--solve clusters|cluster-size|effect", Takes.Choice, Search, Power, () =>
            "Find the smallest value that reaches the target power."),
        Target = Row("--target P", Takes.Number, Search, Power, () =>
            $"With {Solve}: the power to reach. Default: 0.8."),
        Replicates = Row("--replicates R", Takes.Number, Drawing, Simulate | Power | Reproduce, () =>
            "How many trials to draw. Default: 10000."),
        Replicate = Row("--replicate R", Takes.Number, Drawing, Generate, () =>
            "Which replicate of the simulation with that seed, from 1. Default: 1."),
        Draw = Row("--draw rows|summaries", Takes.Choice, Drawing, Simulate, () => $"{DrawHelp} Default: rows.")
            .In(Power, () => $"{DrawHelp} Default: summaries wherever they are exact."),
        DrawnClusters = Row("--draw M", Takes.Number, Drawing, Compare, () =>
            "How many clusters to draw in all. Default: about a million."),
        Pilot = Row("--pilot FILE", Takes.Text, Piloting, Power, () =>
            $"Resample this data set's clusters, read by the column options below. "
                + $"{ClusterSize} and {Dropout} may differ from its own.");

    private const string SetHelp = "Another value for one of the scenario's parameters. May be repeated.",
        DrawHelp = "Draw every individual, or only each cluster's means and cross-products, which is faster.";
}
