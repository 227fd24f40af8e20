namespace Crt;

// How a space of allocations came about, and how a trial stands in it.
internal static partial class NoteOn
{
    private const int MostLinksNamed = 5;
    private const string Loosen = "Keep a larger share, or balance fewer columns.";

    public static Note RoundedShare(double pi, string[] strata, int treated, int clusters) => Info(
        $"pi = {pi:0.######} gives no whole number of clusters{InStrata(strata)}, so {treated} of the {clusters} "
            + $"are treated. The seed decides any tie in the rounding, "
            + $"and the space holds only allocations with the numbers so chosen.");

    public static Note RealChance(IEnumerable<IGrouping<double, string>> strata) => Warning(
        $"After rounding, a cluster's real chance of treatment is not pi, but "
            + $"{Phrase.Join(", and ", strata.Select(same => (Phrase)$"{100 * same.Key:0.#}%{InStrata([.. same])}"))}. "
            + $"Report that in the protocol.");

    public static Note AnalyzeWithinStrata(double pi) => Warning(
        $"The share treated differs between strata, so the arms must be compared within them. Analyze the trial "
            + $"with its strata ({Flags.Strata}) and this allocation ({Flags.Pi.With(Invariant($"{pi:0.######}"))}); "
            + $"each stratum then gets its own intercept. An analysis that ignores the strata can be biased.");

    public static Note AnalyzeWithoutPi(bool stratified) => Info(
        $"Analyze the trial {Phrase.If(stratified, $"with its strata ({Flags.Strata}), and ")}"
            + $"without giving pi ({Flags.Pi}), so that the share really treated is used.");

    public static Note StrataAllocatedOneArm(string[] strata) => Warning(
        $"There is only one arm{InStrata(strata)}, which adds nothing to a comparison within strata. "
            + $"Merge small strata.");

    public static Note SampledCandidates(int count) =>
        Info($"The candidates are {count:N0} different allocations drawn at random, not all that the design allows.");

    public static Note TiesAtCutoff(double share) =>
        Info($"Many allocations tie at the cutoff, and all of them are kept: {100 * share:G3}% of the candidates.");

    public static Note SmallSpace(long kept, double smallest, bool canKeepMore) => Warning(
        $"The space has only {Names.Count(kept, "allocation")}, too few for a test at the 5% level: "
            + $"the smallest two-sided p-value of a permutation test is {smallest:0.###}. "
            + $"{(canKeepMore ? "Keep a larger share." : "It takes more clusters or candidates, or fewer strata.")}");

    public static Note LinkedClusters(ImmutableArray<ClusterPair> pairs) => Warning(
        $"The constraint leaves {Names.Count(pairs.Length, "pair")} of clusters nearly always or never together: "
            + $"of the kept allocations, "
            + FirstLinks(pairs, two => $"'{two.First}' and '{two.Second}' share an arm in {100 * two.Together:0.#}%")
            + $". Such clusters are not randomized independently. {Loosen}");

    public static Note SettledArms((string Id, double Treated)[] clusters) => Warning(
        $"The constraint all but settles the arm of {Names.Count(clusters.Length, "cluster")}: of the kept "
            + $"allocations, {FirstLinks(clusters, one => $"'{one.Id}' is treated in {100 * one.Treated:0.#}%")}. "
            + $"That can bias the estimate. {Loosen}");

    public static Note ClustersAbsentFromTest(int clusters, string[] absent) => Warning(
        $"Of the space's {clusters} clusters, this analysis lacks {Names.Some(absent)}. "
            + $"The test uses the allocations that treat as many of the others as the trial did. "
            + $"It keeps its level if their arms played no part in which clusters are lacking.");

    public static Note StrataNotOfSpace() => Info(
        "The analysis's strata are not those of the space. They enter the estimate and its SE, "
            + "but the space alone says which assignments are compared.");

    /// <summary>A design without strata has one, whose name is empty.</summary>
    private static string InStrata(string[] names) =>
        names is [""] ? "" : $" in {(names.Length == 1 ? "stratum" : "strata")} {Names.Some(names)}";

    private static Phrase FirstLinks<T>(IReadOnlyList<T> items, Func<T, Phrase> describe) =>
        Phrase.Join(", ", items.Take(MostLinksNamed).Select(describe))
        + Phrase.If(items.Count > MostLinksNamed, ", and so on");
}
