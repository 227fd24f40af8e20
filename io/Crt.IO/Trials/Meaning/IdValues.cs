namespace Crt.IO;

/// <summary>
/// Turns a column into ids: of clusters, strata or groups. They go by their codes, whatever their value labels, since
/// joins, allocations and stored results rest on them.
/// </summary>
internal static class IdValues
{
    /// <summary>Each row's text, which must not be missing.</summary>
    public static ImmutableArray<string> Identifiers(this Column column, string what, List<string> notes)
    {
        column.RequireComplete(what);
        Lookalikes.Note(column, "ids", notes);
        if (column.Merged.Count > 0)
        {
            notes.Add($"In '{column.Name}', ids that differ only by spaces around them were taken as the same, "
                + $"such as '{column.Merged[0].Word}'.");
        }

        if (column.Words.Find(word => word.Text.Contains('\uFFFD', StringComparison.Ordinal)) is { } damaged)
        {
            notes.Add($"In '{column.Name}', ids such as '{damaged.Text}' lost a character before they were read here, "
                + "so different ids may have become one. Check their number, or export the data again as UTF-8.");
        }

        // A cluster may well be number 99, but hardly number -99.
        if (column.Labels.Count == 0 && column.Words.Exists(word => Column.CodeOf(word) < 0))
        {
            List<ValueCount> negative = column.Suspects().FindAll(suspect => suspect.Value < 0);
            notes.AddRange(CodeWording.Note(column.Name, negative, $"taken as a {what} like any other"));
        }

        column.NoteNonAnswers(what, notes);
        return column.Texts([.. column.Words.Select(word => word.Text)]);
    }

    /// <summary>The same for ids that the output shows, with a note of every label.</summary>
    public static ImmutableArray<string> ShownIdentifiers(this Column column, string what, List<string> notes)
    {
        if (column.Labelled() is { Length: > 0 } codes)
        {
            string labels = string.Join(", ", codes.Select(code => Coding.Show(column, code)));
            notes.Add($"'{column.Name}' is shown by its codes. Its labels are {labels}.");
        }

        return column.Identifiers(what, notes);
    }

    /// <summary>It is not refused, since clusters may have been randomized in a stratum of "Unknown".</summary>
    public static void NoteNonAnswers(this Column column, string what, List<string> notes)
    {
        if (new NonAnswers(column) is { Any: true } nonAnswers)
        {
            string without = MissingCodes.Without(column, nonAnswers.Codes.Select(Column.Spell));
            notes.Add($"'{column.Name}' {nonAnswers.Finding}, but was taken as a {what} like any other. "
                + $"If it is not one, correct it, or leave those rows out with {without}.");
        }
    }
}
