namespace Crt.IO;

/// <summary>Decides which value of a column is the treated arm, or the event. A coding that is not plain is never guessed.</summary>
internal static class Coding
{
    private static readonly string[] No = ["0", "FALSE", "F", "NO", "N"], Yes = ["1", "TRUE", "T", "YES", "Y"];
    private static readonly string[] Controls =
    [
        .. No,
        "C",
        "CONTROL",
        "CTRL",
        "PLACEBO",
        "UNTREATED",
        "COMPARISON",
        "USUAL CARE",
        "STANDARD CARE",
        "STANDARD OF CARE",
    ];
    private static readonly string[] Treateds = [.. Yes, "INTERVENTION", "TREATMENT", "TREATED", "ACTIVE", "EXPERIMENTAL"];

    /// <summary>The numbers of the treated and the control word.</summary>
    public static (int Treated, int Control) Arms(Column column, TrialColumns options)
    {
        string values = Listing(column);
        if (column.Words.Count < 2)
        {
            throw new ProblemException(
                Cause.OneArm,
                $"There is only one arm: '{column.Name}' is {values} in every row. Check that it is the treatment column.");
        }

        int treated = Find(column, options.Treated, "--treated"), control = Find(column, options.Control, "--control");
        if (column.Words.Count > 2 && (treated < 0 || control < 0))
        {
            throw new ProblemException(Cause.Ambiguous, Invariant(
                $"'{column.Name}' has {column.Words.Count:N0} values: {values}. Pick the two arms to compare with --treated VALUE and --control VALUE, or correct a value that is a slip."));
        }

        treated = treated >= 0 ? treated : control >= 0 ? 1 - control : Plain(column, Treateds, Controls);
        AnalysisOptions.Require(treated < 0 || treated != control, $"--treated and --control name the same value. Name two different arms.");
        return treated >= 0
            ? (treated, control >= 0 ? control : 1 - treated)
            : throw new ProblemException(
                Cause.Ambiguous,
                $"'{column.Name}' is coded {values}, which does not say which arm is treated. Name it with --treated VALUE.");
    }

    /// <summary>The number of the word that counts as 1 in an outcome of words.</summary>
    public static int Event(Column column, string named, WantedColumns table)
    {
        if (column.Words.Count > 2)
        {
            throw table.Fault(column.Words[2].FirstRow, Invariant(
                $"the outcome '{column.Name}' has {column.Words.Count:N0} values ({Listing(column)}), but one that is not numeric must have two. Correct them, or list those that mean missing with --missing."));
        }

        int found = named.Length > 0 ? Find(column, named, "--event") : column.Words.Count < 2 ? 0 : Plain(column, Yes, No);
        return found >= 0 ? found : throw AmbiguousEvent(column.Name, Listing(column));
    }

    public static ProblemException AmbiguousEvent(string outcome, string values) =>
        new(Cause.Ambiguous, $"The outcome '{outcome}' is coded {values}, which does not say which is the event. Name it with --event VALUE.");

    /// <summary>Of two labels, which says yes while the other says no; or -1.</summary>
    public static int Yeses(string first, string second) => Side(first, second, Yes, No);

    /// <summary>A word as notes show it, with its value label if it has one.</summary>
    public static string Show(Column column, Word word) =>
        column.LabelOf(word) == word.Text ? $"'{word.Text}'" : $"'{column.LabelOf(word)}' ({word.Text})";

    /// <summary>Labels are asked first, since 0 may be labelled "intervention".</summary>
    private static int Plain(Column column, string[] yes, string[] no)
    {
        string first = column.LabelOf(column.Words[0]), second = column.LabelOf(column.Words[1]);
        int byLabel = Side(first, second, yes, no), byCode = Side(column.Words[0].Text, column.Words[1].Text, yes, no);
        bool contradicted =
            byCode >= 0
            && (no.Contains(Column.CategoryKey(byCode == 0 ? first : second)) || yes.Contains(Column.CategoryKey(byCode == 0 ? second : first)));
        return byLabel >= 0 ? byLabel : contradicted ? -1 : byCode;
    }

    private static int Side(string first, string second, string[] yes, string[] no)
    {
        (first, second) = (Column.CategoryKey(first), Column.CategoryKey(second));
        return yes.Contains(first) && no.Contains(second) ? 0 : no.Contains(first) && yes.Contains(second) ? 1 : -1;
    }

    private static int Find(Column column, string value, string option)
    {
        string key = Column.CategoryKey(value);
        int found = column.Words.FindIndex(word => Column.CategoryKey(word.Text) == key);
        found = found >= 0 ? found : column.Words.FindIndex(word => Column.CategoryKey(column.LabelOf(word)) == key);
        return found >= 0 || value.Length == 0
            ? found
            : throw new ProblemException(
                Cause.UnknownName,
                $"{option} names '{value}', but '{column.Name}' has no such value. It has {Listing(column)}.");
    }

    private static string Listing(Column column) =>
        string.Join(", ", column.Words.Take(8).Select(word => Show(column, word))) + (column.Words.Count > 8 ? ", ..." : "");
}
