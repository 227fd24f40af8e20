using Crt.Reports;

namespace Crt.Cli;

internal sealed class AnalyzeCommand : Command
{
    public AnalyzeCommand()
        : base("analyze", "Estimate the treatment effect in a trial's data.")
    {
        Add(Parser.Operand("FILE",
            "CSV or other delimited text, Excel or Stata, one row per individual or visit; - for standard input."));
        SetAction(parsed => Run(Parser.Read(parsed)));
    }

    private static void Run(Given given)
    {
        Format form = given.Choice<Format>(Flags.Format);
        InputRecord record = Outputs.Prepare(given, given.Operand);
        AnalyzeAnswer answer = AnalyzeRequest.Answer(given, record, Backends.Read(given), ProgressBar.Runner);
        Presentation presentation = answer.Present(influence: form == Format.Json);
        if (Outputs.AreAsked(given))
        {
            Draw(given, record, answer, presentation);
        }

        Screen.Show(presentation, form);
    }

    /// <summary>Apart, like the other commands', so that the drawing libraries load only when asked for.</summary>
    private static void Draw(Given given, InputRecord record, AnalyzeAnswer answer, Presentation presentation) =>
        Outputs.Write(given, record, AnalysisReport.Of(answer.Parts, answer.Table, presentation));
}
