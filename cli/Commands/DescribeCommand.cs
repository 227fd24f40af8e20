namespace Crt.Cli;

internal sealed class DescribeCommand : Command
{
    private readonly Argument<string> file;
    private readonly FileFlags cells;
    private readonly Flag format;

    public DescribeCommand()
        : base("describe", "List a data file's sheets, and each column's type, labels, range and missing count.")
    {
        file = Flag.Operand(this, "FILE", "CSV or other delimited text, Excel or Stata; - for standard input.");
        cells = new FileFlags(this);
        format = OutputFlags.FormatFlag(this);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        Format form = format.Choice<Format>(parsed);
        TrialColumns options = cells.Apply(parsed, new TrialColumns("", "", ""));
        Presentation Describe(Input input) =>
            DescriptionPresentation.Of(input.Name, FileDescription.Read(input, options));
        string path = parsed.GetRequiredValue(file);
        Screen.Show(ProgressBar.Runner.Run("Reading", 0, _ => Input.Read(path, Describe)).Value, form);
    }
}
