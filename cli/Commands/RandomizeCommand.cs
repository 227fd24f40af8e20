using Crt.Reports;

namespace Crt.Cli;

internal sealed class RandomizeCommand : Command
{
    private readonly Argument<string> file;
    private readonly RandomizeRequest request;
    private readonly OutputFlags output;
    private readonly Flag format;

    public RandomizeCommand()
        : base("randomize", "Allocate clusters to two arms: simple, stratified or constrained.")
    {
        file = Flag.Operand(this, "FILE",
            "CSV or other delimited text, Excel or Stata, one row per cluster; - for standard input.");
        request = new RandomizeRequest(this);
        format = OutputFlags.FormatFlag(this);
        output = new OutputFlags(this, "the scores and the balance reached, or without --balance the arms' sizes");
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        Format form = format.Choice<Format>(parsed);
        InputRecord record = output.Prepare(parsed, parsed.GetRequiredValue(file), request.SpacePath(parsed));
        RandomizeAnswer answer = request.Answer(parsed, record, ProgressBar.Runner);
        Presentation presentation = answer.Present();
        if (output.IsAsked(parsed))
        {
            Draw(parsed, record, answer, presentation);
        }

        if (form == Format.Csv)
        {
            // A CSV has no place for the seed and the hashes, so they go with the notes.
            presentation = presentation with
            {
                Results = RandomizationPresentation.List(answer.Randomization, answer.Columns.Cluster),
                Notes = [.. presentation.Heading, .. presentation.Notes],
            };
        }

        Screen.Show(presentation, form);
    }

    private void Draw(ParseResult parsed, InputRecord record, RandomizeAnswer answer, Presentation presentation) =>
        output.Write(parsed, record, RandomizationReport.Of(answer.Randomization, answer.Columns, presentation));
}
