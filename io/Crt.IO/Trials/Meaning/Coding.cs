namespace Crt.IO;

/// <summary>
/// Decides which value of a column is the treated arm, or the event. A coding that is not plain is never guessed.
/// </summary>
internal static class Coding
{
    /// <summary>The numbers of the treated and the control word.</summary>
    public static (int Treated, int Control) Arms(Column column, TrialColumns options)
    {
        string values = Listing(column);
        string rows = options.Person.Length > 0 ? "in the row that gives each person's arm" : "in every row";
        Phrase kept = Phrase.If(!options.Where.IsEmpty, $", among those that {Flags.Where} keeps");
        Problem.Require(
            column.Words.Count >= 2,
            Cause.OneArm,
            $"There is only one arm: '{column.Name}' is {values} {rows}{kept}. Check that it is the treatment column.");
        int treated = Find(column, options.Treated, Flags.Treated);
        int control = Find(column, options.Control, Flags.Control);
        Problem.Require(
            column.Words.Count == 2 || (treated >= 0 && control >= 0),
            Cause.Ambiguous,
            $"'{column.Name}' has {column.Words.Count:N0} values: {values}. "
                + $"Name the control with {Flags.Control.With("VALUE")} and each arm to compare with it by "
                + $"{Flags.Treated.With("VALUE")}, or correct a value that is a slip."
                + $"{column.CodeAdvice(column.Words)}");
        treated = treated >= 0 ? treated : control >= 0 ? 1 - control : PlainArm(column);
        AnalysisOptions.Require(
            treated < 0 || treated != control,
            $"{Flags.Treated} and {Flags.Control} name the same value. Name two different arms.");
        return treated >= 0
            ? (treated, control >= 0 ? control : 1 - treated)
            : throw new ProblemException(
                Cause.Ambiguous,
                $"'{column.Name}' is coded {values}, which does not say which arm is treated. "
                    + $"Name it with {Flags.Treated.With("VALUE")}.");
    }

    /// <summary>Says which arm is which, unless that is plain. A guess from unclear labels is a warning.</summary>
    public static Note[] NoteArms(Column column, int treated, int control, TrialColumns options)
    {
        (Word one, Word other) = (column.Words[treated], column.Words[control]);
        (string first, string second) = (column.LabelOf(one), column.LabelOf(other));
        int sureness = Math.Min(LabelWords.Arm(first, second), -LabelWords.Arm(second, first));
        (string One, string Other) shown = (Show(column, one), Show(column, other));
        bool isNamed = options.Treated.Length + options.Control.Length > 0;
        return sureness == LabelWords.Exact && column.Words.Count == 2 && (first, second) == (one.Text, other.Text) ? []
            : isNamed || sureness >= LabelWords.Clear ? [NoteOn.TreatedArm(column.Name, shown.One, shown.Other)]
            : [NoteOn.GuessedArm(column.Name, shown.One, shown.Other)];
    }

    /// <summary>The numbers of the words of <see cref="TrialColumns.Arms"/>.</summary>
    public static int[] SeveralArms(Column column, TrialColumns options)
    {
        int[] words = [.. options.Arms.Select(arm => Arms(column, options with { Treated = arm }).Treated)];
        AnalysisOptions.Require(
            words.Distinct().Count() == words.Length,
            $"{Flags.Treated} names one arm twice. Name each once.");
        AnalysisOptions.Require(
            options.Control.Length > 0, $"Several treated arms need {Flags.Control.With("VALUE")}.");
        return words;
    }

    /// <summary>The number of the word that counts as 1 in an outcome of words.</summary>
    public static int Event(Column column, string named)
    {
        if (column.Words.Count > 2)
        {
            throw column.Fault(
                column.Words[2].FirstRow,
                $"the outcome '{column.Name}' has {column.Words.Count:N0} values ({Listing(column)}), "
                    + $"but one that is not numeric must have two. Correct them, or list those that mean missing with "
                    + $"{Flags.Missing.With(column.Name + "=VALUE")}.");
        }

        int found = named.Length > 0 ? Find(column, named, Flags.Event)
            : column.Words.Count < 2 ? 0
            : Yeses(column.Words[0].Text, column.Words[1].Text);
        return found >= 0 ? found : throw AmbiguousEvent(column.Name, Listing(column));
    }

