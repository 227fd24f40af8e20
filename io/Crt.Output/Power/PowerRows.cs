using System.Text.Json.Nodes;
using static Crt.Output.Numbers;

namespace Crt.Output;

/// <summary>The rows of <c>crt power</c>'s document: one for each design and estimator.</summary>
internal static class PowerRows
{
    /// <summary>The fields that power has beyond a simulation's.</summary>
    private static readonly string[] Taken =
    [
        "error", "reached", "largestTried", "calibration", "recommended", "formulaPower", "failedUnderNull",
        "typeOneError", "typeOneErrorLow", "typeOneErrorHigh", "powerLow", "powerHigh", "powerCountingFailures",
        "clustersTreated", "clustersControl", "clustersLow", "clustersHigh",
    ];

    public static JsonObject[] Of(IReadOnlyList<PowerCell> cells, PowerGoal? goal, AnalysisOptions options)
    {
        JsonObject[]? Answered(PowerCell cell) => cell.Answer.Match<JsonObject[]?>(
            found => [.. found.Select(solution => Row(cell, solution, goal, options))],
            _ => null);
        JsonObject[]?[] answered = [.. cells.Select(Answered)];
        JsonObject[] all = [.. answered.SelectMany(rows => rows ?? [])];
        JsonObject[] pattern = answered.First(rows => rows is not null)!;
        IEnumerable<JsonObject> Unanswered(PowerCell cell) => pattern.Select(row => Refused(cell, row, all, goal));
        return [.. cells.Zip(answered).SelectMany(pair => pair.Second ?? Unanswered(pair.First))];
    }

    public static string ColumnOf(Parameter parameter) =>
        parameter.Name == "effect" ? "effect"
        : Taken.Contains(parameter.Name) ? $"set.{parameter.Name}"
        : SimulationPresentation.ColumnOf(parameter);

    public static string NameOf(Solution solution) => solution.Power.Name;

    private static JsonObject Row(PowerCell cell, Solution solution, PowerGoal? goal, AnalysisOptions options)
    {
        (PowerEstimate found, Performance performance) = (solution.Power, solution.Power.Performance);
        double? effect =
            options.IsOnLinkScale ? solution.Scenario.ValueOf(Scenario.EffectParameter).OrNull() : found.Effect;
        var row = new JsonObject
        {
            ["estimator"] = NameOf(solution),
            ["clusters"] = solution.Scenario.Clusters,
            ["clusterSize"] = Json(solution.Scenario.ValueOf(Scenario.SizeParameter).OrNull()),
            ["effect"] = Json(effect),
        };
        SimulationPresentation.AddRatio(row, performance, options);
        AddSettings(row, cell);
        AddSolved(row, solution, goal);
        var mcse = new JsonObject();
        AddRate(row, mcse, "power", found.Power);
        AddRate(row, mcse, "typeOneError", found.TypeOneError);
        row["formulaPower"] = Json(found.FormulaPower.OrNull());
        foreach (string name in new[] { "empiricalSe", "relativeEfficiency" })
        {
            // Estimators that were solved for have designs of their own, at which they cannot be compared.
            Maybe<Measure> measure = goal is not null && name == "relativeEfficiency"
                ? default
                : SimulationPresentation.Measures[name](performance);
            row[name] = Json(measure.Map(known => known.Value).OrNull());
            mcse[name] = Json(measure.Map(known => known.Mcse).OrNull());
        }

        row["replicates"] = performance.Replicates;
        row["failed"] = performance.Failed;
        row["failedUnderNull"] = found.FailedUnderNull;
        row["mcse"] = mcse;
        AddVerdicts(row, solution, goal);
        row["recommended"] = RecommendedOf(solution) is { } recommended ? Recommended(recommended, goal) : null;
        row["error"] = null;
        return row;
    }

    /// <summary>A search's own second answer, or the same design's second power.</summary>
    public static Solution? RecommendedOf(Solution solution) =>
        solution.Recommended.OrNull()
        ?? solution.Power.Recommended.Map(power => solution with { Power = power }).OrNull();

    private static JsonObject Recommended(Solution solution, PowerGoal? goal)
    {
        var row = new JsonObject { ["variance"] = Names.Of(Variance.Cr2) };
        AddSolved(row, solution, goal);
        AddRate(row, [], "power", solution.Power.Power);
        AddRate(row, [], "typeOneError", solution.Power.TypeOneError);
        row["failed"] = solution.Power.Performance.Failed;
        AddVerdicts(row, solution, goal);
        return row;
    }

    /// <summary>The fields of any other row, empty but for those that say which design it is.</summary>
    private static JsonObject Refused(PowerCell cell, JsonObject pattern, JsonObject[] answered, PowerGoal? goal)
    {
        var row = new JsonObject(pattern.Select(field => KeyValuePair.Create(field.Key, (JsonNode?)null)))
        {
            ["estimator"] = pattern.Text("estimator"),
        };
        foreach (string field in new[] { "clusters", "clusterSize", "effect" })
        {
            row[field] = SimulationPresentation.Common(answered, field);
        }

        row["clusters"] = cell.Clusters ?? row["clusters"]?.DeepClone();
        AddSettings(row, cell);
        if (goal is not null)
        {
            (row[goal.Field], row["reached"]) = (null, false);
        }

        row["error"] = cell.Problem!.Message;
        return row;
    }

    private static void AddSettings(JsonObject row, PowerCell cell)
    {
        foreach (Parameter parameter in cell.Settings)
        {
            row[ColumnOf(parameter)] = parameter.Value;
        }
    }

    private static void AddSolved(JsonObject row, Solution solution, PowerGoal? goal)
    {
        if (goal is not null)
        {
            row[goal.Field] = !solution.Reached ? null
                : goal.Unknown == Unknown.Clusters ? (JsonNode)solution.Scenario.Clusters
                : solution.Value;
            row["reached"] = solution.Reached;
            row["largestTried"] = solution.Reached ? null : solution.Value;
        }
    }

    private static void AddRate(JsonObject row, JsonObject mcse, string name, Maybe<Rate> found)
    {
        Rate? rate = found.OrNull();
        (row[name], mcse[name]) = (Json(rate?.Value), Json(rate?.Mcse));
        (row[name + "Low"], row[name + "High"]) = (Json(rate?.Interval.Low), Json(rate?.Interval.High));
    }

    private static void AddVerdicts(JsonObject row, Solution solution, PowerGoal? goal)
    {
        PowerEstimate found = solution.Power;
        double? treated =
            solution.Reached || goal?.Unknown != Unknown.Clusters ? solution.Scenario.TreatedClusters.OrNull() : null;
        Maybe<Interval> range = solution.Reached ? found.ClustersRange : default;
        row["powerCountingFailures"] = Json(found.PowerCountingFailures.OrNull()?.Value);
        row["calibration"] = found.Calibration.Map(verdict => Names.Of(verdict)).OrNull();
        (row["clustersTreated"], row["clustersControl"]) = (Json(treated), Json(solution.Scenario.Clusters - treated));
        row["clustersLow"] = Json(range.Map(ends => ends.Low).OrNull());
        row["clustersHigh"] = Json(range.Map(ends => ends.High).OrNull());
    }
}
