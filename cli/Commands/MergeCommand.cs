namespace Crt.Cli;

internal sealed class MergeCommand : Command
{
    public MergeCommand()
        : base("merge", "Add up the shards of one simulation. The results are those of the whole run, to the bit.")
    {
        Add(new Argument<string[]>("FILE")
        {
            Description = "Every shard file of the run, or a pattern such as *.shard.",
            Arity = ArgumentArity.OneOrMore,
        });
        SetAction(parsed =>
        {
            Given given = Parser.Read(parsed);
            Format form = given.Choice<Format>(Flags.Format);
            IEnumerable<string> paths = given.Operands.SelectMany(Wildcards.Expand);
            (Cell<Simulation>[] cells, Field[] run) = ShardMerge.Merge(paths.Select(ShardFile.Read));
            Screen.Show(SimulationPresentation.Of(cells, run), form);
        });
    }
}
