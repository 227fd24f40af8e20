namespace Crt.Cli;

internal sealed class CompareCommand : Command
{
    public CompareCommand()
        : base(
            "compare",
            "Rank the estimators by asymptotic variance, from their influence functions on a very large draw.")
    {
        var scenarios = new ScenarioFlags(this, grid: false);
        Flag estimator = MethodFlags.EstimatorFlag(this, "all");
        var draw = new Flag(this, "--draw", "M", "How many clusters to draw in all. Default: about a million.");
        Flag format = OutputFlags.FormatFlag(this);
        SetAction(parsed =>
        {
            Format form = format.Choice<Format>(parsed);
            Scenario scenario = scenarios.Read(parsed)[0].Value;
            var options = new ComparisonOptions
            {
                Estimators = MethodFlags.Estimators(estimator, parsed),
                Clusters = draw.Count(parsed, 0),
                Seed = scenarios.Seed.Seed(parsed),
            };
            Comparison comparison = ProgressBar.Runner.Run("Drawing", 0, _ =>
                scenario.Compare(options, Program.Cancellation).OrThrow()).Value;
            Screen.Show(ComparisonPresentation.Of(scenario, comparison, options.Seed), form);
        });
    }
}
