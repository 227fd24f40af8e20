namespace Crt.Cli;

internal sealed class GenerateCommand : Command
{
    public GenerateCommand()
        : base("generate", "Write one simulated trial as CSV: cluster, A, then the scenario's variables.")
    {
        Add(Parser.Scenario());
        SetAction(parsed =>
        {
            Given given = Parser.Read(parsed);
            Scenario scenario = ScenarioRequest.Read(given)[0].Value;
            GeneratedTrial trial = scenario.Generate(given.Seed, given.Count(Flags.Replicate, 1)).OrThrow();
            CsvOutput.WriteTrial(Screen.Output, trial);
        });
    }
}
