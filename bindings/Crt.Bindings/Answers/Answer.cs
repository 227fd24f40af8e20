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
        TextTable.Write(text, presentation);
        string[] lines = text.ToString().TrimEnd('\n').Split('\n');
        return new Answer(lines, [.. presentation.Notes], [.. ResultFrame.All(presentation)], presentation.Document);
    }

    /// <summary>The heading counts the clusters in each arm. The document does not, so they get a frame here.</summary>
    public static Answer Of(AnalyzeAnswer analyzed)
    {
        static Field<(OutcomeAnalysis Part, bool)> Label(string name, Func<OutcomeAnalysis, string> of) =>
            new(name, arm => of(arm.Part)) { IsIn = arm => of(arm.Part).Length > 0 };
        Rows arms = Rows.Of<(OutcomeAnalysis Part, bool Treated)>(
            [.. analyzed.Parts.SelectMany(part => new[] { (part, false), (part, true) })],
            [
                Label("group", part => part.Group),
                Label("outcome", part => part.Outcome),
                Label("contrast", part => part.Contrast),
                new("arm", arm => arm.Treated ? "treated" : "control"),
                new("clusters", arm => arm.Part.Clusters.Count(cluster => cluster.Treated == arm.Treated)),
            ]);
        Answer answer = Of(analyzed.Present(influence: true));
        return answer with { Frames = [.. answer.Frames, ResultFrame.Of("arms", arms)] };
    }

    public static Answer OfBatch(Presentation presentation) =>
        new([], [.. presentation.Notes], [.. ResultFrame.Lists(presentation.Fields)], null);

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
