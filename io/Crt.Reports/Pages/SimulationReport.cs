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
        string strata = definition.Strata.Length > 0 ? $" by {definition.Strata}" : "";
        string pi = scenario.PiVaries ? definition.Pi : Numbers.Exact(scenario.Pi);
        Variable[] lines =
        [
            .. definition.Parameters.Select(parameter => new Variable(parameter.Name, Numbers.Exact(parameter.Value))),
            new("population", definition.Population),
            new("N", definition.Size),
            new("A", $"{Names.Of(definition.Scheme)}{strata}, with probability {pi}"),
            .. definition.ClusterVariables.Select(variable => variable with { Name = variable.Name + " (cluster)" }),
            .. definition.IndividualVariables,
            new("observed", definition.Observed),
        ];
        string[][] rows =
            [.. lines.Where(line => line.Expression.Length > 0).Select(line => new[] { line.Name, line.Expression })];
        string covariates = definition.Covariates.IsEmpty ? "none" : string.Join(", ", definition.Covariates);
        return new Section(
            "Scenario",
            $"Outcome: {definition.Outcome}. Covariates: {covariates}.",
            new Table("", ["Name", "Value"], rows, Labels: 2));
    }
}
