namespace Crt;

// How a file's cells were read, and what they were taken to mean. A column's finding of a non-answer is worded once, by
// NonAnswerIn, since refusals share it.
internal static partial class NoteOn
{
    public const string LookAlike = "differ only by case, spaces, leading zeros or the form of a character";

    public static string NonAnswerIn(string values, int rows) =>
        $"holds {values} in {Names.Count(rows, "row")}, which looks like no answer";

    public static Note NotUtf8() => Info(
        $"The file is not UTF-8, and was read as Windows-1252. "
            + $"If names look wrong, give its code page with {Flags.Encoding}.");

    public static Note InvalidBytes(string encoding) => Info(
        $"Some bytes of the file are not valid {encoding}, and are spelled out, as in \\x81. "
            + $"If names look wrong, give its code page with {Flags.Encoding}.");

    public static Note StataAlias(string column, string file) => Warning(
        $"'{column}' is an alias for a variable in another Stata frame, so its values are not in {file}. "
            + $"In Stata, type frunalias {column} and save the file again.");

    public static Note SheetRead(string sheet, bool isHidden, int firstRow, int lastRow) => Info(
        $"Read the {(isHidden ? "hidden " : "")}sheet '{sheet}'"
            + $"{Phrase.If(lastRow > firstRow, $", whose header is rows {firstRow} and {lastRow}")}.");

    public static Note HiddenRows(string sheet, int rows, int first) => Warning(
        $"Sheet '{sheet}' has {Names.Count(rows, "hidden row")}, the first of them row {first}. "
            + $"Hidden rows are read like the others; {Flags.Where} leaves rows out.");

    public static Note ErrorCells(string column, string first, string place) =>
        Warning($"Error cells in '{column}' were taken as missing; the first is {first} on {place}.");

    public static Note TextAsNumbers(string column) => Info(
        $"'{column}' is text, but was read as numbers, since it holds nothing else. "
            + $"If it holds categories, add {Flags.Categorical.With(column)}.");

    public static Note UnitOfNumbers(string column, string unit) => Info($"'{column}' holds {unit}.");

    /// <summary>The fate is what became of the values, such as "read as a number".</summary>
    public static Note SuspectedCode(string column, List<ValueCount> suspects, string fate)
    {
        string[] found = [.. suspects.Select(each => Invariant($"{each.Value} in {Names.Count(each.Rows, "row")}"))];
        string finding = found is [var only]
            ? $"{only}, which looks like a code for a missing value but was {fate}. If it is a code"
            : $"{string.Join(", ", found[..^1])} and {found[^1]}, which look like codes for a missing value, "
                + $"but each was {fate}. If they are codes";
        Phrase option = CodeWording.Option(column, suspects.Select(each => each.Value));
        return Warning($"'{column}' holds {finding}, add {option}.");
    }

    /// <summary>The column is empty for a code that was declared for all.</summary>
    public static Note UnmatchedCode(string code, string column, bool isUsed) => Warning(
        $"{Flags.Missing} names " + (Phrase)(
            column.Length == 0 ? $"'{code}', which matches nothing in the columns used."
            : isUsed ? $"'{code}', which matches nothing in '{column}'."
            : $"'{code}' in '{column}', which matches nothing, since that column is not used."));

    public static Note TreatedArm(string column, string treated, string control) =>
        Info($"In '{column}', {treated} was taken as treated and {control} as control.");

    public static Note GuessedArm(string column, string treated, string control) => Warning(
        $"{TreatedArm(column, treated, control).Phrase} "
            + $"If it is the other way round, name the treated arm with {Flags.Treated}.");

    public static Note SeveralArms(string column, IEnumerable<string> treated, string control) => Info(
        $"In '{column}', each of {string.Join(", ", treated)} was compared with {control} as control, "
            + $"on those two arms' clusters.");

    public static Note OtherArms(int rows) => Info($"Left out {Names.Count(rows, "row")} in other arms.");

    public static Note EventValue(string outcome, string yes, string no) =>
        Info($"Outcome '{outcome}': {yes} counts as 1 and {no} as 0.");

    public static Note ReadByCodes(string subject, string column, string labels) =>
        Info($"{subject} '{column}' was read as a number, by its codes. Its labels are {labels}.");

    public static Note ShownByCodes(string column, IEnumerable<string> labels) =>
        Info($"'{column}' is shown by its codes. Its labels are {string.Join(", ", labels)}.");

    public static Note NonAnswerAsCategory(string column, string finding) =>
        Info($"'{column}' {finding} and was taken as a category of its own.");

    public static Note NonAnswerAsMissing(string column, string finding, Phrase option) =>
        Info($"Covariate '{column}' was read as a number. It {finding} and was taken as missing, as with {option}.");

    public static Note NonAnswerAsSubgroup(string column, string[] levels) => Warning(
        $"The subgroup '{column}' has {Names.Some(levels)}, which looks like no answer but is a level in the test of "
            + $"interaction. To leave it out of that, add {CodeWording.Option(column, levels)}.");

    public static Note NonAnswerAsId(string column, string finding, string what, Phrase without) => Warning(
        $"'{column}' {finding}, but was taken as a {what} like any other. "
            + $"If it is not one, correct it, or leave those rows out with {without}.");

    public static Note ManyCategories(string column, int count, int rows, string first, string what) => Warning(
        $"{what} '{column}' is read as categories, and has {count:N0} of them in {rows:N0} rows, such as '{first}', "
            + $"so they say next to nothing about which rows are alike. If they are numbers or dates, "
            + $"write them as 12.5 or 2024-01-31; otherwise merge them, or leave the column out.");

    public static Note MeasurementsAsCategories(string column, string first, int count) => Warning(
        $"'{column}' seems to hold measurements, such as '{first}', but was read as {count:N0} categories. "
            + $"To use them as numbers, remove the unit in the file.");

    public static Note DatesAsCategories(string column, string first) => Warning(
        $"'{column}' seems to hold dates, such as '{first}', but was read as categories. "
            + $"Only dates written as 2024-01-31 are read as numbers.");

    public static Note MostValuesLabelled(string column, string unlabelled, double[] codes) => Warning(
        $"Covariate '{column}' has labels for most of its values but not for {unlabelled}. It was read as "
            + $"categories, one for each value. If that is a code, add {CodeWording.Option(column, codes)}.");

    public static Note SomeValuesLabelled(string column, string labelled) => Warning(
        $"Covariate '{column}' has labels for only some of its values, {labelled}, and was read as a number. "
            + $"If it holds categories, add {Flags.Categorical.With(column)}.");

    public static Note MergedSpellings(string column, string spelling, string word) => Info(
        $"In '{column}', values that differ only in spelling are one category, such as '{spelling}' and '{word}'.");

    public static Note TrimmedIds(string column, string example) =>
        Info($"In '{column}', ids that differ only by spaces around them were taken as the same, such as '{example}'.");

    public static Note DamagedIds(string column, string example) => Warning(
        $"In '{column}', ids such as '{example}' lost a character before they were read here, "
            + $"so different ids may have become one. Check their number, or export the data again as UTF-8.");

    public static Note Lookalikes(string column, string what, List<string> pairs) => Warning(
        $"In '{column}', some {what} {LookAlike}, and were kept apart: {string.Join("; ", pairs.Take(4))}"
            + $"{Phrase.If(pairs.Count > 4, $"; and {pairs.Count - 4:N0} more")}. "
            + $"If they are the same, make them match in the file.");
}
