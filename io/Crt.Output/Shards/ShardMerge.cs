namespace Crt.Output;

/// <summary>Adds up the shards of one run, one at a time, and refuses any set but all of them, once each.</summary>
internal static class ShardMerge
{
    public static (Cell<Simulation>[] Cells, Field[] Run) Merge(IEnumerable<ShardFile> shards)
    {
        ShardFile? first = null;
        Cell<SimulationRun>[] cells = [];
        Tally[] tallies = [];
        var paths = new Dictionary<int, string>();
        double seconds = 0;
        foreach (ShardFile shard in shards)
        {
            if (first is null)
            {
                first = shard;
                cells = ShardFile.Guarded(shard.Path, () => RunDescription.Read(shard.Run));
                tallies = Array.ConvertAll(cells, cell => cell.Value.NewTally());
            }

            RequireSameRun(first, shard);
            if (!paths.TryAdd(shard.Index, shard.Path))
            {
                throw new ProblemException(
                    Cause.InvalidOption,
                    $"{paths[shard.Index]} and {shard.Path} are duplicates: "
                        + Invariant($"both are shard {shard.Index} of {shard.Count}. Give each shard once."));
            }

            seconds += ShardFile.Guarded(shard.Path, () => Add(shard, tallies));
        }

        int[] missing = [.. Enumerable.Range(1, first!.Count).Where(index => !paths.ContainsKey(index))];
        AnalysisOptions.Require(
            missing.Length == 0,
            $"Missing shard{(missing.Length > 1 ? "s" : "")} {Ranges(missing)} of {first.Count}. "
                + $"Run what is missing, then merge again.");
        Cell<Simulation> Summarize(Cell<SimulationRun> cell, int c) =>
            new(cell.Settings, Complete(cell.Value.Summarize(tallies[c])));
        Cell<Simulation>[] merged = ShardFile.Guarded(first.Path, () => cells.Select(Summarize).ToArray());
        double replicates = (double)cells.Length * cells[0].Value.Options.Replicates;
        Field[] run = Methods.Run($"{first.Run["backend"]}", first.Threads, seconds, replicates);
        return (merged, [.. run, new("shards", first.Count)]);
    }

    private static void RequireSameRun(ShardFile first, ShardFile shard)
    {
        string? difference =
            shard.Count != first.Count ? "number of shards" : RunDescription.Difference(first.Run, shard.Run);
        AnalysisOptions.Require(
            difference is null,
            $"{first.Path} and {shard.Path} are shards of different runs: they differ in their {difference}. "
                + $"Merge one run's shards at a time.");
    }

    private static double Add(ShardFile shard, Tally[] tallies)
    {
        ShardFile.Require(shard.Sums.Length == tallies.Length);
        for (int cell = 0; cell < tallies.Length; cell++)
        {
            shard.AddTo(tallies[cell], cell);
        }

        return shard.Seconds;
    }

    private static Simulation Complete(Simulation simulation)
    {
        ShardFile.Require(
            simulation.Results.All(result => result.Replicates + result.Failed == simulation.Options.Replicates));
        return simulation;
    }

    /// <summary>As sbatch --array takes them: 2,5-9.</summary>
    private static string Ranges(int[] numbers)
    {
        IEnumerable<string> ranges = numbers
            .Select((number, place) => (number, Run: number - place))
            .GroupBy(entry => entry.Run, entry => entry.number)
            .Select(run => run.Count() < 3 ? string.Join(",", run) : Invariant($"{run.First()}-{run.Last()}"));
        return string.Join(",", ranges);
    }
}
