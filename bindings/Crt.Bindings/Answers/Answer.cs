using System.Text.Json.Nodes;
using Crt.Cli;

namespace Crt.Bindings;

/// <summary>What a binding makes its result of.</summary>
/// <param name="Lines">What the command prints above its notes.</param>
/// <param name="Notes">What the reader should be told.</param>
/// <param name="Frames">The document's rows as columns.</param>
/// <param name="Document">The command's JSON. A batch has none, since it would only repeat the frame.</param>
internal sealed record Answer(string[] Lines, string[] Notes, ResultFrame[] Frames, JsonObject? Document)
{
    public static Answer Of(Presentation presentation)
    {
        using var text = new StringWriter { NewLine = "\n" };
        Array.ForEach(presentation.Heading, line => text.WriteLine(SafeText.Printable(line)));
        Array.ForEach(presentation.Tables, table => TextTable.Write(text, table));
        string[] lines = text.ToString().TrimEnd('\n').Split('\n');
        return new Answer(lines, [.. presentation.Notes], ResultFrame.In(presentation.Document), presentation.Document);
    }

    /// <summary>
    /// It has no interval for the ICC, which costs ten times the fit and which a plain batch does not compute.
    /// </summary>
    public static Answer OfBatch(Presentation presentation)
    {
        static ResultFrame Lean(ResultFrame frame) =>
            frame with { Columns = Array.FindAll(frame.Columns, column => column.Name is not ("iccLow" or "iccHigh")) };
        ResultFrame[] frames = Array.ConvertAll(ResultFrame.In(presentation.Document), Lean);
        return new Answer([], [.. presentation.Notes], frames, null);
    }
}
