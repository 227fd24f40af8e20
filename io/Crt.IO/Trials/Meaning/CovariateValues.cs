using System.Text.RegularExpressions;

namespace Crt.IO;

/// <summary>Turns a column into a covariate: numbers or categories, as its cells and its value labels say.</summary>
internal static partial class CovariateValues
{
    /// <summary>The share of a column's different values that must have a label for it to hold categories.</summary>
    private const double LabelledShare = 2.0 / 3;

    /// <summary>In fewer rows than this, even a few categories are nearly one for each.</summary>
    private const int FewestRows = 6;

    public static Covariate Of(Column column, List<string> notes)
    {
        bool isNumeric = column.IsNumeric(isOutcome: false, notes);
        var nonAnswers = new NonAnswers(column);
        if (isNumeric && !IsMostlyLabelled(column, nonAnswers))
        {
            return FromNumbers(column, nonAnswers, notes);
        }

        if (nonAnswers.Any)
        {
            notes.Add($"'{column.Name}' {nonAnswers.Finding} and was taken as a category of its own.");
        }

        NoteManyLevels(column, notes);
        return isNumeric ? FromLabels(column, notes) : FromWords(column, notes);
    }

    /// <summary>A level for nearly every row leaves a model nothing to estimate from, and is an id or a misread number.</summary>
    public static void RefuseLevelPerRow(Column column)
    {
        int rows = column.Cells.Length;
        if (column.Role == ColumnRole.Value && rows >= FewestRows && column.Words.Count >= 0.9 * rows)
        {
            throw column.Fault(column.Words[0].FirstRow, $"the covariate {ManyLevels(column, rows)}");
        }
    }

    /// <summary>A level that looks like no answer is kept, since it may be a real one, as "Unknown primary" is.</summary>
    public static CategoricalCovariate Subgroup(Column column, List<string> notes)
    {
        string[] unclear = [.. column.Words.Select(column.LabelOf).Where(LabelWords.IsNonAnswer)];
        if (unclear.Length > 0 && column.Words.Count - unclear.Length >= 2)
        {
            notes.Add($"The subgroup '{column.Name}' has {Names.Some(unclear)}, which looks like no answer "
                + "but is a level in the test of interaction. "
                + $"To leave it out of that, add {MissingCodes.Advice(column, unclear)}.");
        }

        if (unclear.Length == 0)
        {
            notes.AddRange(CodeWording.Note(column.Name, column.Suspects(), "taken as a level of the subgroup"));
        }

        return FromWords(column, notes);
    }

    /// <summary>Pairs have a level for every two rows, and get no note.</summary>
    private static void NoteManyLevels(Column column, List<string> notes)
    {
        int rows = column.Select(Column.IsMissing).Count(missing => !missing);
        if (rows >= FewestRows && 3L * column.Words.Count > 2L * rows)
        {
            notes.Add($"The column {ManyLevels(column, rows)}");
        }
        else if (column.Role == ColumnRole.Value && column.Words.Count > AmountCells.MostBands
            && column.Words.TrueForAll(word => Measurement().IsMatch(word.Text)))
        {
            notes.Add($"'{column.Name}' seems to hold measurements, such as '{column.Words[0].Text}', but was read as "
                + Invariant($"{column.Words.Count:N0} categories. To use them as numbers, remove the unit in the file."));
        }
    }

    private static string ManyLevels(Column column, int rows) =>
        Invariant($"'{column.Name}' is read as categories, and has {column.Words.Count:N0} of them in {rows:N0} rows, ")
        + $"such as '{column.Words[0].Text}', so they say next to nothing about which rows are alike. If they are numbers "
        + "or dates, write them as 12.5 or 2024-01-31; otherwise merge them, or leave the column out.";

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

    private static CategoricalCovariate FromLabels(Column column, List<string> notes)
    {
        if (Unlabelled(column) is { Length: > 0 } unlabelled)
        {
            notes.Add($"Covariate '{column.Name}' has labels for most of its values "
                + $"but not for {Coding.Listing(column, unlabelled)}. It was read as categories, one for each value. "
                + $"If that is a code, add {MissingCodes.Advice(column, unlabelled)}.");
        }

        Column categories = column.AsCategories();
        return new CategoricalCovariate(column.Name, categories.Texts(Levels(categories)));
    }

    private static NumericCovariate FromNumbers(Column column, NonAnswers nonAnswers, List<string> notes)
    {
        if (nonAnswers.Any)
        {
            notes.Add($"Covariate '{column.Name}' was read as a number. "
                + $"It {nonAnswers.Finding} and was taken as missing, as with {nonAnswers.Advice}.");
            column = nonAnswers.Blanked();
        }

        if (column.Labelled() is { Length: > 0 } answers)
        {
            notes.Add($"Covariate '{column.Name}' has labels for only some of its values, "
                + $"{Coding.Listing(column, answers)}, and was read as a number. "
                + $"If it holds categories, add --categorical {SafeText.ShellWord(column.Name)}.");
        }

        return new NumericCovariate(column.Name, column.Numbers(notes));
    }

    private static CategoricalCovariate FromWords(Column column, List<string> notes)
    {
        if (column.Merged.Find(merge => merge.Spelling.Trim() != merge.Word) is ({ } spelling, { } word))
        {
            notes.Add($"In '{column.Name}', values that differ only in spelling are one category, "
                + $"such as '{spelling.Trim()}' and '{word}'.");
        }

        if (column.Role == ColumnRole.Value && column.Words.TrueForAll(date => LocalDate().IsMatch(date.Text)))
        {
            notes.Add($"'{column.Name}' seems to hold dates, such as '{column.Words[0].Text}', "
                + "but was read as categories. Only dates written as 2024-01-31 are read as numbers.");
        }

        Lookalikes.Note(column, "categories", notes);
        return new CategoricalCovariate(column.Name, column.Texts(Levels(column)));
    }

    /// <summary>Each word's label. Two codes that share a label stay two categories, under their codes.</summary>
    private static string[] Levels(Column column)
    {
        string[] labels = [.. column.Words.Select(column.LabelOf)];
        return labels.Distinct().Count() == labels.Length && !labels.Contains("")
            ? labels
            : [.. column.Words.Select(word => word.Text)];
    }

    [GeneratedRegex(@"^\d{1,4}[-/. ](\d{1,2}|\p{L}{3,9})[-/. ]\d{1,4}\b")]
    private static partial Regex LocalDate();

    /// <summary>A number and a short unit, as in 61.5 kg or USD 30.</summary>
    [GeneratedRegex(@"^(-?\d[\d.,]* ?[\p{L}°/²]{1,6}|[A-Z]{3} -?\d[\d.,]*)$")]
    private static partial Regex Measurement();
}
