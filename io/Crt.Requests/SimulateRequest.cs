using System.Text.Json.Nodes;

namespace Crt.Requests;

/// <summary>The options that say which trials to draw, and how to analyze them.</summary>
internal sealed class SimulateRequest(Command command)
{
    private readonly ScenarioFlags scenarios = new(command, grid: true);
    private readonly Flag replicates = ReplicatesFlag(command);
    private readonly Flag draw = DrawFlag(command, "rows");
    private readonly MethodFlags method = new(command, "the scenario's");
    private readonly Flag strata =
        new(command, "--strata", "NAME", "The scenario's strata variable, to have the analysis account for it.");
    private readonly Flag pi =
        new(command, "--pi", "P", "The probability of treatment that the variance assumes. Default: the scenario's.");

    public static Flag ReplicatesFlag(Command command) =>
        new(command, "--replicates", "R", "How many trials to draw. Default: 10000.");

    public static Flag DrawFlag(Command command, string usual) => new(command, "--draw", "rows|summaries",
        $"Draw every individual, or only each cluster's means and cross-products, which is faster. Default: {usual}.");

    public static Maybe<DrawMethod> Chosen(Flag draw, ParseResult parsed) =>
        draw.IsIn(parsed) ? draw.Choice<DrawMethod>(parsed) : default(Maybe<DrawMethod>);

    /// <summary>Whether --strata was given, which must name the variable that the scenario randomizes within.</summary>
    public static bool IsStratified(string named, Scenario scenario)
    {
        string own = scenario.Definition.Strata;
        Flag.Require(
            named.Length == 0 || own.Length == 0 || named == own,
            $"--strata names '{named}', but scenario '{scenario.Name}' randomizes within '{own}'.");
        return named.Length > 0;
    }

    public static JsonObject RunFields(Backend backend, double seconds, double replicates) =>
        Methods.Run(backend.Name, backend.Threads, seconds, replicates);

    public static Cell<Simulation>[] Complete(
        List<Cell<SimulationRun>> cells, Progress progress, CancellationToken cancellation)
    {
        Simulation Run(SimulationRun run) => run.Complete(progress.NextPart(), cancellation);
        return [.. cells.Select(cell => new Cell<Simulation>(cell.Settings, Run(cell.Value)))];
    }

    /// <summary>The scenario's name or path.</summary>
    public string Input(ParseResult parsed) => scenarios.Name(parsed);

    /// <summary>A checked run for each combination of the grid.</summary>
    public List<Cell<SimulationRun>> Runs(ParseResult parsed, InputRecord record, Backend backend)
    {
        List<Cell<Scenario>> grid = scenarios.Read(parsed, record);
        var options = new SimulationOptions
        {
            Replicates = replicates.Count(parsed, SimulationOptions.Default.Replicates),
            Seed = scenarios.Seed.Seed(parsed),
            Draw = Chosen(draw, parsed),
            Stratified = IsStratified(strata.Text(parsed), grid[0].Value),
            Analysis = method.Read(parsed) with { Pi = pi.Number(parsed), Backend = backend },
        };
        return grid.ConvertAll(cell => new Cell<SimulationRun>(cell.Settings, new SimulationRun(cell.Value, options)));
    }
}
