namespace Crt.Cli;

internal sealed class GenerateCommand : Command
{
    public GenerateCommand()
        : base("generate", "Write one simulated trial as CSV: cluster, A, then the scenario's variables.")
    {
        var scenarios = new ScenarioFlags(this, grid: false);
        var replicate =
            new Flag(this, "--replicate", "R", "Which replicate of the simulation with that seed, from 1. Default: 1.");
        SetAction(parsed =>
        {
            Scenario scenario = scenarios.Read(parsed)[0].Value;
            GeneratedTrial trial = scenario.Generate(scenarios.Seed.Seed(parsed), replicate.Count(parsed, 1)).OrThrow();
            CsvOutput.WriteTrial(Screen.Output, trial);
        });
    }
}
