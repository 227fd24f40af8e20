using System.Text.RegularExpressions;

namespace Crt.IO;

/// <summary>Turns a column into a covariate: numbers or categories, as its cells and its value labels say.</summary>
internal static partial class CovariateValues
{
    /// <summary>The share of a column's different values that must have a label for it to hold categories.</summary>
    private const double LabelledShare = 2.0 / 3;

    /// <summary>In fewer rows than this, even a few categories are nearly one for each.</summary>
    private const int FewestRows = 6;

    public static Column Of(Column column, List<Note> notes)
    {
        bool isNumeric = column.IsNumeric(isOutcome: false, notes);
        var nonAnswers = new NonAnswers(column);
        if (isNumeric && !IsMostlyLabelled(column, nonAnswers))
        {
            return FromNumbers(column, nonAnswers, notes);
        }

        notes.AddFound(
            nonAnswers.Any ? NoteOn.NonAnswerAsCategory(column.Name, nonAnswers.Finding) : null, TooMany(column));
        return isNumeric ? FromLabels(column, notes) : FromWords(column, notes);
    }

    /// <summary>A level for nearly every row leaves a model nothing to estimate from, and is an id or a misread number.</summary>
    public static void RefuseLevelPerRow(Column column)
    {
        int rows = column.Rows;
        if (column.Role == ColumnRole.Value && rows >= FewestRows && column.Words.Count >= 0.9 * rows)
        {
            throw column.Fault(column.Words[0].FirstRow, ManyLevels(column, rows, "the covariate").Phrase);
        }
    }

    /// <summary>A level that looks like no answer is kept, since it may be a real one, as "Unknown primary" is.</summary>
    public static Column Subgroup(Column column, List<Note> notes)
    {
        string[] unclear = [.. column.Words.Select(column.LabelOf).Where(LabelWords.IsNonAnswer)];
        notes.AddFound(
            unclear.Length == 0 ? CodeWording.Notes(column.Name, column.Suspects(), "taken as a level of the subgroup")
            : column.Words.Count - unclear.Length >= 2 ? [NoteOn.NonAnswerAsSubgroup(column.Name, unclear)]
            : []);
        return FromWords(column, notes);
    }

    /// <summary>Pairs have a level for every two rows, and get no note.</summary>
    private static Note? TooMany(Column column)
    {
        int rows = column.Select(Column.IsMissing).Count(missing => !missing), levels = column.Words.Count;
        return rows >= FewestRows && 3L * levels > 2L * rows ? ManyLevels(column, rows, "The column")
            : levels > AmountCells.MostBands && AllMatch(column, Measurement())
                ? NoteOn.MeasurementsAsCategories(column.Name, column.Words[0].Text, levels)
            : null;
    }

    private static bool AllMatch(Column column, Regex form) =>
        column.Role == ColumnRole.Value && column.Words.TrueForAll(word => form.IsMatch(word.Text));

    private static Note ManyLevels(Column column, int rows, string what) =>
        NoteOn.ManyCategories(column.Name, column.Words.Count, rows, column.Words[0].Text, what);

    private static bool IsMostlyLabelled(Column column, NonAnswers nonAnswers)
    {
        int labelled = column.Labelled().Length;
        int answers = labelled - nonAnswers.Codes.Length;
        return labelled > 0 && answers >= LabelledShare * (answers + Unlabelled(column).Length);
    }

    /// <summary>The values without a label, or enough of them to outnumber those with one.</summary>
    private static double[] Unlabelled(Column column)
    {
        double[] labelled = column.Labelled();
        return [.. column.Different(2 * labelled.Length + 1).Except(labelled)];
    }

    private static Column FromLabels(Column column, List<Note> notes)
    {
        notes.AddFound(Unlabelled(column) is [_, ..] codes
            ? NoteOn.MostValuesLabelled(column.Name, Coding.Listing(column, codes), codes)
            : null);
        return Labelled(column.AsCategories());
    }

    private static Column FromNumbers(Column column, NonAnswers nonAnswers, List<Note> notes)
    {
        if (nonAnswers.Any)
        {
            notes.Add(NoteOn.NonAnswerAsMissing(column.Name, nonAnswers.Finding, nonAnswers.Advice));
            column = nonAnswers.Blanked();
        }

        double[] codes = column.Labelled();
        notes.AddFound(codes is [] ? null : NoteOn.SomeValuesLabelled(column.Name, Coding.Listing(column, codes)));
        return column.Numbers(notes);
    }

    private static Column FromWords(Column column, List<Note> notes)
    {
        notes.AddFound(
            column.Merged.Find(merge => merge.Spelling.Trim() != merge.Word) is ({ } spelling, { } word)
                ? NoteOn.MergedSpellings(column.Name, spelling.Trim(), word)
                : null,
            AllMatch(column, LocalDate()) ? NoteOn.DatesAsCategories(column.Name, column.Words[0].Text) : null,
            Lookalikes.In(column, "categories"));
        return Labelled(column);
    }

    /// <summary>Under their labels, unless two codes share one and would become one category.</summary>
    private static Column Labelled(Column column)
    {
        string[] labels = [.. column.Words.Select(column.LabelOf)];
        bool tellApart = labels.Distinct().Count() == labels.Length && !labels.Contains("");
        return column.WithLevels(tellApart ? labels : [.. column.Words.Select(word => word.Text)]);
    }

    [GeneratedRegex(@"^\d{1,4}[-/. ](\d{1,2}|\p{L}{3,9})[-/. ]\d{1,4}\b")]
    private static partial Regex LocalDate();

    /// <summary>A number and a short unit, as in 61.5 kg or USD 30.</summary>
    [GeneratedRegex(@"^(-?\d[\d.,]* ?[\p{L}°/²]{1,6}|[A-Z]{3} -?\d[\d.,]*)$")]
    private static partial Regex Measurement();
}
