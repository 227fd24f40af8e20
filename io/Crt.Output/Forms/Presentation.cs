using System.Text.Json.Nodes;

namespace Crt.Output;

/// <summary>A command's results, once for programs and once for people.</summary>
/// <param name="Fields">The fields of the JSON document, as of a single row.</param>
/// <param name="Results">The rows of the CSV.</param>
/// <param name="Heading">What was run, in a line or two.</param>
/// <param name="Tables">The results, rounded for reading. One without rows is not shown.</param>
/// <param name="NoteDetails">What the reader should be told. Warnings are put first.</param>
internal sealed record Presentation(
    Field[] Fields, Rows Results, string[] Heading, IEnumerable<Table> Tables, IReadOnlyList<Note> NoteDetails)
{
    /// <summary>The most that are printed. JSON and the report have them all.</summary>
    public const int MostNotes = 25;

    public IEnumerable<Table> Tables { get; } = Tables.Where(table => table.Rows.Length > 0);

    public IReadOnlyList<Note> NoteDetails { get; } = Note.WarningsFirst(NoteDetails);

    public ImmutableArray<string> Notes => Note.Texts([.. NoteDetails]);

    public JsonObject Document => JsonOutput.Of(Fields);

    public static Field[] NoteFields(IEnumerable<Note> notes) =>
    [
        new("notes", _ => Note.Texts(Note.WarningsFirst(notes)).ToArray(), Layout.Notes),
        new("noteDetails", _ => NoteRows(Note.WarningsFirst(notes)), Layout.Notes),
    ];

    public static Rows NoteRows(IReadOnlyList<Note> notes) => Rows.Of(notes,
    [
        new("code", note => note.Code, Layout.Words),
        new("severity", note => Names.Of(note.Severity), Layout.Words),
        new("text", note => note.Phrase, Layout.Words),
    ]);
}

/// <summary>A table of text. Its first <paramref name="Labels"/> columns are names, and the rest numbers.</summary>
internal sealed record Table(string Caption, string[] Header, string[][] Rows, int Labels = 1)
{
    /// <summary>Leaves out any column that is empty throughout. A header may break its line.</summary>
    public static Table Of<T>(
        string caption, IEnumerable<T> items, int labels, params (string Header, Func<T, string> Cell)[] columns)
    {
        string[][] rows = [.. items.Select(item => Array.ConvertAll(columns, column => column.Cell(item)))];
        int[] used = [.. Enumerable.Range(0, columns.Length).Where(c => Array.Exists(rows, row => row[c].Length > 0))];
        return new Table(
            caption,
            Array.ConvertAll(used, c => columns[c].Header),
            Array.ConvertAll(rows, row => Array.ConvertAll(used, c => row[c])),
            used.Count(c => c < labels));
    }
}
