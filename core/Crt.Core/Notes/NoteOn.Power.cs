namespace Crt;

// What a power analysis assumed, and where its answer needs care.
internal static partial class NoteOn
{
    public static Note ImpossibleDesign(string design, Problem problem) =>
        Warning($"There is no answer for {design}. {problem.Phrase}");

    public static Note PilotResampled(int clusters, int? strata, double? controlRisk) => Info(
        $"Trials resample the pilot's {Names.Count(clusters, "cluster")}"
            + Phrase.If(strata.HasValue, $", in {strata:N0} whole {(strata == 1 ? "stratum" : "strata")}")
            + ", without its own effect." + Phrase.If(
                controlRisk.HasValue,
                $" The outcome stays binary, with the control arm's risk of {100 * controlRisk:F1}%."));

    public static Note PilotStrataLeftOut(string[] names) => Info(
        $"Strata of one cluster cannot show how clusters differ within strata, and are left out: "
            + $"{Names.Some(names, 10)}.");

    /// <summary>The estimator is named where there are several answers.</summary>
    public static Note PilotUncertain(string? estimator, Interval clusters) => Info(
        $"The pilot's variance is only an estimate, which the Monte Carlo interval leaves out. "
            + $"Its 95% interval means that the power shown{(estimator is null ? "" : $" first, for {estimator},")} "
            + $"may take from {clusters.Low:N0} to {clusters.High:N0} clusters in total.");

    public static Note PilotWithoutClustering() => Warning(
        "The pilot's clusters differ no more than chance alone would make them, and so do the simulated ones. "
            + "That is seldom true of a larger trial: plan nearer the top of the range.");

    public static Note BestEstimator(string[] leaders, string? sought) => Info(
        $"For data like these, {string.Join(" or ", leaders)}"
            + $"{(leaders.Length > 1 ? ", depending on the design," : "")} "
            + $"{(sought is null ? "is the most precise" : $"reaches the target with the smallest {sought}")}.");

    public static Note PoissonCountsAssumed() => Warning(
        $"Within a cluster, the counts are taken to be Poisson, with a variance equal to their mean. "
            + $"Most real counts vary more, which can cost much of the power. "
            + $"Give their variance over their mean with {Flags.Dispersion}.");

    public static Note TargetUnreached(
        string sought, double largest, double target, string estimators, int replicates, bool isSize) => Warning(
        $"No {sought} up to {largest:#,0.#####} reaches {100 * target:F0}% power ({estimators}); "
            + $"the power shown is at that value, from {replicates:N0} replicates."
            + Phrase.If(
                isSize, " More people per cluster do not shrink the variation between clusters: add clusters."));

    public static Note TypeOneErrorHigh(bool withCr2, double alpha, string estimators) => Warning(
        $"{(withCr2 ? "With cr2, the" : "The")} type I error is too high, above {100 * alpha:F1}% ({estimators}), "
            + $"which flatters the power.");

    public static Note TypeOneErrorLow(bool withCr2, double alpha, string estimators) => Warning(
        $"{(withCr2 ? "With cr2, the" : "The")} type I error is too low, below {100 * alpha:F1}% ({estimators}), "
            + $"which costs power.");

    /// <summary>It ends a note on the type I error.</summary>
    public static Phrase Cr2HoldsTheLevel(bool otherReference) =>
        $" cr2 holds the level here: plan, and analyze, with {Cr2}"
        + $"{(otherReference ? ", and t intervals on its own degrees of freedom" : "")}.";

    public static Note NoEffect(string effect) =>
        Warning($"The true effect is {effect}, so the power is only the type I error. Give one with {Flags.Effect}.");

    public static Note RejectsWithoutEffect(string effect, string estimators) => Warning(
        $"The true effect is {effect}, so every rejection is an error. There are more ({estimators}) "
            + $"than the type I error says, which is that of trials where treatment changes nobody's outcome: "
            + $"look for bias with crt simulate.");

    public static Note EffectOnNullSide(bool higherIsBetter, double tested) => Warning(
        $"The true effect is not {(higherIsBetter ? "above" : "below")} {tested:G6}, so every rejection is an error. "
            + $"Check the signs of {Flags.Effect} and {Flags.Margin}.");

    public static Note TypeOneErrorAtMargin(double margin) =>
        Info($"The type I error is that of trials whose true effect is the margin, {margin:G6}.");

    public static Note NoTypeOneError() =>
        Warning("There is no type I error, because the scenario's parameter 'effect' is not the effect being tested.");

    public static Note MarginDrawnAsMarginal() => Info(
        "The margin is drawn as a marginal ratio, so an estimator whose own ratio then differs has no type I error.");

    public static Note EffectByShift() => Info(
        $"The effect is reached by adding a constant to the treated outcomes, so their spread stays as it is. "
            + $"If treatment scales the outcome, give the scenario a parameter for that, and use {Flags.Set}.");

    public static Note EffectIsParameter(bool hasLink, double shown, double found) => Warning(
        $"The effect shown is the scenario's parameter 'effect', which is not "
            + $"{(hasLink ? "the difference in means" : "the effect being estimated")}: "
            + $"at {shown:G5}, that is {found:G3}.");

    public static Note PermutationsNeverReject() => Warning(
        "A permutation test cannot reject where the clusters allow too few assignments: "
            + "at the 5% level, 3 + 3 clusters or 5 pairs are too few.");

    public static Note PowerCountingFailures() => Warning(
        "A trial that cannot be analyzed shows no effect, "
            + "so plan by the power counting failures, which is out of all the trials drawn.");

    public static Note FailuresUnderNull(int most) =>
        Info($"Without an effect, up to {most:N0} replicates could not be fitted; they do not enter the type I error.");
}
