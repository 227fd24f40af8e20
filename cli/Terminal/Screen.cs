using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Crt.Cli;

internal enum Format
{
    Table,
    Json,
    Csv,
}

/// <summary>
/// Results go to standard output and messages to standard error. Nothing reaches either that could drive a terminal.
/// </summary>
internal static class Screen
{
    public static TextWriter Output { get; } = new StreamWriter(
        new OutputStream(Console.OpenStandardOutput(), "all of the output"), WindowsConsole.OutputEncoding(), 1 << 16)
    {
        NewLine = "\n",
    };

    public static void Say(string message) => WriteError(SafeText.Printable(message) + Environment.NewLine);

    /// <summary>
    /// Where standard error is full, closed or at its size limit, the text is lost, and the results and the exit code stand.
    /// </summary>
    public static void WriteError(string text)
    {
        try
        {
            Console.Error.Write(text);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // There is nowhere left to report it.
        }
    }

    public static void Show(Presentation presentation, Format format)
    {
        Program.Cancellation.ThrowIfCancellationRequested();
        if (format == Format.Json)
        {
            WriteJson(presentation.Document);
            return;
        }

        int more = presentation.NoteDetails.Count - Presentation.MostNotes;
        List<(bool IsWarning, string Text)> notes =
        [
            .. from note in presentation.NoteDetails.Take(Presentation.MostNotes)
               select (note.Severity == NoteSeverity.Warning, note.Text),
        ];
        if (more > 0)
        {
            notes.Add((false, Invariant($"There are {more:N0} more notes, which {Flags.Format.Name} json gives.")));
        }

        if (format == Format.Csv)
        {
            CsvOutput.WriteResults(Output, presentation.Results);
            Output.Flush();
            notes.ForEach(note => Say($"{(note.IsWarning ? "warning" : "note")}: {note.Text}"));
            return;
        }

        TextTable.Write(Output, presentation);
        Output.Write(notes.Count > 0 ? "\nNotes\n" : "");
        notes.ForEach(note => WriteNote(note.IsWarning ? $"Warning: {note.Text}" : note.Text));
    }

    /// <summary>
    /// The encoder leaves the characters that reorder a line as they are; their printable form is a JSON escape too.
    /// </summary>
    private static void WriteJson(JsonObject document)
    {
        using var bytes = new MemoryStream();
        var options = new JsonWriterOptions { Indented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        using (var json = new Utf8JsonWriter(bytes, options))
        {
            document.WriteTo(json);
        }

        bytes.Position = 0;
        using var lines = new StreamReader(bytes);
        while (lines.ReadLine() is { } line)
        {
            Output.WriteLine(SafeText.Printable(line));
        }
    }

    /// <summary>Wrapped on a terminal, and one line each in a file or a pipe.</summary>
    private static void WriteNote(string note)
    {
        int width = Console.IsOutputRedirected ? int.MaxValue : Wrapping.Width;
        Wrapping.Write(Output, "- ", SafeText.Printable(note), width);
    }
}
