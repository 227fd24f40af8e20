namespace Crt.Reports;

/// <summary>A power analysis's report, with a curve for each of the first few designs.</summary>
internal static class PowerReport
{
    private const int MostCurves = 6, Points = 8;

    public static Report Of(
        IReadOnlyList<PowerCell> asked,
        SimulationOptions options,
        PowerGoal? goal,
        Presentation results,
        CancellationToken cancellation)
    {
        Cell<ImmutableArray<Solution>>[] cells =
            [.. asked.Where(cell => cell.Answer.IsSuccess).Select(cell => new Cell<ImmutableArray<Solution>>(cell.Settings, cell.Solutions))];
        options = options with { Analysis = options.Analysis with { Recommend = false } };
        var designs = cells
            .GroupBy(cell => Captions.Settings(cell.Settings.Where(setting => cells.Any(other => !other.Settings.Contains(setting)))))
            .ToList();
        Strip[] curves =
        [
            .. designs
                .Take(MostCurves)
                .Select(design =>
                {
                    // A list of clusters is drawn as it is. Otherwise the curve is simulated around the design.
                    Solution[] given = [.. design.SelectMany(cell => cell.Value)];
                    Solution shown = given.FirstOrDefault(solution => solution.Reached) ?? given[0];
                    (int, ImmutableArray<PowerEstimate>)[] points =
                        goal is null && design.Count() > 2
                            ?
                            [
                                .. design
                                    .Select(cell =>
                                        (cell.Value[0].Scenario.Clusters, cell.Value.Select(solution => solution.Power).ToImmutableArray()))
                                    .OrderBy(point => point.Clusters),
                            ]
                            : Curve(shown, given.Max(solution => solution.Scenario.Clusters), options, cancellation);
                    string solved = goal is null || goal.Unknown == Unknown.Clusters
                        ? ""
                        : Invariant($", {goal.Words} = {shown.Value}");
                    return PowerPlot.Of($"Power by number of clusters{design.Key}{solved}", points, goal);
                }),
        ];
        Section[] rest =
            designs.Count > MostCurves
                ? [new Section("Other designs", Invariant($"Only the first {MostCurves} of {designs.Count} designs are drawn."))]
                : [];
        Scenario first = cells[0].Value[0].Scenario;
        return new Report($"Power analysis: {first.Name}", results, curves, [.. rest, SimulationReport.Describe(first)]);
    }

    /// <summary>Up to about twice the design's clusters. A number that is too small to analyze is left out.</summary>
    private static (int, ImmutableArray<PowerEstimate>)[] Curve(
        Solution shown,
        int clusters,
        SimulationOptions options,
        CancellationToken cancellation)
    {
        int step = 2 * Math.Max(1, (int)Math.Round((double)clusters / Points));
        options = options with { Replicates = Math.Min(options.Replicates, shown.Power.Performance.Replicates + shown.Power.Performance.Failed) };
        return
        [
            .. Enumerable
                .Range(1, Points)
                .Select(k => k * step)
                .Where(count => count >= 6)
                .SelectMany(count =>
                    shown
                        .Scenario.WithClusters(count)
                        .Bind(scenario => scenario.Power(options, cancellation))
                        .Match<(int, ImmutableArray<PowerEstimate>)[]>(power => [(count, power)], _ => [])),
        ];
    }
}
