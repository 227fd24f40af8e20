namespace Crt;

// What a randomization test compared, and what a scenario's large draw cannot promise.
internal static partial class NoteOn
{
    public static Note PermutationsCompared(int count, bool exact, string scope) =>
        Info($"{Compared(count, exact, scope)}.");

    public static Note TooFewPermutations(int count, bool exact, string scope) => Warning(
        $"{Compared(count, exact, scope)}, too few to reject every effect at this level, so an interval is unbounded.");

    public static Note SizeMayBeInformative() => Warning(
        "Cluster size may be informative. The estimators then tend to different effects, "
            + "and the paper's influence function for mixed models is only approximate.");

    private static Phrase Compared(int count, bool exact, string scope) =>
        $"The permutation test compares {(exact ? "all " : "")}{count:N0} {(exact ? "possible" : "random")} "
            + $"assignments{scope}";
}
