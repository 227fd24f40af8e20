namespace Crt.IO;

/// <summary>Turns a column into an outcome: its numbers, or 1 and 0 for an event and its absence.</summary>
internal static class OutcomeValues
{
    private const int MostCodes = 30, LongestScale = 11;

    /// <summary>
    /// Among several outcomes, the event that was named is for those that have it and one other value.
    /// </summary>
    public static bool HasEvent(Column column, string named) =>
        named.Length > 0
        && column.Words.Count + column.Different(3).Length <= 2
        && new NamedValue(named).Find(column) is not null;

    /// <param name="column">The cells.</param>
    /// <param name="named">The value that counts as 1, if the user has named one.</param>
    /// <param name="notes">Takes what was assumed.</param>
    public static Column Of(Column column, string named, List<Note> notes)
    {
        RefuseNonAnswers(column, named);
        column = named.Length > 0 ? column.AsCategories() : column;
        if (column.IsNumeric(isOutcome: true, notes))
        {
            return FromCodes(column, notes);
        }

        int yes = column.Words.Count == 0 ? -1 : Coding.Event(column, named);
        bool isPlain = column.Words is not [var first, var second]
            || (column.Labels.Count == 0 && Coding.Yeses(first.Text, second.Text) == yes);
        string Shown(int word) => Coding.Show(column, column.Words[word]);
        notes.AddFound(isPlain ? null : NoteOn.EventValue(column.Name, Shown(yes), Shown(1 - yes)));
        return column.WithNumbers(
            column.Select(cell => Column.WordOf(cell) < 0 ? double.NaN : Column.WordOf(cell) == yes ? 1 : 0));
    }

    /// <summary>An amount, such as events or their trials, where a non-answer has no place.</summary>
    /// <param name="column">A column that is numeric.</param>
    /// <param name="what">Its role, such as "exposure".</param>
    /// <param name="notes">Takes what was assumed.</param>
    public static Column Amounts(Column column, string what, List<Note> notes)
    {
        new NonAnswers(column).Refuse(what);
        notes.AddFound(Labels(column, $"The {what}"));
        return column.Numbers(notes);
    }

    private static Note? Labels(Column column, string subject) => column.Labelled() is [_, ..] codes
        ? NoteOn.ReadByCodes(subject, column.Name, Coding.Listing(column, codes))
        : null;

    /// <summary>
    /// Whether "Don't know" drops a row is the user's to say. It is let through, with a note of its label, as the
    /// middle of a short scale, and as one of only two values, as where a vaccine is "Accepted" or "Refused".
    /// </summary>
    private static void RefuseNonAnswers(Column column, string named)
    {
        var nonAnswers = new NonAnswers(column);
        bool IsBinary() => column.Different(3) is [_, _] both && (named.Length > 0 || both is [0, 1] or [1, 2]);
        if (!nonAnswers.Any || IsBinary())
        {
            return;
        }

        double[] answers = [.. column.Different(MostCodes).Except(nonAnswers.Codes)];
        bool isScale = answers.Length is > 2 and <= LongestScale;
        if (!(isScale && nonAnswers.Codes is [var middle] && answers[0] < middle && middle < answers[^1]))
        {
            nonAnswers.Refuse("outcome");
        }
    }

    /// <summary>
    /// Two codes labelled yes and no become 1 and 0. Bare 1 and 2 could run either way, and are refused.
    /// </summary>
    private static Column FromCodes(Column column, List<Note> notes)
    {
        column.Numbers(notes);
        double[] codes = column.Different(MostCodes), labelled = column.Labelled();
        double[] Saying(int answer) =>
            Array.FindAll(labelled, code => LabelWords.YesOrNo(column.Labels[code]) == answer);
        if (Saying(1) is [var yes] && Saying(-1) is [var no])
        {
            if (codes.Length == 2)
            {
                Note recoded = NoteOn.EventValue(column.Name, $"'{column.Labels[yes]}'", $"'{column.Labels[no]}'");
                notes.AddFound((yes, no) == (1, 0) ? null : recoded);
                return column.WithNumbers(column.Select(value => double.IsNaN(value) ? value : value == yes ? 1 : 0));
            }

            // Labels that are numbers are not answers, and "sometimes" between no and yes makes a scale.
            double[] strays = Array.FindAll(codes, code => code < Math.Min(yes, no) || code > Math.Max(yes, no));
            if (strays.Length > 0 && column.Labels[yes].Any(char.IsLetter))
            {
                throw Undeclared(column, strays, $"beside {Coding.Listing(column, [yes, no])}");
            }
        }

        if (codes is [1, 2])
        {
            throw Coding.AmbiguousEvent(column.Name, $"{Coding.Show(column, 1)} and {Coding.Show(column, 2)}");
        }

        if (codes.Length < MostCodes && codes.Contains(1) && codes.Contains(2))
        {
            double[] suspects = [.. SuspectedCodes.In(codes).Select(suspect => suspect.Value)];
            if (suspects.Length == codes.Length - 2)
            {
                throw Undeclared(column, suspects, "beside 1 and 2, and that looks like a code");
            }
        }

        notes.AddFound(Labels(column, "Outcome"));
        return column;
    }

    private static ProblemException Undeclared(Column column, double[] codes, string why) =>
        column.Fault(
            codes.Min(code => column.Cells.IndexOf(code)),
            $"the outcome '{column.Name}' holds {Coding.Listing(column, codes)}, {why}. "
                + $"Declare it missing with {CodeWording.Option(column.Name, codes)}, or recode it in the file.",
            Cause.Ambiguous);
}
