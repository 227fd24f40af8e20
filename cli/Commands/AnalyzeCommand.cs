using Crt.Reports;

namespace Crt.Cli;

internal sealed class AnalyzeCommand : Command
{
    private readonly Argument<string> file;
    private readonly ColumnFlags columns;
    private readonly MethodFlags method;
    private readonly BackendFlags backend;
    private readonly OutputFlags output;
    private readonly Flag strata, pi, seed, by, format;

    public AnalyzeCommand()
        : base("analyze", "Estimate the treatment effect in a trial's data.")
    {
        file = Flag.Operand(this, "FILE", "CSV or other delimited text, Excel or Stata, one row per individual or visit; - for standard input.");
        columns = new ColumnFlags(this);
        strata = new Flag(this, "--strata", "COL", "The column of randomization strata or matched pairs, for the variance and the permutations.");
        by = new Flag(this, "--by", "COL", "Analyze each value of this column as a trial of its own.");
        method = new MethodFlags(this, "mixed-ancova1");
        pi = new Flag(this, "--pi", "P", "The design's probability of treatment. Default: the share of clusters treated.");
        seed = new Flag(this, "--seed", "S", "The seed of the permutations. Default: 1.");
        format = OutputFlags.FormatFlag(this);
        output = new OutputFlags(this, "the estimates, the cluster means and each cluster's influence");
        backend = new BackendFlags(this);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        Format form = format.Choice<Format>(parsed);
        TrialColumns wanted = columns.Read(parsed, strata.Text(parsed));
        AnalysisOptions options = (
            method.Read(parsed) with
            {
                Pi = pi.Number(parsed),
                PermutationSeed = seed.Seed(parsed),
                IccInterval = true,
                Backend = backend.Read(parsed),
            }
        ).Checked([Estimator.MixedAncova1]);
        Flag.Require(!by.IsIn(parsed) || !output.IsAsked(parsed), $"--plot and --report describe one trial. Leave out --by, or use --format csv.");
        InputRecord record = output.Prepare(parsed, parsed.GetRequiredValue(file));
        (TrialTable table, OutcomeAnalysis[] parts) = ProgressBar
            .Run("Analyzing", 0, _ =>
            {
                TrialTable read = ColumnFlags.Load(record, wanted, by.Text(parsed));
                return (read, OutcomeAnalysis.Of(read, options, Program.Cancellation));
            })
            .Value;
        Presentation presentation = AnalysisPresentation.Of(parts, table, options, influence: form == Format.Json);
        if (output.IsAsked(parsed))
        {
            Draw(parsed, record, parts, table, presentation);
        }

        Screen.Show(presentation, form);
    }

    /// <summary>Apart, like the other commands', so that the drawing libraries load only when asked for.</summary>
    private void Draw(ParseResult parsed, InputRecord record, OutcomeAnalysis[] parts, TrialTable table, Presentation presentation)
    {
        Analysis[] analyses = [.. parts.Select(part => part.Analysis).OfType<Success<Analysis>>().Select(found => found.Value)];
        output.Write(parsed, record, AnalysisReport.Of(analyses, table, presentation));
    }
}
