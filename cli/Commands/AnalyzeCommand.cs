using Crt.Reports;

namespace Crt.Cli;

internal sealed class AnalyzeCommand : Command
{
    private readonly Argument<string> file;
    private readonly AnalyzeRequest request;
    private readonly BackendFlags backend;
    private readonly OutputFlags output;
    private readonly Flag format;

    public AnalyzeCommand()
        : base("analyze", "Estimate the treatment effect in a trial's data.")
    {
        file = Flag.Operand(this, "FILE",
            "CSV or other delimited text, Excel or Stata, one row per individual or visit; - for standard input.");
        request = new AnalyzeRequest(this);
        format = OutputFlags.FormatFlag(this);
        output = new OutputFlags(this, "the estimates, the cluster means and each cluster's influence");
        backend = new BackendFlags(this);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        Format form = format.Choice<Format>(parsed);
        Flag.Require(
            !request.IsGrouped(parsed) || !output.IsAsked(parsed),
            $"--plot and --report describe one trial. Leave out --by, or use --format csv.");
        InputRecord record = output.Prepare(parsed, parsed.GetRequiredValue(file));
        AnalyzeAnswer answer = request.Answer(parsed, record, backend.Read(parsed), ProgressBar.Runner);
        Presentation presentation = answer.Present(influence: form == Format.Json);
        if (output.IsAsked(parsed))
        {
            Draw(parsed, record, answer, presentation);
        }

        Screen.Show(presentation, form);
    }

    /// <summary>Apart, like the other commands', so that the drawing libraries load only when asked for.</summary>
    private void Draw(ParseResult parsed, InputRecord record, AnalyzeAnswer answer, Presentation presentation) =>
        output.Write(parsed, record, AnalysisReport.Of(answer.Parts, answer.Table, presentation));
}
