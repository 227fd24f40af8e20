namespace Crt;

// What a trial's design, its outcome and the choice of test call for, whichever the estimator.
internal static partial class NoteOn
{
    private static Phrase Cr2 => Flags.Variance.With(Variance.Cr2);

    public static Note EstimatorFailed(Problem problem) => Warning(problem.Phrase);

    public static Note UnequalAllocation(double pi) => Warning($"Allocation is unequal (pi = {pi:0.###}). "
        + $"The model-based SE is robust to a wrong model only at pi = 0.5; prefer the robust SE.");

    public static Note UnlikelyPi(int treated, int m, double pi) => Warning(
        $"{treated} of {m} clusters treated is unlikely under pi = {pi:0.###}, and a wrong pi gives a wrong SE. "
            + $"Check it, or leave it out to use the share treated.");

    public static Note RecommendedSkipped() => Info("The recommended variance, cr2, "
        + "is slow with so many individual-level covariates, and was not computed unasked.");

    public static Note SingleClusterArm() => Warning(
        "One arm has a single cluster, whose own effect cannot be told from the treatment's. Do not rely on the SE.");

    public static Note SmallArm(int clusters, string arm) => Warning($"With only {clusters} {arm} clusters, "
        + $"every interval can cover less than it says if that arm varies more than the other.");

    /// <summary>The smaller arm is named if the arms are unequal.</summary>
    public static Note SkewedOutcome(double skewness, string? arm, int clusters, int m)
    {
        string where = arm is null ? "more so in one arm" : $"the {arm} arm has only {clusters} of the {m} clusters";
        string risk = $"and {where}. In such trials a 95% interval can cover less than it says: "
            + "about 92% under every variance. A permutation test keeps its level under no effect.";
        const string Lead = "The outcome is skewed";
        return Warning(new Finding(
            $"{Lead} (skewness {skewness:F1}), {risk}", $"{Lead}, {risk} The skewness is", $"{skewness:F1}"));
    }

    public static Note SizesDifferByArm(double control, double treated, bool robust) => Warning(
        $"Cluster sizes differ by arm: on average {control:#,0.#} individuals with an outcome under control, "
            + $"and {treated:#,0.#} under treatment. "
            + $"If the arm affected who was recruited or followed up, the estimate can be biased."
            + Phrase.If(robust, $" The robust variance also assumes that the arms' sizes are alike; use {Cr2}."));

    public static Note PlainSandwich(Variance variance) => Warning(
        $"{Names.Of(variance)} makes no allowance for each cluster's leverage, so with few clusters in an arm, "
            + $"a stratum or a subgroup, its interval can cover less than it says. Prefer {Cr2}.");

    public static Note RobustWithFewClusters(int few) => Warning(
        $"With fewer than {few} clusters in an arm, the robust interval can cover less than it says. Prefer {Cr2}.");

    public static Note ModelSeWithStrata() => Warning(
        "With an intercept for each stratum, maximum likelihood makes tau² too small, "
            + "so the model-based interval can cover less than it says. Prefer the default variance.");

    public static Note OneRowInEachCluster() =>
        Info("Every cluster has one row, so tau² cannot be told from sigma²; the mixed model is fitted at tau² = 0.");

    public static Note ConditionalOnCovariates() => Info(
        "An adjusted odds ratio compares individuals with the same covariates, and so tends to be further from 1 "
            + "than an unadjusted one. The standardized risks are those of the whole trial under any adjustment.");

    public static Note ConditionalOnStrata() =>
        Info("With an intercept for each stratum, every odds ratio is conditional on the stratum.");

    public static Note FewEvents(bool treated, long count, bool withEvent) => Warning(
        $"The {(treated ? "treated" : "control")} arm has only "
            + $"{Names.Count(count, withEvent ? "event" : "individual")}{(withEvent ? "" : " without the event")}. "
            + $"With so few, any interval is rough; a permutation test ({Flags.Permutations}) keeps its level.");

    public static Note MarginalIntervalsSkipped() => Info(
        $"The standardized means have no intervals, since their jackknife is slow in so large a trial. "
            + $"For those, add {Flags.Estimand.With("individual")}.");

    public static Note MarginPastRange(Problem problem) => Warning(problem.Phrase);

    public static Note SuperiorityMargin(double mirrored) => Warning(
        $"The margin lies on the better side of no effect, so this tests superiority by that much. "
            + $"For non-inferiority it lies on the worse side, as {mirrored:G4} does.");

    public static Note ImpossibleMargin(string noun, double control, double implied) => Warning(
        $"The control arm's {noun} is {control:G3}, so the margin stands for {implied:G3} under treatment, "
            + $"which a {noun} cannot be. Check the margin's sign and units.");

    public static Note SkewedDifference() => Warning(
        $"With so few events, or so few without, and arms that differ in size or risk, the estimated difference is "
            + $"skewed. Its one-sided test can then reject more often than it says: 4% to 5% for 2.5% in such trials. "
            + $"A margin on the ratio scale ({Flags.Scale.With(EffectScale.Ratio)}) holds the level better.");

    public static Note LowLevel(double level) => Warning(
        $"The level of {level} is a confidence level: intervals are {100 * level:0.####}% intervals, and tests reject "
            + $"at p < {1 - level:0.######}. For tests at p < {level}, give a level of {1 - level:0.######}.");

    public static Note IdleReml() =>
        Info($"REML ({Flags.Reml}) is for mixed models, so it does not change these estimators.");

    public static Note IdleCentering() => Info(
        $"Fixed centering ({Flags.Centering}) changes only the robust and the cr variances of ANCOVA2, so not these.");

    public static Note IdleSeed() =>
        Info($"The seed ({Flags.Seed}) is that of the permutations, and none are asked for.");

    public static Note IdlePi() => Info($"The given pi ({Flags.Pi}) is for the robust variance and for "
        + $"standardization, so it does not change this interval.");

    public static Note IdleR2() => Info(
        $"No estimator here adjusts for covariates, so {Flags.R2Individual} and {Flags.R2Cluster} gain nothing.");

    public static Note SpaceFileKept(string path, string kept) => Warning(
        $"'{path}' held something other than this space, which is now kept as '{kept}'. "
            + $"If a trial was randomized from that one, analyze it with that file.");
}
