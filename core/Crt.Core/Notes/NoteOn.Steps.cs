namespace Crt;

// What joins, conditions and a long file's visits did to the rows.
internal static partial class NoteOn
{
    public static string People(int count) => count == 1 ? "1 person" : Invariant($"{count:N0} people");

    public static Note Joined(string file, string key, string[] added, string unmatched) => Info(
        $"Joined {file} on '{key}', which added {(added.Length == 0 ? "no column that is used" : Names.Some(added))}. "
            + $"Without a match: {unmatched}");

    /// <summary>The same, where some rows of the trial have no match and so lack the joined columns.</summary>
    public static Note JoinedInPart(Note joined) => Warning(joined.Phrase);

    public static Note ColumnInBothFiles(string column, string file) =>
        Info($"'{column}' is in {file} too, but was taken from the file before it.");

    public static Note GuardedKeys(string file, string example) => Info(
        $"In {file}, the apostrophe that keeps an id such as {example} as text in a spreadsheet "
            + $"was not counted as part of it.");

    public static Note LooselyMatchedKeys(string column, string example) => Info(
        $"In '{column}', keys that differ only by case or the spelling of a number were matched, such as {example}.");

    public static Note RowsRemoved(Phrase where, int removed, int rows, int blank) => Info(
        $"{where} removed {removed:N0} of {Names.Count(rows, "row")}"
            + $"{Phrase.If(blank > 0, $", {blank:N0} of them for having no value")}.");

    public static Note PeopleSplit(Phrase where, int people) =>
        Warning($"{where} keeps rows, not people: {people:N0} of them lost some rows to it and kept others.");

    public static Note UnmatchedValue(Phrase where, string value, string column, string values, string hint) =>
        Warning($"{where} names '{value}', which matches nothing in '{column}'. It has {values}.{hint}");

    public static Note NonAnswerRemoved(Phrase where, string column, string finding) =>
        Info($"'{column}' {finding}, so those rows do not meet {where}.");

    public static Note DateOrder(Phrase where, bool dayFirst, string condition) => Info(
        $"In {where}, dates were read with the {(dayFirst ? "day" : "month")} first, so the condition is {condition}.");

    public static Note EitherDateOrder(Phrase where) =>
        Info($"{where} compared dates, and keeps the same rows whether the day or the month comes first.");

    public static Note NumberAsTime(Phrase where, string column, string unit, string number, string time) =>
        Info($"'{column}' holds {unit}, so in {where}, {number} stands for {time}.");

    public static Note ValueFromOtherRows(string column, int rows) => Info(
        $"'{column}' has at most one value in each cluster of the whole file, so {Names.Count(rows, "row")} "
            + $"without it got the value on a row with the same cluster id, in another group or left out.");

    public static Note RepeatedVisits(int rows, int people, string person, string? time) => Warning(
        $"The file seems to hold repeated visits: {rows:N0} rows are of {people:N0} people by '{person}'"
            + $"{Phrase.If(time is not null, $", each at most once for each '{time}'")}. Every row was counted as an "
            + $"individual, with all visits pooled. To analyze one visit, add {Flags.Person.With(person)} "
            + $"{Flags.Time.With(time ?? "COL")} {Flags.At.With("T")}, and perhaps {Flags.Baseline.With("T0")}.");

    public static Note VisitsUsed(int rows, int people, string person, string account) =>
        Info($"{Names.Count(rows, "row")} are of {People(people)}, by '{person}'. {account}");

    public static Note PeopleWithinClusters(string person) =>
        Info($"The ids in '{person}' recur in different clusters, so a person was taken to be an id within a cluster.");

    public static Note PeopleMoved(string column, string[] ids, string when) => Warning(
        $"'{column}' differs between the rows of {People(ids.Length)} ({Names.Some(ids, 4)}). "
            + $"It was taken from the row at {when}, or else from the person's first.");

    public static Note PeopleInNoGroup(int people, string by) =>
        Warning($"Left out {Names.Count(people, "individual")} with no value of '{by}' on any row.");

    public static Note ArmAtOutcome(string finding, string when) => Warning(
        $"{finding}, so each person's arm is that at {when}, or else their cluster's there. "
            + $"Check that this is the arm as randomized.");

    public static Note BaselineAsCount(string outcome, string over, string measure, string when) => Warning(
        $"'{over}' is missing in every row at {when}, so the baseline is the count '{outcome}' and not a {measure}. "
            + $"That suits rows that were alike in '{over}' then; otherwise fill it in.");

    public static Note BaselineAsRatio(string outcome, string over, string measure, string when, int lost) => Info(
        $"The baseline is the {measure} '{outcome}' over '{over}' at {when}." + Phrase.If(
            lost > 0, $" It counts as missing in {Names.Count(lost, "row")} where '{over}' is 0 or missing."));
}
