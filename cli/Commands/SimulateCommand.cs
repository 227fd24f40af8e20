using System.Globalization;
using System.Text.Json.Nodes;
using Crt.Reports;

namespace Crt.Cli;

internal sealed class SimulateCommand : Command
{
    private readonly SimulateRequest request;
    private readonly BackendFlags backend;
    private readonly OutputFlags output;
    private readonly Flag format, save, shard, shardFile;

    public SimulateCommand()
        : base(
            "simulate",
            "Draw many trials from a scenario, and measure each estimator's bias, precision and coverage.")
    {
        request = new SimulateRequest(this);
        format = OutputFlags.FormatFlag(this);
        output = new OutputFlags(this, "coverage, efficiency and a zip plot");
        save = new Flag(this, "--save-replicates", "FILE", "Also write every replicate's results as CSV.");
        shard = new Flag(this, "--shard", "I/N", "Run only part I of N, from 1, for crt merge to add up.");
        shardFile = new Flag(this, "--out", "FILE",
            "With --shard: the shard file. One that is already complete is not redone.");
        backend = new BackendFlags(this);
        SetAction(Run);
    }

    private static Cell<Simulation>[] CompleteAndSave(List<Cell<SimulationRun>> cells, Progress bar, string path)
    {
        List<Cell<Simulation>> done = [];
        Dictionary<Estimator, string> names =
            Enum.GetValues<Estimator>().ToDictionary(estimator => estimator, estimator => Names.Of(estimator));
        AtomicFile.WriteText(path, writer =>
        {
            CsvOutput.WriteReplicateHeader(
                writer,
                cells.Count > 1 ? ["clusters", .. cells[0].Settings.Select(SimulationPresentation.ColumnOf)] : []);
            foreach ((ImmutableArray<Parameter> settings, SimulationRun run) in cells)
            {
                IEnumerable<string> values = settings.Select(setting => Numbers.Exact(setting.Value));
                string[] leading = cells.Count > 1 ? [Numbers.Exact(run.Scenario.Clusters), .. values] : [];
                Tally tally = run.NewTally();
                foreach (Replicate replicate in run.Replicates(tally, bar.NextPart(), Program.Cancellation))
                {
                    CsvOutput.WriteReplicate(writer, leading, replicate, names[replicate.Estimator]);
                }

                done.Add(new Cell<Simulation>(settings, run.Summarize(tally)));
            }
        });
        return [.. done];
    }

    private void Run(ParseResult parsed)
    {
        Format form = format.Choice<Format>(parsed);
        Flag.Require(
            shard.IsIn(parsed) == shardFile.IsIn(parsed),
            $"--shard I/N and --out FILE go together. To save a whole run's results, redirect standard output.");
        Flag.Require(
            !shard.IsIn(parsed) || !(save.IsIn(parsed) || output.IsAsked(parsed)),
            $"A shard has no results of its own. Leave out --save-replicates, --plot and --report.");
        InputRecord record = output.Prepare(
            parsed,
            request.Input(parsed),
            save.IsIn(parsed) ? save.Needed(parsed) : "",
            shardFile.IsIn(parsed) ? shardFile.Needed(parsed) : "");

        // Shards may run on unlike machines and must share a back end, so for them auto means the CPU.
        List<string> moves = [];
        Backend chosen = shard.IsIn(parsed) ? backend.Read(parsed) : backend.ReadMovable(parsed, move =>
        {
            moves.Add(move);
            Screen.Say(move);
        });
        List<Cell<SimulationRun>> cells = request.Runs(parsed, record, chosen);
        if (shard.IsIn(parsed))
        {
            RunShard(cells, shard.Text(parsed), shardFile.Text(parsed));
            return;
        }

        long total = cells.Sum(cell => (long)cell.Value.Options.Replicates);
        (Cell<Simulation>[] results, double seconds) = ProgressBar.Runner.Run("Simulating", total, bar =>
            save.IsIn(parsed)
                ? CompleteAndSave(cells, bar, save.Text(parsed))
                : SimulateRequest.Complete(cells, bar, Program.Cancellation));
        Field[] run = [.. Methods.Run(chosen, seconds, total), .. Field.If(moves.Count > 0, Presentation.NoteFields(moves))];
        Presentation presentation = SimulationPresentation.Of(results, run);
        if (output.IsAsked(parsed))
        {
            Draw(parsed, record, results, presentation);
        }

        Screen.Show(presentation, form);
        if (form == Format.Table)
        {
            Screen.Output.Flush();
            Screen.Say(Invariant($"{Names.Count(total, "trial")} in {seconds:0.00} s ")
                + $"on {chosen.Name}, {Names.Count(chosen.Threads, "thread")}.");
        }
    }

    private void Draw(ParseResult parsed, InputRecord record, Cell<Simulation>[] results, Presentation presentation) =>
        output.Write(parsed, record, SimulationReport.Of(results, presentation));

    private static void RunShard(List<Cell<SimulationRun>> cells, string which, string path)
    {
        static int NumberOrZero(string text) =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : 0;
        int[] parts = [.. which.Split('/').Select(NumberOrZero)];
        Flag.Require(
            parts is [>= 1, <= ShardFile.MostShards] && parts[0] <= parts[1],
            $"--shard takes I/N, with I from 1 to N and N up to {ShardFile.MostShards:N0}; not '{which}'.");
        Flag.Require(
            cells[0].Value.CanBeSharded,
            $"A run that weights for missing outcomes cannot be sharded. Run it whole.");
        (int index, int count) = (parts[0], parts[1]);
        JsonObject run = RunDescription.Of(cells, Program.Version);
        if (ShardFile.IsFinished(path, run, index, count))
        {
            Screen.Say($"Shard {which} is already complete in {path}.");
            return;
        }

        (int first, int length) = cells[0].Value.Shard(index, count);
        string[] SumsOf(SimulationRun cell, Progress bar)
        {
            Tally tally = cell.NewTally();
            cell.Run(first, length, tally, bar.NextPart(), Program.Cancellation);
            return ShardFile.SumsOf(tally);
        }

        (string[][] sums, double seconds) = ProgressBar.Runner.Run($"Shard {index}", (long)cells.Count * length, bar =>
            cells.Select(cell => SumsOf(cell.Value, bar)).ToArray());
        new ShardFile(path, run, index, count, seconds, cells[0].Value.Options.Analysis.Backend.Threads, sums).Write();
        Screen.Say($"Wrote shard {which} to {path}.");
    }
}
