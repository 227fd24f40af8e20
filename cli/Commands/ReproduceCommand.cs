namespace Crt.Cli;

internal sealed class ReproduceCommand : Command
{
    public ReproduceCommand()
        : base("reproduce", "Run the paper's two simulation studies, and ML against REML, beside the published values.")
    {
        Flag replicates = SimulateRequest.ReplicatesFlag(this), format = OutputFlags.FormatFlag(this);
        var seed = new Flag(this, "--seed", "S", "The seed of the random numbers. Default: 1.");
        var backend = new BackendFlags(this);
        SetAction(parsed =>
        {
            Format form = format.Choice<Format>(parsed);
            Backend chosen = backend.Read(parsed);
            var options = new SimulationOptions
            {
                Replicates = replicates.Count(parsed, PublishedTables.Replicates, least: 10),
                Seed = seed.Seed(parsed),
                Analysis = new() { Backend = chosen },
            };
            SimulationRun[] runs = Reproduction.Runs(options);
            long total = (long)runs.Length * options.Replicates;
            (Simulation[] results, double seconds) = ProgressBar.Runner.Run("Simulating", total, bar =>
                Array.ConvertAll(runs, run => run.Complete(bar.NextPart(), Program.Cancellation)));
            Screen.Show(Reproduction.Of(results, Methods.Run(chosen, seconds, total)), form);
        });
    }
}
