using System.Text.Json.Nodes;
using Crt.Reports;
using Crt.Requests;

namespace Crt.Tests.Support;

/// <summary>What <c>crt analyze</c> answers, without starting it.</summary>
internal sealed record AnalyzeRun(AnalyzeAnswer Answer, Presentation Shown)
{
    public JsonNode[] Rows => [.. Shown.Document["results"]!.AsArray().OfType<JsonNode>()];

    public Trial[] Trials => [.. Answer.Parts.Select(part => part.Trial.OrThrow())];

    public Section[] Sections => AnalysisReport.Of(Answer.Parts, Answer.Table, Shown).Sections;

    public static Result<AnalyzeRun> Of(string[][] cells, string options) =>
        Of(System.Text.Encoding.UTF8.GetBytes(Files.Reading.Text(cells)), options);

    /// <param name="file">The file's content.</param>
    /// <param name="options">The options, between spaces.</param>
    public static Result<AnalyzeRun> Of(byte[] file, string options)
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch.At("trial"), file);
        var record = new InputRecord(scratch.At("trial"), null);
        var parsed = Cli.Parser.Parse(Cli.Program.Commands(), ["analyze", record.Path, .. options.Split(' ')]);
        return Result<AnalyzeAnswer>
            .Catching(() => AnalyzeRequest.Answer(Cli.Parser.Read(parsed), record, Backend.Simd, new Runner(default)))
            .Map(answer => new AnalyzeRun(answer, answer.Present(influence: false)));
    }
}
