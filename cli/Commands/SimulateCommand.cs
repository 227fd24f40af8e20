using System.Globalization;
using System.Text.Json.Nodes;
using Crt.Reports;

namespace Crt.Cli;

internal sealed class SimulateCommand() : Subcommand(
    "simulate",
    "Draw many trials from a scenario, and measure each estimator's bias, precision and coverage.",
    Parser.Scenario())
{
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

    protected override void Run(Given given, Format form)
    {
        InputRecord record = Outputs.Prepare(
            given,
            given.Operand,
            given.Has(Flags.SaveReplicates) ? given.Needed(Flags.SaveReplicates) : "",
            given.Has(Flags.Out) ? given.Needed(Flags.Out) : "");

        // Shards may run on unlike machines and must share a back end, so for them auto means the CPU.
        List<Note> moves = [];
        Backend chosen = given.Has(Flags.Shard) ? Backends.Read(given) : Backends.ReadMovable(given, move =>
        {
            moves.Add(NoteOn.BackendMoved(move));
            Screen.Say(move);
        });
        List<Cell<SimulationRun>> cells = SimulateRequest.Runs(given, record, chosen);
        if (given.Has(Flags.Shard))
        {
            RunShard(cells, given.Text(Flags.Shard), given.Text(Flags.Out));
            return;
        }

        long total = cells.Sum(cell => (long)cell.Value.Options.Replicates);
        (Cell<Simulation>[] results, double seconds) = ProgressBar.Runner.Run("Simulating", total, bar =>
            given.Has(Flags.SaveReplicates)
                ? CompleteAndSave(cells, bar, given.Text(Flags.SaveReplicates))
                : SimulateRequest.Complete(cells, bar, Program.Cancellation));
        Field[] run =
            [.. Methods.Run(chosen, seconds, total), .. Field.If(moves.Count > 0, Presentation.NoteFields(moves))];
        Presentation presentation = SimulationPresentation.Of(results, run);
        Draw(given, record, () => SimulationReport.Of(results, presentation));
        Screen.Show(presentation, form);
        if (form == Format.Table)
        {
            Screen.Output.Flush();
            Screen.Say(Invariant($"{Names.Count(total, "trial")} in {seconds:0.00} s ")
                + $"on {chosen.Name}, {Names.Count(chosen.Threads, "thread")}.");
        }
    }

    private static void RunShard(List<Cell<SimulationRun>> cells, string which, string path)
    {
        static int NumberOrZero(string text) =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) ? number : 0;
        int[] parts = [.. which.Split('/').Select(NumberOrZero)];
        AnalysisOptions.Require(
            parts is [>= 1, <= ShardFile.MostShards] && parts[0] <= parts[1],
            $"{Flags.Shard} takes I/N, with I from 1 to N and N up to {ShardFile.MostShards:N0}; not '{which}'.");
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
