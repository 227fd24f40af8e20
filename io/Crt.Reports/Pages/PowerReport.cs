namespace Crt.Reports;

/// <summary>A power analysis's report, with a curve for each of the first few designs.</summary>
internal static class PowerReport
{
    private const int MostCurves = 6, Points = 8;

    public static Report Of(
        IReadOnlyList<PowerCell> asked, SimulationOptions options, PowerGoal? goal, Presentation results,
        CancellationToken cancellation)
    {
        PowerCell[] cells = [.. asked.Where(cell => cell.Answer.IsSuccess)];
        options = options with { Analysis = options.Analysis with { Recommend = false } };
        bool Varies(Parameter setting) => cells.Any(other => !other.Settings.Contains(setting));
        var designs = cells.GroupBy(cell => Captions.Settings(cell.Settings.Where(Varies))).ToList();
        Strip[] curves = [.. designs.Take(MostCurves).Select(design => Draw(design, options, goal, cancellation))];
        string omitted = Invariant($"Only the first {MostCurves} of {designs.Count} designs are drawn.");
        Section[] rest = designs.Count > MostCurves ? [new Section("Other designs", omitted)] : [];
        Scenario first = cells[0].Solutions[0].Scenario;
        Section[] sections = [.. rest, SimulationReport.Describe(first)];
        return new Report($"Power analysis: {first.Name}", results, curves, sections);
    }

    /// <summary>A list of clusters is drawn as it is. Otherwise the curve is simulated around the design.</summary>
    private static Strip Draw(
        IGrouping<string, PowerCell> design, SimulationOptions options, PowerGoal? goal, CancellationToken cancellation)
    {
        static (int Clusters, ImmutableArray<PowerEstimate> Power) PointOf(PowerCell cell) =>
            (cell.Solutions[0].Scenario.Clusters, [.. cell.Solutions.Select(solution => solution.Power)]);

        Solution[] given = [.. design.SelectMany(cell => cell.Solutions)];
        Solution shown = given.FirstOrDefault(solution => solution.Reached) ?? given[0];
        (int, ImmutableArray<PowerEstimate>)[] curve = goal is null && design.Count() > 2
            ? []
            : Curve(shown, given.Max(solution => solution.Scenario.Clusters), options, cancellation);
        (int, ImmutableArray<PowerEstimate>)[] points =
            curve.Length > 0 ? curve : [.. design.Select(PointOf).OrderBy(point => point.Clusters)];
        string solved =
            goal is null || goal.Unknown == Unknown.Clusters ? "" : Invariant($", {goal.Words} = {shown.Value}");
        return PowerPlot.Of($"Power by number of clusters{design.Key}{solved}", points, goal);
    }

    /// <summary>Up to about twice the design's clusters. A number that is too small to analyze is left out.</summary>
    private static (int, ImmutableArray<PowerEstimate>)[] Curve(
        Solution shown, int clusters, SimulationOptions options, CancellationToken cancellation)
    {
        int step = 2 * Math.Max(1, (int)Math.Round((double)clusters / Points));
        int drawn = shown.Power.Performance.Replicates + shown.Power.Performance.Failed;
        options = options with { Replicates = Math.Min(options.Replicates, drawn) };
        (int, ImmutableArray<PowerEstimate>)[] PowerAt(int count) => shown.Scenario.WithClusters(count)
            .Bind(scenario => scenario.Power(options, cancellation))
            .Match<(int, ImmutableArray<PowerEstimate>)[]>(power => [(count, power)], _ => []);
        IEnumerable<int> counts = Enumerable.Range(1, Points).Select(k => k * step).Where(count => count >= 6);
        return [.. counts.SelectMany(PowerAt)];
    }
}
