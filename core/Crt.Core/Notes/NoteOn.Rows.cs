namespace Crt;

// What a trial's rows lost, and what was filled in.
internal static partial class NoteOn
{
    public static Note MissingOutcome(string outcome, int control, int treated) =>
        Info(DroppedRows("without an outcome", $" ('{outcome}' is missing)", control, treated));

    public static Note MissingCovariate(int control, int treated) =>
        Info(DroppedRows("with a missing covariate", "", control, treated));

    public static Note ClustersLost(string arm, ImmutableArray<string> ids) =>
        Warning($"{Names.Count(ids.Length, $"{arm} cluster")} lost every row: {Names.Some(ids)}.");

    public static Note NoDenominator(string what, string value, int rows) =>
        Info($"The {what} is {value} in {Names.Count(rows, "row")}, so the outcome there was taken as missing.");

    public static Note FilledFromCluster(string covariate, int rows) => Info(
        $"Covariate '{covariate}' has at most one value in each cluster, so it was taken as cluster-level: "
            + $"{Names.Count(rows, "row")} without it got their own cluster's value.");

    public static Note FilledWithMean(string covariate, int rows, double mean) => Info(new Finding(
        $"Covariate '{covariate}' is missing in {Names.Count(rows, "row")}, which got its mean, {mean:G6}.",
        $"Covariate '{covariate}' got its mean where it is missing, which is in",
        Names.Count(rows, "row")));

    public static Note FilledWithLevel(string covariate, int rows, string level) => Info(new Finding(
        $"Covariate '{covariate}' is missing in {Names.Count(rows, "row")}, which got a level of their own, {level}.",
        $"Covariate '{covariate}' got a level of its own, {level}, where it is missing, which is in",
        Names.Count(rows, "row")));

    public static Note EmptyCovariate(string covariate) =>
        Warning($"Covariate '{covariate}' is missing in every row, so it is treated as constant.");

    public static Note OneCategory(string covariate) =>
        Warning($"Covariate '{covariate}' is constant, and was dropped.");

    public static Note ReferenceLevel(string covariate, string[] levels) =>
        Info($"Covariate '{covariate}' is categorical, with {levels.Length} levels; the reference is '{levels[0]}'.");

    public static Note MissingMoreInOneArm(string covariate, string control, string treated) => Warning(
        $"Covariate '{covariate}' is missing more often in one arm: for {control} individuals in the control arm, and "
            + $"{treated} in the treated arm. Adjusting for it can then bias the estimate, whether its missing "
            + $"values are filled in or dropped. Compare with the analysis without it.");

    private static Finding DroppedRows(string why, string aside, int control, int treated) => new(
        $"Dropped {Names.Count(control + treated, "row")} {why}{aside}: {control:N0} control, {treated:N0} treated.",
        $"Rows {why} were dropped:",
        $"{control + treated:N0} ({control:N0} control, {treated:N0} treated)");
}
