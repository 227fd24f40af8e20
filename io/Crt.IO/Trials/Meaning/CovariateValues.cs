using System.Text.RegularExpressions;

namespace Crt.IO;

/// <summary>Turns a column into a covariate: numbers or categories, as its cells and its value labels say.</summary>
internal static partial class CovariateValues
{
    /// <summary>The share of a column's different values that must have a label for it to hold categories.</summary>
    private const double LabelledShare = 2.0 / 3;

    public static Covariate Of(Column column, List<string> notes)
    {
        if (!column.IsNumeric(isOutcome: false, notes))
        {
            return FromWords(column, notes);
        }

        double[] labelled = column.Labelled();
        if (labelled.Length == 0)
        {
            return new NumericCovariate(column.Name, column.Numbers(notes));
        }

        double[] nonAnswers = LabelWords.NonAnswers(column);
        double[] answers = [.. labelled.Except(nonAnswers)];
        double[] unlabelled = [.. column.Different(2 * labelled.Length + 1).Except(labelled)];
        if (answers.Length < LabelledShare * (answers.Length + unlabelled.Length))
        {
            return FromNumbers(column, answers, nonAnswers, notes);
        }

        if (unlabelled.Length > 0)
        {
            notes.Add($"Covariate '{column.Name}' has labels for most of its values "
                + $"but not for {Coding.Listing(column, unlabelled)}. It was read as categories, one for each value. "
                + $"If that is a code, add {MissingCodes.Advice(column, unlabelled)}.");
        }

        Column categories = column.AsCategories();
        return new CategoricalCovariate(column.Name, categories.Texts(Levels(categories)));
    }

    private static NumericCovariate FromNumbers(
        Column column, double[] answers, double[] nonAnswers, List<string> notes)
    {
        Column answered = column.Take([.. Enumerable.Range(0, column.Cells.Length)]);
        int blanked = 0;
        foreach (ref double cell in answered.Cells)
        {
            if (nonAnswers.Contains(cell))
            {
                cell = double.NaN;
                blanked++;
            }
        }

        if (blanked > 0)
        {
            notes.Add($"Covariate '{column.Name}' was read as a number. "
                + $"It holds {Coding.Listing(column, nonAnswers)} in {Names.Count(blanked, "row")}, "
                + $"which is no answer and was taken as missing, as with {MissingCodes.Advice(column, nonAnswers)}.");
        }

        if (answers.Length > 0)
        {
            notes.Add($"Covariate '{column.Name}' has labels for only some of its values, "
                + $"{Coding.Listing(column, answers)}, and was read as a number. "
                + $"If it holds categories, add --categorical {SafeText.ShellWord(column.Name)}.");
        }

        return new NumericCovariate(column.Name, answered.Numbers(notes));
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
}
