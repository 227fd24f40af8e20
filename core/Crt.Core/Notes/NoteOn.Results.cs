namespace Crt;

// How to read the results of several analyses, a simulation or the paper's tables, and where they were computed.
internal static partial class NoteOn
{
    public static Note AnalysisRefused(Problem problem) => Warning(problem.Phrase);

    public static Note PiAmongTwoArms(string treated, string control) => Warning(
        $"The data have more arms, so {Flags.Pi} must be the probability of '{treated}' "
            + $"among the clusters in that arm or in '{control}', not among all.");

    public static Note ReplicatesFailed(Problem problem, IEnumerable<string> counts) => Warning(
        $"Some replicates could not be fitted, and enter no measure: {problem.Phrase} ({string.Join(", ", counts)}).");

    public static Note MeasuresOfLogarithm() => Info("Bias and standard errors are those of the effect's logarithm.");

    public static Note OwnTruths(string ratio) => Info(
        $"Each estimator has its own true {ratio}, found from a very large draw: "
            + $"conditional on the cluster for mixed models, marginal over clusters for the others, "
            + $"and given the covariates where it adjusts for them.");

    public static Note EfficiencyOfOddsRatios() => Info(
        "A larger odds ratio has a larger SE, so SEs do not say which estimator is better. The relative efficiency "
            + "allows for that: it is the clusters that the first estimator needs, over those that this one needs, "
            + "for the same power. "
            + "Where the hypothesis is true, it is given only for estimators of the same odds ratio.");

    public static Note KnownDifference(char mark, string reason) => Info($"[{mark}] {reason}");

    public static Note CellsCompared(int compared, int unexplained, double standardErrors) => Info(
        $"Of {compared} printed cells, {unexplained} (marked !) differ for no known reason by more than "
            + $"rounding and {standardErrors} Monte Carlo SEs, the paper's and ours combined. "
            + $"A cell with a letter is held in the same way to an independent program's value.");

    public static Note SecondStudyText() => Info("The second study's text does not give its table. "
        + "study2-1 and study2-2 do; study2-1-text and study2-2-text follow the text.");

    public static Note RemlTableRepeated() => Info(
        "The supplement's ML and REML table comes from scenarios that the paper does not give, "
            + "so that comparison is repeated on the first study, with no printed values.");

    public static Note BackendMoved(string words) => Info(words);

    public static Note GpuUntested() => Warning(
        $"The GPU path has been checked without a GPU, and never on a physical one. "
            + $"Run crt devices {Flags.Check} before you rely on it.");

    public static Note IdleOutputs() => Info(
        $"{Flags.PrintScenario} simulates nothing, so {Flags.Plot}, {Flags.Report} and {Flags.Format} have no use.");

    public static Note IdleBackend() => Info($"{Flags.Backend} has no use without {Flags.Check}.");
}
