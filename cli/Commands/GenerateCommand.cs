namespace Crt.Cli;

internal sealed class GenerateCommand() : Subcommand(
    "generate",
    "Write one simulated trial as CSV: cluster, A, then the scenario's variables.",
    Parser.Scenario())
{
    protected override void Run(Given given, Format form)
    {
        Scenario scenario = ScenarioRequest.Read(given)[0].Value;
        GeneratedTrial trial = scenario.Generate(given.Seed, given.Count(Flags.Replicate, 1)).OrThrow();
        CsvOutput.WriteTrial(Screen.Output, trial);
    }
}
