using System.Text.Json.Nodes;
using static Crt.IO.Numbers;

namespace Crt.IO;

/// <summary>What a power search was asked.</summary>
internal sealed record PowerGoal(Unknown Unknown, double Target)
{
    public string Field => Unknown switch { Unknown.Clusters => "clusters", Unknown.ClusterSize => "clusterSize", _ => "effect" };

    public string Words => Unknown switch { Unknown.Clusters => "number of clusters", Unknown.ClusterSize => "cluster size", _ => "effect" };
}

/// <summary>The results of <c>crt power</c>. Without a goal, each solution is the design that was given.</summary>
internal static class PowerPresentation
{
    public static Presentation Of(
        IReadOnlyList<Cell<ImmutableArray<Solution>>> cells,
        SimulationOptions options,
        PowerGoal? goal,
        IEnumerable<string> leadingNotes,
        JsonObject run)
    {
        JsonObject[] rows = [.. cells.SelectMany(cell => cell.Value.Select(solution => Row(cell.Settings, solution, goal)))];
        Solution[] all = [.. cells.SelectMany(cell => cell.Value)];
        Scenario scenario = all[0].Scenario;
        string[] leaders = [.. cells.Where(cell => cell.Value.Length > 1).SelectMany(cell => Leader(cell.Value, goal)).Distinct()];
        List<string> notes = [.. leadingNotes, .. Notes(all, goal, options.Analysis)];
        if (leaders.Length > 0 && scenario.Source is PilotClusters)
        {
            notes.Add(LeaderNote(leaders, goal));
        }

        var document = new JsonObject
        {
            ["scenario"] = scenario.Name,
            ["clusters"] = SimulationPresentation.Common(rows, "clusters"),
            ["effect"] = SimulationPresentation.Common(rows, "effect"),
            ["seed"] = options.Seed,
            ["replicates"] = options.Replicates,
            ["solve"] = goal is null ? null : Names.Of(goal.Unknown),
            ["target"] = goal?.Target,
            ["mostPrecise"] = goal is null && leaders is [string only] ? only : null,
            ["options"] = Methods.Fields(options.Analysis with { Pi = default }),
            ["notes"] = Methods.List(notes),
            ["results"] = new JsonArray(rows),
            ["run"] = run,
        };
        string[] fields = ["clusters", "clusterSize", "effect", .. cells[0].Settings.Select(ColumnOf)];
        string fixedValues = string.Concat(
            fields
                .Distinct()
                .Where(field => field != goal?.Field && SimulationPresentation.Common(rows, field) is not null)
                .Select(field => Invariant($"{Spaced(field)} {rows[0].Get(field):G5}, ")));
        string[] heading =
        [
            Invariant(
                $"{(goal is null ? "Power" : $"Smallest {goal.Words} for {Percent(goal.Target, 0)} power")}, {scenario.Name}: {fixedValues[..^2]}"),
            Invariant($"{Names.Count(options.Replicates, "replicate")}, seed {options.Seed}, ")
                + Methods.Line(options.Analysis, options.Stratified)
                + (options.Analysis.Permutations > 0 ? ", permutation test" : ""),
        ];
        return new Presentation(document, heading, [Tabulate(rows, fields, goal)], notes);
    }

    /// <summary>The estimator with the smallest SE or, under a goal, with the smallest design that reaches it, if any.</summary>
    private static IEnumerable<string> Leader(ImmutableArray<Solution> solutions, PowerGoal? goal) =>
        solutions
            .Where(solution => solution.Reached)
            .OrderBy(solution => goal is null ? 0 : Math.Abs(solution.Value))
            .ThenBy(solution => solution.Power.Performance.EmpiricalSe.Map(se => se.Value).Or(double.MaxValue))
            .Take(1)
            .Select(solution => Names.Of(solution.Power.Estimator));

    private static string LeaderNote(string[] leaders, PowerGoal? goal) =>
        $"For data like these, {string.Join(" or ", leaders)}{(leaders.Length > 1 ? ", depending on the design," : "")} "
        + (goal is null ? "is the most precise: it has the smallest SE." : $"reaches the target with the smallest {goal.Words}.");

    private static string Spaced(string field) =>
        string.Concat(field.Select(letter => char.IsAsciiLetterUpper(letter) ? " " + char.ToLowerInvariant(letter) : $"{letter}"));

    private static string ColumnOf(Parameter parameter) => parameter.Name == "effect" ? "effect" : SimulationPresentation.ColumnOf(parameter);

