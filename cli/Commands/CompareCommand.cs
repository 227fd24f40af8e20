namespace Crt.Cli;

internal sealed class CompareCommand() : Subcommand(
    "compare",
    "Rank the estimators by asymptotic variance, from their influence functions on a very large draw.",
    Parser.Scenario())
{
    protected override void Run(Given given, Format form)
    {
        Scenario scenario = ScenarioRequest.Read(given)[0].Value;
        var options = new ComparisonOptions
        {
            Estimators = MethodRequest.Estimators(given),
            Clusters = given.Count(Flags.DrawnClusters, 0),
            Seed = given.Seed,
        };
        Comparison comparison = ProgressBar.Runner.Run("Drawing", 0, _ =>
            scenario.Compare(options, Program.Cancellation).OrThrow()).Value;
        Screen.Show(ComparisonPresentation.Of(scenario, comparison, options.Seed), form);
    }
}
