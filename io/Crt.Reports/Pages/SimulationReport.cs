namespace Crt.Reports;

/// <summary>A simulation's report.</summary>
internal static class SimulationReport
{
    public static Report Of(IReadOnlyList<Cell<Simulation>> cells, Presentation results)
    {
        Simulation first = cells[0].Value;
        Strip[] efficiency = first.Results.Length > 1 ? [SimulationPlots.Efficiency(cells)] : [];
        return new Report(
            $"Simulation: {first.Scenario.Name}",
            results,
            [SimulationPlots.Coverage(cells), .. efficiency, SimulationPlots.Zip(first)],
            [Describe(first.Scenario)]);
    }

    /// <summary>How trials were drawn. In a grid, that is the first cell's.</summary>
    public static Section Describe(Scenario scenario)
    {
        ScenarioDefinition definition = scenario.Definition;
        Variable[] lines =
        [
            .. definition.Parameters.Select(parameter => new Variable(parameter.Name, Numbers.Exact(parameter.Value))),
            new("population", definition.Population),
            new("N", definition.Size),
            new(
                "A",
                $"{Names.Of(definition.Scheme)}{(definition.Strata.Length > 0 ? $" by {definition.Strata}" : "")}, with probability {(scenario.PiVaries ? definition.Pi : Numbers.Exact(scenario.Pi))}"),
            .. definition.ClusterVariables.Select(variable => variable with { Name = variable.Name + " (cluster)" }),
            .. definition.IndividualVariables,
            new("observed", definition.Observed),
        ];
        return new Section(
            "Scenario",
            $"Outcome: {definition.Outcome}. Covariates: {(definition.Covariates.IsEmpty ? "none" : string.Join(", ", definition.Covariates))}.",
            new Table(
                "",
                ["Name", "Value"],
                [.. lines.Where(line => line.Expression.Length > 0).Select(line => new[] { line.Name, line.Expression })],
                Labels: 2));
    }
}
