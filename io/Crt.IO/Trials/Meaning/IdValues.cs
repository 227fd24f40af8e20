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
        Word? damaged = column.Words.Find(word => word.Text.Contains('\uFFFD', StringComparison.Ordinal));
        notes.AddFound(
            Lookalikes.In(column, "ids"),
            column.Merged.Count > 0 ? NoteOn.TrimmedIds(column.Name, column.Merged[0].Word) : null,
            damaged is null ? null : NoteOn.DamagedIds(column.Name, damaged.Text));

        // A cluster may well be number 99, but hardly number -99.
        if (column.Labels.Count == 0 && column.Words.Exists(word => Column.CodeOf(word) < 0))
        {
            List<ValueCount> negative = column.Suspects().FindAll(suspect => suspect.Value < 0);
            notes.AddRange(CodeWording.Notes(column.Name, negative, $"taken as a {what} like any other"));
        }

        notes.AddFound(column.NonAnswer(what));
        return column;
    }

    /// <summary>The same for ids that the output shows, with a note of every label.</summary>
    public static Column ShownIdentifiers(this Column column, string what, List<Note> notes)
    {
        string[] labels = Array.ConvertAll(column.Labelled(), code => Coding.Show(column, code));
        notes.AddFound(labels.Length > 0 ? NoteOn.ShownByCodes(column.Name, labels) : null);
        return column.Identifiers(what, notes);
    }

    /// <summary>It is not refused, since clusters may have been randomized in a stratum of "Unknown".</summary>
    public static Note? NonAnswer(this Column column, string what) => new NonAnswers(column) is { Any: true } found
        ? NoteOn.NonAnswerAsId(
            column.Name, found.Finding, what, MissingCodes.Without(column, found.Codes.Select(Column.Spell)))
        : null;
}
