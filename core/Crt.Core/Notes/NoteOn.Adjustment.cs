namespace Crt;

// What was done about a trial's strata, and about its missing outcomes.
internal static partial class NoteOn
{
    /// <summary>For the strata or pairs with these names; the others have both arms.</summary>
    public static Note OneArmStrata(string[] names, int others, bool pairs)
    {
        bool one = names.Length == 1;
        string which = $"{Names.Some(names)} {(one ? "has" : "have")}";
        return Info(pairs
            ? $"{(one ? "Pair" : "Pairs")} {which} lost a cluster, which leaves one arm. So each pair has its own "
                + $"intercept, and the arms are compared in the {Names.Count(others, "complete pair")}."
            : (Phrase)($"{(one ? "Stratum" : "Strata")} {which} only one arm. So each stratum has its own intercept, "
                + $"and the arms are compared in the {others:N0} {(others == 1 ? "stratum" : "strata")} with both."));
    }

    public static Note AdjustedForStrata(StratumCount least, StratumCount most, bool couldBeEven) => Info(
        $"The share treated differs between strata, {Range(least, most)}. "
            + $"So the estimate is adjusted for the strata: each has its own intercept." + Phrase.If(couldBeEven,
                $" That is not needed if the allocation was 1:1, which {Flags.Pi.With("0.5")} would say."));

    public static Note EvenAllocationAssumed(StratumCount least, StratumCount most) => Warning(
        $"The share treated ranges {Range(least, most)}, which was taken for the rounding of a 1:1 allocation. "
            + $"If the allocation was another, the interval can cover less than it says: give it with {Flags.Pi}, "
            + $"or name the strata as a covariate too.");

    public static Note SharesRounded(StratumCount least, StratumCount most) => Info(
        $"The share treated ranges {Range(least, most)}, which rounding can explain. "
            + $"If it differed by design, name the strata as a covariate too.");

    public static Note StrataWeighUnequally() => Info($"Strata with more even arms weigh more in the coefficient. "
        + $"If the effect differs between strata, an estimand ({Flags.Estimand}) gives its plain average.");

    public static Note Cr2ForStrata() =>
        Info("The robust variance assumes one share treated in all strata, so cr2 is used in its place.");

    public static Note PiUnusedInStrata() => Info("The given pi is not used, "
        + "except to tell whether the allocation was 1:1: each stratum has its own share treated.");

    public static Note ModelSeIgnoresStrata() => Info("The model-based SE does not use the strata.");

    public static Note UndeclaredPairs(string factor) => Warning(
        $"The levels of '{factor}' are pairs of clusters, and leaving out one cluster of a pair makes the SE "
            + $"too large. If they were randomized as pairs, name it as the strata too ({Flags.Strata}).");

    public static Note NothingToWeight() => Info("No outcome is missing, so there is nothing to weight for.");

    public static Note OutcomesWeighted(int control, int treated, double largest) => Info(
        $"{Names.Count(control + treated, "row")} without an outcome ({control:N0} control, {treated:N0} treated) "
            + $"count through the working model's predictions, and the others are weighted by their chance of being "
            + $"observed, with weights up to {largest:0.0#}. "
            + $"This assumes that outcomes are missing at random given the arm and the covariates.");

    public static Note ClustersOnlyPredicted(bool treated, string[] ids) => Info(
        $"{Names.Count(ids.Length, treated ? "treated cluster" : "control cluster")} lost every outcome: "
            + $"{Names.Some(ids)}. Such a cluster counts through its predictions alone.");

    public static Note WeightingWithoutCovariates() => Warning(
        "Without covariates, weighting cannot correct for who went missing. Name baseline covariates that predict it.");

    public static Note ExtremeWeights(int rows, double weight) => Warning(
        $"Extreme weights: {Names.Count(rows, "row")} with an outcome each stand for more than {weight} people. "
            + $"The estimate leans on them, and its interval can cover less than it says. "
            + $"Try fewer or coarser covariates.");

    public static Note RarelyObserved(int rows, double chance) => Warning(
        $"{Names.Count(rows, "row")} without an outcome had a chance below {chance} of having one, "
            + $"so few observed rows are like them. For those, the estimate rests on the working model alone.");

    public static Note WeightedWithinStrata(bool hasPi, bool omitsStrata) => Info(
        $"Each stratum has its own intercept and share treated{(hasPi ? ", so the given pi is not used" : "")}."
            + Phrase.If(omitsStrata,
                " The jackknife leaves out whole strata, since each has a lone cluster in an arm."));

    private static Phrase Range(StratumCount least, StratumCount most) =>
        $"from {least.Treated} of {least.Clusters} in '{least.Name}' "
            + $"to {most.Treated} of {most.Clusters} in '{most.Name}'";
}
