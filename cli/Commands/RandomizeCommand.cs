using Crt.Reports;

namespace Crt.Cli;

internal sealed class RandomizeCommand() : Subcommand(
    "randomize",
    "Allocate clusters to two arms: simple, stratified or constrained.",
    Parser.Operand("FILE",
        "CSV or other delimited text, Excel or Stata, one row per cluster; - for standard input."))
{
    protected override void Run(Given given, Format form)
    {
        InputRecord record = Outputs.Prepare(given, given.Operand, given.Text(Flags.SaveSpace));
        RandomizeAnswer answer = RandomizeRequest.Answer(given, record, ProgressBar.Runner);
        Presentation presentation = answer.Present();
        Draw(given, record, () => RandomizationReport.Of(answer.Randomization, answer.Columns, presentation));
        Rows list = RandomizationPresentation.List(answer.Randomization, answer.Columns.Cluster);
        Screen.Show(presentation with { Results = list }, form);

        // A CSV has no place for the seed and the hashes, so they go with the notes.
        Array.ForEach(form == Format.Csv ? presentation.Heading : [], line => Screen.Say($"note: {line}"));
    }
}
