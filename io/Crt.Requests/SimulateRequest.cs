namespace Crt.Requests;

/// <summary>Answers the options that say which trials to draw, and how to analyze them.</summary>
internal static class SimulateRequest
{
    /// <summary>The options of a simulation, but for its analysis.</summary>
    /// <param name="given">The options.</param>
    /// <param name="scenario">Unless it resamples a pilot, the strata must be those that it randomizes within.</param>
    /// <param name="least">The fewest replicates.</param>
    public static SimulationOptions Read(Given given, Scenario scenario, int least)
    {
        (string named, string own) = (given.Text(Flags.Strata), scenario.Definition.Strata);
        Require(
            given.Has(Flags.Pilot) || named.Length == 0 || own.Length == 0 || named == own,
            $"{Flags.Strata} names '{named}', but scenario '{scenario.Name}' randomizes within '{own}'.");
        return new SimulationOptions
        {
            Replicates = given.Count(Flags.Replicates, SimulationOptions.Default.Replicates, least),
            Seed = given.Seed,
            Draw = given.Has(Flags.Draw) ? given.Choice<DrawMethod>(Flags.Draw) : default(Maybe<DrawMethod>),
            Stratified = given.Has(Flags.Pilot) ? given.Has(Flags.Strata) : named.Length > 0,
        };
    }

    public static Cell<Simulation>[] Complete(
        List<Cell<SimulationRun>> cells, Progress progress, CancellationToken cancellation)
    {
        Simulation Run(SimulationRun run) => run.Complete(progress.NextPart(), cancellation);
        return [.. cells.Select(cell => new Cell<Simulation>(cell.Settings, Run(cell.Value)))];
    }

    /// <summary>A checked run for each combination of the grid.</summary>
    public static List<Cell<SimulationRun>> Runs(Given given, InputRecord record, Backend backend)
    {
        List<Cell<Scenario>> grid = ScenarioRequest.Read(given, record);
        SimulationOptions options = Read(given, grid[0].Value, least: 1) with
        {
            Analysis = MethodRequest.Read(given) with { Pi = given.Number(Flags.Pi), Backend = backend },
        };
        return grid.ConvertAll(cell => new Cell<SimulationRun>(cell.Settings, new SimulationRun(cell.Value, options)));
    }
}
