using System.Text.Json.Nodes;

namespace Crt.Output;

/// <summary>All that decides a run's results. Shards belong together exactly if their descriptions are equal.</summary>
internal static class RunDescription
{
    public static JsonObject Of(IReadOnlyList<Cell<SimulationRun>> cells, string version) => new()
    {
        ["version"] = version,
        ["backend"] = cells[0].Value.Options.Analysis.Backend.Name,
        ["seed"] = cells[0].Value.Options.Seed,
        ["replicates"] = cells[0].Value.Options.Replicates,
        ["draw"] = Names.Of(cells[0].Value.Options.Draw.Value),
        ["estimators"] = Methods.List(cells[0].Value.Options.Analysis.Estimators.Select(estimator => Names.Of(estimator))),
        ["cells"] = new JsonArray([.. cells.Select(cell => new JsonObject
        {
            ["settings"] = new JsonObject(cell.Settings.Select(parameter => KeyValuePair.Create(parameter.Name, (JsonNode?)parameter.Value))),
            ["scenario"] = ScenarioFile.Write(cell.Value.Scenario.Definition),
            ["options"] = Methods.Fields(cell.Value.Options.Analysis),
            ["stratified"] = cell.Value.Options.Stratified,
            ["truth"] = Each(cell.Value, truth => truth.Value),
            ["truthMcse"] = Each(cell.Value, truth => truth.Mcse),
        })]),
    };

    /// <summary>A stored description, with what release 0.1.0 left unsaid: it always drew rows.</summary>
    public static JsonObject Completed(JsonObject stored)
    {
        stored["draw"] ??= Names.Of(DrawMethod.Rows);
        return stored;
    }

    /// <summary>The runs again, scored against the truth that the shards used.</summary>
    public static Cell<SimulationRun>[] Read(JsonNode run) =>
        [
            .. run["cells"]!
                .AsArray()
                .Select(cell =>
                {
                    JsonNode fields = cell!["options"]!;
                    var analysis = new AnalysisOptions
                    {
                        Estimators = [.. run["estimators"]!.AsArray().Select(Choice<Estimator>)],
                        Family = fields["family"] is { } family ? Choice<Family>(family) : Family.Gaussian,
                        Quadrature = (int?)fields["quadrature"] ?? 1,
                        Variance = Choice<Variance>(fields["variance"]),
                        Centering = Choice<Centering>(fields["centering"]),
                        Reml = (bool)fields["reml"]!,
                        Pi = Optional(fields["pi"]),
                        DegreesOfFreedom = Optional(fields["df"]),
                        Alternative = fields["alternative"] is { } side ? Choice<Alternative>(side) : Alternative.TwoSided,
                        Margin = Optional(fields["margin"]),
                        Interval = Choice<IntervalKind>(fields["interval"]),
                        Level = (double)fields["level"]!,
                        Estimand = Choice<Estimand>(fields["estimand"]),
                        Scale = Choice<EffectScale>(fields["scale"]),
                        Permutations = (int)fields["permutations"]!,
                    };
                    var options = new SimulationOptions
                    {
                        Seed = (long)run["seed"]!,
                        Replicates = (int)run["replicates"]!,
                        Draw = Choice<DrawMethod>(run["draw"]),
                        Stratified = (bool)cell["stratified"]!,
                        Analysis = analysis,
                    };
                    return new Cell<SimulationRun>(
                        [.. cell["settings"]!.AsObject().Select(setting => new Parameter(setting.Key, (double)setting.Value!))],
                        new SimulationRun(
                            ScenarioFile.Parse((string)cell["scenario"]!, "its scenario").OrThrow(),
                            options,
                            Truths(cell, analysis)));
                }),
        ];

    /// <summary>The first thing that differs, in words, or null if nothing does.</summary>
    public static string? Difference(JsonNode a, JsonNode b) =>
        a.AsObject()
            .Where(field => !JsonNode.DeepEquals(field.Value, b[field.Key]))
            .Select(field => field.Key switch
            {
                "cells" => "scenario, grid or options",
                "draw" => "way of drawing (--draw)",
                _ => field.Key,
            })
            .FirstOrDefault();

    /// <summary>One number where the estimators share their true value, and a list where each has its own.</summary>
    private static JsonNode Each(SimulationRun run, Func<Measure, double> part) =>
        run.Options.Analysis.IsOnLinkScale ? new JsonArray([.. run.Truths.Select(truth => (JsonNode)part(truth))]) : part(run.Truths[0]);

    private static Measure[] Truths(JsonNode cell, AnalysisOptions analysis) =>
        analysis.IsOnLinkScale
            ? [.. analysis.Estimators.Select((_, e) => new Measure((double)cell["truth"]![e]!, (double)cell["truthMcse"]![e]!))]
            : [new Measure((double)cell["truth"]!, (double)cell["truthMcse"]!)];

    private static Maybe<double> Optional(JsonNode? number) => number is null ? default(Maybe<double>) : (double)number;

    private static T Choice<T>(JsonNode? name) where T : struct, Enum => Names.Parse<T>((string)name!).OrThrow();
}
