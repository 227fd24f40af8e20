namespace Crt.Cli;

internal sealed class MergeCommand() : Subcommand(
    "merge",
    "Add up the shards of one simulation. The results are those of the whole run, to the bit.",
    new Argument<string[]>("FILE")
    {
        Description = "Every shard file of the run, or a pattern such as *.shard.",
        Arity = ArgumentArity.OneOrMore,
    })
{
    protected override void Run(Given given, Format form)
    {
        IEnumerable<string> paths = given.Operands.SelectMany(Wildcards.Expand);
        (Cell<Simulation>[] cells, Field[] run) = ShardMerge.Merge(paths.Select(ShardFile.Read));
        Screen.Show(SimulationPresentation.Of(cells, run), form);
    }
}
