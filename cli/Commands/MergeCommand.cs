namespace Crt.Cli;

internal sealed class MergeCommand : Command
{
    public MergeCommand()
        : base("merge", "Add up the shards of one simulation. The results are those of the whole run, to the bit.")
    {
        var files = new Argument<string[]>("FILE")
        {
            Description = "Every shard file of the run, or a pattern such as *.shard.",
            Arity = ArgumentArity.OneOrMore,
        };
        Add(files);
        Flag format = OutputFlags.FormatFlag(this);
        SetAction(parsed =>
        {
            Format form = format.Choice<Format>(parsed);
            IEnumerable<string> paths = parsed.GetRequiredValue(files).SelectMany(Wildcards.Expand);
            (Cell<Simulation>[] cells, Field[] run) = ShardMerge.Merge(paths.Select(ShardFile.Read));
            Screen.Show(SimulationPresentation.Of(cells, run), form);
        });
    }
}
