using System.Text.Json.Nodes;

namespace Crt.Output;

/// <summary>All that decides a run's results. Shards belong together exactly if their descriptions are equal.</summary>
internal static class RunDescription
{
    public static JsonObject Of(IReadOnlyList<Cell<SimulationRun>> cells, string version)
    {
        SimulationOptions options = cells[0].Value.Options;
        return new JsonObject
        {
            ["version"] = version,
            ["backend"] = options.Analysis.Backend.Name,
            ["seed"] = options.Seed,
            ["replicates"] = options.Replicates,
            ["draw"] = Names.Of(options.Draw.Value),
            ["estimators"] = JsonOutput.List(options.Analysis.Estimators.Select(estimator => Names.Of(estimator))),
            ["cells"] = new JsonArray([.. cells.Select(Describe)]),
        };
    }

    /// <summary>A stored description, with what release 0.1.0 left unsaid: it always drew rows.</summary>
    public static JsonObject Completed(JsonObject stored)
    {
        stored["draw"] ??= Names.Of(DrawMethod.Rows);
        return stored;
    }

    /// <summary>The runs again, scored against the truth that the shards used.</summary>
    public static Cell<SimulationRun>[] Read(JsonNode run) =>
        [.. run["cells"]!.AsArray().Select(cell => ReadCell(run, cell!))];

    /// <summary>The first thing that differs, in words, or null if nothing does.</summary>
    public static string? Difference(JsonNode a, JsonNode b) =>
        a.AsObject()
            .Where(field => !JsonNode.DeepEquals(field.Value, b[field.Key]))
            .Select(field => field.Key switch
            {
                "cells" => "scenario, grid or options",
                "draw" => $"way of drawing ({Flags.Draw.Name})",
                _ => field.Key,
            })
            .FirstOrDefault();

    private static JsonObject Describe(Cell<SimulationRun> cell) => new()
    {
        ["settings"] = new JsonObject(
            cell.Settings.Select(parameter => KeyValuePair.Create(parameter.Name, (JsonNode?)parameter.Value))),
        ["scenario"] = ScenarioFile.Write(cell.Value.Scenario.Definition),
        ["options"] = JsonOutput.Of(Methods.Fields(cell.Value.Options.Analysis)),
        ["stratified"] = cell.Value.Options.Stratified,
        ["truth"] = Each(cell.Value, truth => truth.Value),
        ["truthMcse"] = Each(cell.Value, truth => truth.Mcse),
    };

    /// <summary>One number where the estimators share their true value, and a list where each has its own.</summary>
    private static JsonNode Each(SimulationRun run, Func<Measure, double> part) => run.Options.Analysis.IsOnLinkScale
        ? new JsonArray([.. run.Truths.Select(truth => (JsonNode)part(truth))])
        : part(run.Truths[0]);

    private static Cell<SimulationRun> ReadCell(JsonNode run, JsonNode cell)
    {
        AnalysisOptions analysis = ReadAnalysis(run, cell["options"]!);
        var options = new SimulationOptions
        {
            Seed = (long)run["seed"]!,
            Replicates = (int)run["replicates"]!,
            Draw = Choice<DrawMethod>(run["draw"]),
            Stratified = (bool)cell["stratified"]!,
            Analysis = analysis,
        };
        ImmutableArray<Parameter> settings =
            [.. cell["settings"]!.AsObject().Select(setting => new Parameter(setting.Key, (double)setting.Value!))];
        Scenario scenario = ScenarioFile.Parse((string)cell["scenario"]!, "its scenario").OrThrow();
        return new Cell<SimulationRun>(settings, new SimulationRun(scenario, options, Truths(cell, analysis)));
    }

    private static AnalysisOptions ReadAnalysis(JsonNode run, JsonNode fields) => new()
    {
        Estimators = [.. run["estimators"]!.AsArray().Select(Choice<Estimator>)],
        Family = fields["family"] is { } family ? Choice<Family>(family) : Family.Gaussian,
        Quadrature = checked((int?)(long?)fields["quadrature"] ?? 1),
        Variance = Choice<Variance>(fields["variance"]),
        Centering = Choice<Centering>(fields["centering"]),
        Reml = (bool)fields["reml"]!,
        Pi = Optional(fields["pi"]),
        DegreesOfFreedom = Optional(fields["df"]),
        Alternative = fields["alternative"] is { } side ? Choice<Alternative>(side) : Alternative.TwoSided,
        Margin = Optional(fields["margin"]),
        Interval = Choice<IntervalKind>(fields["interval"]),
        Level = (double)fields["level"]!,
        MissingOutcomes = fields["missingOutcomes"] is { } gaps ? Choice<MissingOutcomes>(gaps) : MissingOutcomes.Drop,
        Estimand = Choice<Estimand>(fields["estimand"]),
        Scale = Choice<EffectScale>(fields["scale"]),
        Permutations = checked((int)(long)fields["permutations"]!),
    };

    private static Measure[] Truths(JsonNode cell, AnalysisOptions analysis)
    {
        JsonNode truth = cell["truth"]!, mcse = cell["truthMcse"]!;
        return analysis.IsOnLinkScale
            ? [.. analysis.Estimators.Select((_, e) => new Measure((double)truth[e]!, (double)mcse[e]!))]
            : [new Measure((double)truth, (double)mcse)];
    }

    private static Maybe<double> Optional(JsonNode? number) => number is null ? default(Maybe<double>) : (double)number;

    private static T Choice<T>(JsonNode? name) where T : struct, Enum => Names.Parse<T>((string)name!).OrThrow();
}
