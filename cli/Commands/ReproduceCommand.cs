namespace Crt.Cli;

internal sealed class ReproduceCommand() : Subcommand(
    "reproduce",
    "Run the paper's two simulation studies, and ML against REML, beside the published values.")
{
    protected override void Run(Given given, Format form)
    {
        Backend chosen = Backends.Read(given);
        var options = new SimulationOptions
        {
            Replicates = given.Count(Flags.Replicates, PublishedTables.Replicates, least: 10),
            Seed = given.Seed,
            Analysis = new() { Backend = chosen },
        };
        SimulationRun[] runs = Reproduction.Runs(options);
        long total = (long)runs.Length * options.Replicates;
        (Simulation[] results, double seconds) = ProgressBar.Runner.Run("Simulating", total, bar =>
            Array.ConvertAll(runs, run => run.Complete(bar.NextPart(), Program.Cancellation)));
        Screen.Show(Reproduction.Of(results, Methods.Run(chosen, seconds, total)), form);
    }
}
