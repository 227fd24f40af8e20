namespace Crt;

internal static partial class NoteOn
{
    /// <summary>For each estimator, whether its jackknife leaves out strata; nothing in a trial without them.</summary>
    public static Note SubgroupModel(string subgroup, bool[] omitsStrata, bool saysCr2)
    {
        string strata = omitsStrata.Length == 0 ? ""
            : omitsStrata.All(each => each) ? ". Its jackknife leaves out whole strata"
            : omitsStrata.Any(each => each) ? ", and an intercept for each stratum unless the jackknife leaves them out whole"
            : ", and an intercept for each stratum";
        return Info($"The subgroups come from one model, with an intercept and an effect in each level of '{subgroup}'"
            + $"{strata}.{(saysCr2 ? " Its variance is cr2." : "")}");
    }

    public static Note RowsWithoutSubgroup(string subgroup, int rows) =>
        Info($"That model leaves out {Names.Count(rows, "row")} without a value of '{subgroup}'.");

    public static Note SubgroupNotEstimated(string subgroup, string level, Phrase why) =>
        Warning($"Level '{level}' of '{subgroup}' has no estimate, and is not in the test of interaction: {why}");

    public static Note ThinSubgroup(int clusters, string[] levels) => Warning(
        $"An arm has fewer than {clusters} clusters in {(levels.Length == 1 ? "level" : "levels")} {Names.Some(levels)}. "
            + $"Intervals there can cover less than they say, and the test of interaction has little power, or cannot be made.");
}
