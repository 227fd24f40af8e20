using Crt.Reports;

namespace Crt.Cli;

internal sealed class AnalyzeCommand() : Subcommand(
    "analyze",
    "Estimate the treatment effect in a trial's data.",
    Parser.Operand("FILE",
        "CSV or other delimited text, Excel or Stata, one row per individual or visit; - for standard input."))
{
    protected override void Run(Given given, Format form)
    {
        InputRecord record = Outputs.Prepare(given, given.Operand);
        AnalyzeAnswer answer = AnalyzeRequest.Answer(given, record, Backends.Read(given), ProgressBar.Runner);
        Presentation presentation = answer.Present(influence: form == Format.Json);
        Draw(given, record, () => AnalysisReport.Of(answer.Parts, answer.Table, presentation));
        Screen.Show(presentation, form);
    }
}