    public static ProblemException AmbiguousEvent(string outcome, string values) => new(
        Cause.Ambiguous,
        $"The outcome '{outcome}' is coded {values}, which does not say which is the event. "
            + $"Name it with {Flags.Event.With("VALUE")}.");

    /// <summary>Of two labels, which says yes while the other says no; or -1.</summary>
    public static int Yeses(string first, string second) =>
        (LabelWords.YesOrNo(first), LabelWords.YesOrNo(second)) switch
        {
            (1, -1) => 0,
            (-1, 1) => 1,
            _ => -1,
        };

    /// <summary>A word as notes show it, with its value label if it has one.</summary>
    public static string Show(Column column, Word word) =>
        column.LabelOf(word) == word.Text ? $"'{word.Text}'" : $"'{column.LabelOf(word)}' ({word.Text})";

    /// <summary>A number likewise.</summary>
    public static string Show(Column column, double code) =>
        column.Labels.TryGetValue(code, out string? label) ? $"'{label}' ({Column.Spell(code)})" : Column.Spell(code);

    public static string Listing(Column column) => Listing(column.Words.Select(word => Show(column, word)));

    public static string Listing(Column column, IEnumerable<double> codes) =>
        Listing(codes.Select(code => Show(column, code)));

    private static string Listing(IEnumerable<string> values)
    {
        IEnumerable<string> shown = values.Take(9).Select((value, place) => place < 8 ? value : "...");
        return string.Join(", ", shown.DefaultIfEmpty("no value"));
    }

    /// <summary>
    /// The treated one of two words, or -1. Clear labels count before codes, since 0 may be labelled "intervention".
    /// Codes 0 and 1 count only where the labels say nothing against them.
    /// </summary>
    private static int PlainArm(Column column)
    {
        bool labelled = column.Words.Exists(word => column.LabelOf(word) != word.Text);
        string[] labels =
            [.. column.Words.Select(word => labelled && column.LabelOf(word) == word.Text ? "" : column.LabelOf(word))];
        int[] says = [LabelWords.Arm(labels[0], labels[1]), LabelWords.Arm(labels[1], labels[0])];
        int byLabel = says[0] > says[1] ? 0 : 1;
        int byCode = Yeses(column.Words[0].Text, column.Words[1].Text);
        (int treated, int control) = (says[byLabel], -says[1 - byLabel]);
        if (Math.Min(treated, control) >= LabelWords.Clear)
        {
            return byLabel;
        }

        if (byCode < 0)
        {
            return Math.Min(treated, control) >= LabelWords.Hint && Math.Max(treated, control) == LabelWords.Exact
                ? byLabel
                : -1;
        }

        bool contradicted = says[byCode] < says[1 - byCode]
            || says[byCode] == -LabelWords.Exact
            || says[1 - byCode] == LabelWords.Exact;
        return contradicted ? -1 : byCode;
    }

    private static int Find(Column column, string value, OptionRow option)
    {
        string key = Amount.Parse(value) is { } amount && amount.Sign == column.Sign
            ? Column.Spell(amount.Value)
            : Column.CategoryKey(value);
        int found = column.Words.FindIndex(word => Column.CategoryKey(word.Text) == key);
        found = found >= 0 ? found : column.Words.FindIndex(word => Column.CategoryKey(column.LabelOf(word)) == key);
        return found >= 0 || value.Length == 0
            ? found
            : throw new ProblemException(
                Cause.UnknownName,
                $"{option} names '{value}', but '{column.Name}' has no such value. It has {Listing(column)}.");
    }
}
