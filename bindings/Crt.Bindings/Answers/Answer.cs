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
        JsonObject document = presentation.Document;
        return new Answer(lines, [.. presentation.Notes], DocumentFrames.All(document), document);
    }

    /// <summary>The heading counts the clusters in each arm. The document does not, so they get a frame here.</summary>
    public static Answer Of(AnalyzeAnswer analyzed)
    {
        static Dictionary<string, JsonNode?> Arm(OutcomeAnalysis part, bool treated) => new()
        {
            ["group"] = part.Group,
            ["outcome"] = part.Outcome,
            ["contrast"] = part.Contrast,
            ["arm"] = treated ? "treated" : "control",
            ["clusters"] = part.Clusters.Count(cluster => cluster.Treated == treated),
        };
        var arms = analyzed.Parts
            .SelectMany(part => new[] { Arm(part, treated: false), Arm(part, treated: true) })
            .Select(row => row.Where(field => field.Value!.ToString().Length > 0));
        Answer answer = Of(analyzed.Present(influence: true));
        return answer with { Frames = [.. answer.Frames, ResultFrame.Of("arms", arms)] };
    }

    /// <summary>
    /// It has no interval for the ICC, which costs ten times the fit and which a plain batch does not compute.
    /// </summary>
    public static Answer OfBatch(Presentation presentation)
    {
        static ResultFrame Lean(ResultFrame frame) =>
            frame with { Columns = Array.FindAll(frame.Columns, column => column.Name is not ("iccLow" or "iccHigh")) };
        ResultFrame[] frames = Array.ConvertAll(DocumentFrames.Lists(presentation.Document), Lean);
        return new Answer([], [.. presentation.Notes], frames, null);
    }

    /// <summary>The same answer, with its notes and its rows' reasons for a failure in other words.</summary>
    public Answer Reworded(Func<string, string> reword)
    {
        ResultColumn Column(ResultColumn column) => ResultColumn.IsReason(column.Name)
            ? column with { Texts = Array.ConvertAll(column.Texts, text => text is null ? null : reword(text)) }
            : column;
        return this with
        {
            Notes = Array.ConvertAll(Notes, note => reword(note)),
            Frames = [.. Frames.Select(frame => frame with { Columns = Array.ConvertAll(frame.Columns, Column) })],
        };
    }
}