    private static JsonObject Row(ImmutableArray<Parameter> settings, Solution solution, PowerGoal? goal)
    {
        (PowerEstimate found, Performance performance) = (solution.Power, solution.Power.Performance);
        var row = new JsonObject
        {
            ["estimator"] = Names.Of(found.Estimator),
            ["clusters"] = solution.Scenario.Clusters,
            ["clusterSize"] = Json(
                goal?.Unknown == Unknown.ClusterSize ? solution.Value : solution.Scenario.ValueOf(Scenario.SizeParameter).OrNull()),
            ["effect"] = Json(goal?.Unknown == Unknown.Effect ? solution.Value : found.Effect),
        };
        foreach (Parameter parameter in settings)
        {
            row[ColumnOf(parameter)] = parameter.Value;
        }

        if (goal is not null)
        {
            row[goal.Field] = solution.Reached ? row[goal.Field]!.DeepClone() : null;
            row["reached"] = solution.Reached;
            row["largestTried"] = solution.Reached ? null : solution.Value;
        }

        var mcse = new JsonObject();
        foreach ((string name, Rate? rate) in new[] { ("power", found.Power.OrNull()), ("typeOneError", found.TypeOneError.OrNull()) })
        {
            (row[name], row[name + "Low"], row[name + "High"], mcse[name]) = (
                Json(rate?.Value),
                Json(rate?.Interval.Low),
                Json(rate?.Interval.High),
                Json(rate?.Mcse));
        }

        row["formulaPower"] = Json(found.FormulaPower.OrNull());
        foreach (string name in new[] { "empiricalSe", "relativeEfficiency" })
        {
            // Estimators that were solved for have designs of their own, at which they cannot be compared.
            Maybe<Measure> measure = goal is not null && name == "relativeEfficiency" ? default : SimulationPresentation.Measures[name](performance);
            (row[name], mcse[name]) = (Json(measure.Map(known => known.Value).OrNull()), Json(measure.Map(known => known.Mcse).OrNull()));
        }

        (row["replicates"], row["failed"], row["failedUnderNull"], row["mcse"]) = (
            performance.Replicates,
            performance.Failed,
            found.FailedUnderNull,
            mcse);
        return row;
    }

    private static IEnumerable<string> Notes(Solution[] all, PowerGoal? goal, AnalysisOptions options)
    {
        static string Listed(IEnumerable<Solution> solutions) =>
            string.Join(", ", solutions.Select(solution => Names.Of(solution.Power.Estimator)).Distinct());
        foreach (IGrouping<double, Solution> unreached in all.Where(solution => !solution.Reached).GroupBy(solution => solution.Value))
        {
            yield return Invariant($"No {goal!.Words} up to {unreached.Key:#,0.#####} reaches {Percent(goal.Target, 0)} power ({Listed(unreached)}); the power shown is at that value, from {unreached.Min(solution => solution.Power.Performance.Replicates):N0} replicates.")
                + (goal.Unknown == Unknown.ClusterSize ? " More people per cluster do not shrink the variation between clusters: add clusters." : "");
        }

        Solution[] liberal = [.. all.Where(solution => solution.Power.TypeOneError.OrNull()?.Interval.Low > 1.1 * (1 - options.Level))];
        if (liberal.Length > 0)
        {
            yield return $"The type I error is above {Percent(1 - options.Level)} ({Listed(liberal)}), which flatters the power.{(options.Variance == Variance.Cr2 ? "" : " Try --variance cr2.")}";
        }

        if (goal is null && all.All(solution => solution.Power.Effect == 0))
        {
            yield return "The true effect is 0, so the power is only the type I error. Give one with --effect.";
        }

        foreach (string note in SimulationPresentation.FailureNotes(all.Select(solution => solution.Power.Performance)))
        {
            yield return note;
        }

        if (all.Any(solution => solution.Power.FailedUnderNull > solution.Power.Performance.Failed))
        {
            yield return Invariant($"Without an effect, up to {all.Max(solution => solution.Power.FailedUnderNull):N0} replicates could not be fitted; they do not enter the type I error.");
        }
    }

    private static Table Tabulate(JsonObject[] rows, string[] fields, PowerGoal? goal)
    {
        double? scale = rows.Min(row => row.Get("empiricalSe"));
        (string, Func<JsonObject, string>)[] labels =
        [
            .. SimulationPresentation
                .Varying(rows, fields.Where(field => field != goal?.Field))
                .Select(column => (Spaced(column.Item1), column.Item2)),
            ("Estimator", row => row.Text("estimator")),
        ];
        return Table.Of(
            "",
            rows,
            labels.Length,
            [
                .. labels,
                (
                    goal?.Unknown switch
                    {
                        Unknown.Clusters => "Clusters",
                        Unknown.ClusterSize => "Cluster\nsize",
                        _ => "Effect",
                    },
                    row => goal is null ? "" : row[goal.Field]?.ToString() ?? "none"),
                ("Power", row => Percent(row.Get("power"))),
                ("Monte Carlo\ninterval", row => Range(Percent(row.Get("powerLow")), Percent(row.Get("powerHigh")))),
                ("Type I\nerror", row => Percent(row.Get("typeOneError"))),
                ("Formula\npower", row => Percent(row.Get("formulaPower"))),
                ("SE", row => Like(row.Get("empiricalSe"), scale)),
                ("Rel.\neff.", row => Fixed(row.Get("relativeEfficiency"), 2)),
                ("Failed", row => row.Get("failed") > 0 ? row.Text("failed") : ""),
            ]);
    }
}
