namespace Crt.Cli;

internal sealed class DescribeCommand() : Subcommand(
    "describe",
    "List a data file's sheets, and each column's type, labels, range and missing count.",
    Parser.Operand("FILE", "CSV or other delimited text, Excel or Stata; - for standard input."))
{
    protected override void Run(Given given, Format form)
    {
        TrialColumns options = ColumnRequest.OfCells(given);
        Presentation Describe(Input input) =>
            DescriptionPresentation.Of(input.Name, FileDescription.Read(input, options));
        Screen.Show(ProgressBar.Runner.Run("Reading", 0, _ => Input.Read(given.Operand, Describe)).Value, form);
    }
}
