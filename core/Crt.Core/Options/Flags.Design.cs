#nullable disable warnings // A row may name a later one, which is set by the time that its help or rules are read.
using static Crt.Commands;

namespace Crt;

// The options that describe a design, and say which trials to draw from it. A grid of designs varies its lists in the
// order of their rows, the last fastest, so a new list goes after the others.
internal static partial class Flags
{
    public static readonly OptionRow
        Clusters = Row("--clusters M,...", Takes.NumberList, Design, Simulate | Power, () =>
            "The clusters in both arms together. Lists run every combination.")
            .In(Compare | Generate, () => "The clusters in both arms together.", value: "M"),
        ClusterSize = Row("--cluster-size N,...", Takes.NumberList, Design, Power, () =>
            "The mean number recruited in a cluster."),
        SizeCv = Number("--size-cv CV,...", "The coefficient of variation of cluster size. Default: 0."),
        Icc = Number("--icc R,...",
            "The intracluster correlation; for a binary outcome or a count, on that outcome's own scale."),
        Effect = Row("--effect D,...", Takes.NumberList, Effects, Power, () =>
            $"The difference in means or risks, or with {Scale} the ratio. It replaces a scenario's or a pilot's."),
        OddsRatio = Ratio("--odds-ratio R,...", "the marginal odds ratio of a binary outcome").Rules(NeedsRisk),
        RiskRatio = Ratio("--risk-ratio R,...", "the risk ratio of a binary outcome").Rules(NeedsRisk),
        RateRatio = Ratio("--rate-ratio R,...", "the ratio of the mean counts").Rules(NeedsCount),
        Sd = Number("--sd SD,...", "A continuous outcome's total standard deviation. Default: 1.").Rules(OneOutcome),
        ControlRate = Number("--control-rate P,...", "The control arm's risk, for a binary outcome.").Rules(OneOutcome),
        ControlMean = Number("--control-mean M,...",
            "The control arm's mean count for an individual, for a count outcome."),
        Dispersion = Number("--dispersion D,...",
            "A count's variance within a cluster, over its mean. Default: 1, as for Poisson counts.")
            .Rules(asked => asked.Needs(
                ControlMean, $"{Dispersion} is for a count. Give the control arm's mean count with {ControlMean}.")),
        R2Individual = Number("--r2-individual R2,...",
            "The share of within-cluster variance that a covariate explains."),
        R2Cluster = Number("--r2-cluster R2,...",
            "The share of between-cluster variance that a cluster-level covariate explains."),
        Strata = Row("--strata COL", Takes.Text, Assignment, Analyze, () =>
            "The column of randomization strata or matched pairs. "
                + "Where their shares treated differ, the estimate is adjusted too.")
            .In(Simulate, () => "The scenario's strata variable, to have the analysis account for it.", value: "NAME")
            .In(Power, () => "A pilot's column, or a scenario's variable, of strata to randomize and analyze within.",
                Design, "NAME")
            .In(Randomize, () => "Randomize within the values of this column: strata or matched pairs.", Allocation),
        Pi = Row("--pi P", Takes.NumberList, Assignment, Analyze, () =>
            "The design's probability of treatment. Default: the share of clusters treated.")
            .In(Simulate, () => "The probability of treatment that the variance assumes. Default: the scenario's.")
            .In(Power, () => "The share of clusters treated. Default: 0.5, or the scenario's.", Design, "P,...")
            .In(Randomize, () => "The share of the clusters to treat. Default: 0.5.", Allocation)
            .When(options => options.Pi.HasValue, asked => asked.Needs(
                asked.Options.Pi.Value is > 0 and < 1, $"pi must be between 0 and 1; it is {asked.Options.Pi.Value}.")),
        Dropout = Row("--dropout P,...", Takes.NumberList, Design, Power, () =>
            "Each individual's chance of having no outcome. Default: 0.")
            .Rules(asked => ExcludesScenario(asked, Dropout)),
        Set = Row("--set NAME=VALUE,...", Takes.RepeatedText, Design, Simulate | Power, () => SetHelp).OrEmpty()
            .In(Compare | Generate, () => SetHelp, value: "NAME=VALUE")
            .Rules(asked => asked.Needs(
                asked.Given.Command != Power || asked.Given.Operand.Length > 0,
                $"{Set} changes a scenario's parameter, and no scenario is given.")),
        Solve = Row("--solve clusters|cluster-size|effect", Takes.Choice, Search, Power, () =>
            "Find the smallest value that reaches the target power."),
        Target = Row("--target P", Takes.Number, Search, Power, () =>
            $"With {Solve}: the power to reach. Default: 0.8.")
            .Rules(asked => asked.Needs(Solve, $"{Target} needs {Solve.With("clusters")}, cluster-size or effect.")),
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
                + $"{ClusterSize} and {Dropout} may differ from its own.")
            .Rules(asked => asked
                .Needs(
                    asked.Given.Choice<MissingOutcomes>(MissingOutcomes) == Crt.MissingOutcomes.Drop,
                    $"A pilot's clusters are resampled as summaries, which have no rows to weight. "
                        + $"Leave out {MissingOutcomes}, or describe the trial in a scenario.")
                .Needs(asked.Given.Operand.Length == 0, $"Give either a scenario or {Pilot}, not both."));

    private const string SetHelp = "Another value for one of the scenario's parameters. May be repeated.",
        DrawHelp = "Draw every individual, or only each cluster's means and cross-products, which is faster.";

    /// <summary>A row for a number that is refused beside a scenario or a pilot, which has its own.</summary>
    private static OptionRow Number(string usage, string help)
    {
        OptionRow row = Row(usage, Takes.NumberList, Design, Power, () => help);
        return row.Rules(asked => ExcludesScenario(asked, row).Excludes(Pilot, FromNumbers(row, Pilot)));
    }

    private static OptionRow Ratio(string usage, string ratio) =>
        Row(usage, Takes.NumberList, Effects, Power, () => $"In place of {Effect}: {ratio}.").Rules(asked =>
        {
            OptionRow[] stating = Array.FindAll([Effect, OddsRatio, RiskRatio, RateRatio], asked.Has);
            asked.Needs(stating.Length == 1, $"{Phrase.Join(" and ", stating)} each state the effect. Give one.");
        });

    private static OptionRules ExcludesScenario(OptionRules asked, OptionRow row) =>
        asked.Needs(asked.Given.Operand.Length == 0, $"{FromNumbers(row, "a scenario")}");

    private static Phrase FromNumbers(OptionRow row, Phrase source) =>
        $"{row} builds a design from numbers, so it does not go with {source}. Leave out one or the other.";

    private static void OneOutcome(OptionRules asked) => asked.Needs(
        new[] { Sd, ControlRate, ControlMean }.Count(asked.Has) == 1,
        $"{Sd} is for a continuous outcome, {ControlRate} for a binary one and {ControlMean} for a count. Give one.");

    private static void NeedsRisk(OptionRules asked) => asked.Needs(
        asked.Has(ControlRate) || HasSource(asked),
        $"{OddsRatio}, {RiskRatio} and {Family.With("binomial")} are for a binary outcome. "
            + $"Give the control arm's risk with {ControlRate}.");

    private static void NeedsCount(OptionRules asked) => asked.Needs(
        asked.Has(ControlMean) || HasSource(asked),
        $"{RateRatio} and {Family.With("poisson")} are for a count. "
            + $"Give the control arm's mean count with {ControlMean}.");

    /// <summary>Whether the outcomes come from data or a scenario, not from numbers that must say their kind.</summary>
    private static bool HasSource(OptionRules asked) =>
        asked.Given.Command != Power || asked.Has(Pilot) || asked.Given.Operand.Length > 0;
}
