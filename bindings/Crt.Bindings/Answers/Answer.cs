using System.Text.Json.Nodes;
using Crt.Cli;

namespace Crt.Bindings;

/// <summary>What a binding makes its result of.</summary>
/// <param name="Lines">What the command prints above its notes.</param>
/// <param name="NoteDetails">What the reader should be told.</param>
/// <param name="Frames">The document's rows as columns.</param>
/// <param name="Document">The command's JSON. A batch has none, since it would only repeat the frame.</param>
internal sealed record Answer(
    string[] Lines, IReadOnlyList<Note> NoteDetails, ResultFrame[] Frames, JsonObject? Document)
{
    /// <summary>It has its columns even where there is no note.</summary>
    public ResultFrame NoteFrame =>
        new("notes", [.. Presentation.NoteRows(NoteDetails).Fields.Select(f => ResultColumn.Of(f, NoteDetails.Count))]);

    public static Answer Of(Presentation presentation)
    {
        using var text = new StringWriter { NewLine = "\n" };
        TextTable.Write(text, presentation);
        string[] lines = text.ToString().TrimEnd('\n').Split('\n');
        return new Answer(lines, presentation.NoteDetails, [.. ResultFrame.All(presentation)], presentation.Document);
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
        new([], presentation.NoteDetails, [.. ResultFrame.Lists(presentation.Fields)], null);
}
