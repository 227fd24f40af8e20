namespace Crt.IO;

/// <summary>
/// Turns a column into ids: of clusters, strata or groups. They go by their codes, whatever their value labels, since
/// joins, allocations and stored results rest on them.
/// </summary>
internal static class IdValues
{
    /// <summary>The column, in which no id may be missing.</summary>
    public static Column Identifiers(this Column column, string what, List<Note> notes)
    {
        column.RequireComplete(what);
        Lookalikes.Note(column, "ids", notes);
        if (column.Merged.Count > 0)
        {
            notes.Add(NoteOn.TrimmedIds(column.Name, column.Merged[0].Word));
        }

        if (column.Words.Find(word => word.Text.Contains('\uFFFD', StringComparison.Ordinal)) is { } damaged)
        {
            notes.Add(NoteOn.DamagedIds(column.Name, damaged.Text));
        }

        // A cluster may well be number 99, but hardly number -99.
        if (column.Labels.Count == 0 && column.Words.Exists(word => Column.CodeOf(word) < 0))
        {
            List<ValueCount> negative = column.Suspects().FindAll(suspect => suspect.Value < 0);
            notes.AddRange(CodeWording.Notes(column.Name, negative, $"taken as a {what} like any other"));
        }

        column.NoteNonAnswers(what, notes);
        return column;
    }

    /// <summary>The same for ids that the output shows, with a note of every label.</summary>
    public static Column ShownIdentifiers(this Column column, string what, List<Note> notes)
    {
        if (column.Labelled() is { Length: > 0 } codes)
        {
            notes.Add(NoteOn.ShownByCodes(column.Name, codes.Select(code => Coding.Show(column, code))));
        }

        return column.Identifiers(what, notes);
    }

    /// <summary>It is not refused, since clusters may have been randomized in a stratum of "Unknown".</summary>
    public static void NoteNonAnswers(this Column column, string what, List<Note> notes)
    {
        if (new NonAnswers(column) is { Any: true } nonAnswers)
        {
            Phrase without = MissingCodes.Without(column, nonAnswers.Codes.Select(Column.Spell));
            notes.Add(NoteOn.NonAnswerAsId(column.Name, nonAnswers.Finding, what, without));
        }
    }
}
