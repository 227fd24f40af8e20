using System.Text.Json.Nodes;
using static Crt.Output.Numbers;

namespace Crt.Output;

/// <summary>What a power search was asked.</summary>
internal sealed record PowerGoal(Unknown Unknown, double Target)
{
    public string Field => Unknown switch
    {
        Unknown.Clusters => "clusters",
        Unknown.ClusterSize => "clusterSize",
        _ => "effect",
    };

    public string Words => Unknown switch
    {
        Unknown.Clusters => "number of clusters",
        Unknown.ClusterSize => "cluster size",
        _ => "effect",
    };
}

/// <summary>One design of a grid, with each estimator's solution or the reason why there is none.</summary>
/// <param name="Settings">The values that were set for it, but for the clusters and what is solved for.</param>
/// <param name="Clusters">Its clusters, if they were set.</param>
/// <param name="Answer">Without a goal, each solution is the design that was given.</param>
internal sealed record PowerCell(
    ImmutableArray<Parameter> Settings, int? Clusters, Result<ImmutableArray<Solution>> Answer)
{
    public ImmutableArray<Solution> Solutions => Answer.Match(found => found, _ => []);

    public Problem? Problem => Answer.Match<Problem?>(_ => null, problem => problem);
}

/// <summary>The results of <c>crt power</c>, of which at least one design has an answer.</summary>
internal static class PowerPresentation
{
    public static Presentation Of(
        IReadOnlyList<PowerCell> cells, SimulationOptions options, PowerGoal? goal, IEnumerable<string> leadingNotes,
        JsonObject run)
    {
        JsonObject[] rows = PowerRows.Of(cells, goal, options.Analysis);
        Scenario scenario = cells.SelectMany(cell => cell.Solutions).First().Scenario;
        string[] leaders =
        [
            .. cells
                .Where(cell => cell.Solutions.Length > 1)
                .SelectMany(cell => Leader(cell.Solutions, goal, options.Analysis))
                .Distinct(),
        ];
        List<string> notes = [.. leadingNotes, .. new PowerNotes(cells, goal, options.Analysis).Write()];
        if (leaders.Length > 0 && scenario.Source is PilotClusters)
        {
            notes.Add(LeaderNote(leaders, goal));
        }

        DrawMethod[] draws =
            [.. cells.SelectMany(cell => cell.Solutions).Select(solution => solution.Power.Draw).Distinct()];
        var document = new JsonObject
        {
            ["scenario"] = scenario.Name,
            ["clusters"] = SimulationPresentation.Common(rows, "clusters"),
            ["effect"] = SimulationPresentation.Common(rows, "effect"),
            ["seed"] = options.Seed,
            ["replicates"] = options.Replicates,
            ["draw"] = draws is [DrawMethod common] ? Names.Of(common) : null,
            ["solve"] = goal is null ? null : Names.Of(goal.Unknown),
            ["target"] = goal?.Target,
            ["mostPrecise"] = goal is null && leaders is [string only] ? only : null,
            ["options"] = Methods.Fields(options.Analysis with { Pi = default }),
            ["notes"] = Methods.List(notes),
            ["results"] = new JsonArray(rows),
            ["run"] = run,
        };
        string[] fields = ["clusters", "clusterSize", "effect", .. cells[0].Settings.Select(PowerRows.ColumnOf)];
        string effect =
            options.Analysis.Scale == EffectScale.Difference ? "effect" : Methods.Effect(options.Analysis.Scale);
        string split = CommonSplit(rows, scenario);
        IEnumerable<string> fixedValues = fields
            .Distinct()
            .Where(field => field != goal?.Field && SimulationPresentation.Common(rows, field) is not null)
            .Select(field => field == "clusters"
                ? Invariant($"{rows[0].Get(field):N0} clusters in total{split}")
                : Invariant($"{(field == "effect" ? effect : PowerNotes.Spaced(field))} {rows[0].Get(field):G5}"));
        string[] heading =
        [
            $"{Asked(goal, effect)}, {scenario.Name}: {string.Join(", ", fixedValues)}".TrimEnd(':', ' '),
            Invariant($"{Names.Count(options.Replicates, "replicate")}, seed {options.Seed}, ")
                + (draws is [DrawMethod.Summaries] ? "drawn as summaries, " : "")
                + Methods.Line(options.Analysis, options.Stratified)
                + (options.Analysis.Permutations > 0 ? ", permutation test" : ""),
            .. options.Analysis.Side == 0 ? [] : new[] { Hypothesis.Line(options.Analysis) },
        ];
        bool showSplit = split.Length == 0 || goal?.Unknown == Unknown.Clusters;
        return new Presentation(document, heading, Tabulate(rows, fields, goal, effect, showSplit), notes);
    }

    private static string Asked(PowerGoal? goal, string effect)
    {
        if (goal is null)
        {
            return "Power";
        }

        string sought = goal.Unknown == Unknown.Effect && effect != "effect" ? $"effect, as the {effect}," : goal.Words;
        return $"Smallest {sought} for {Percent(goal.Target, 0)} power";
    }

    /// <summary>The clusters in each arm, for the heading; empty unless all designs have the same.</summary>
    private static string CommonSplit(JsonObject[] rows, Scenario scenario)
    {
        JsonObject[] answered = [.. rows.Where(row => row["error"] is null)];
        if (SimulationPresentation.Common(rows, "clusters") is null
            || SimulationPresentation.Common(answered, "clustersTreated") is null)
        {
            return "";
        }

        double? treated = answered[0].Get("clustersTreated"), control = answered[0].Get("clustersControl");
        string average = IsExact(scenario) ? "" : "on average ";
        return Invariant($" ({average}{treated:#,0.#} treated, {control:#,0.#} control)");
    }

    /// <summary>
    /// The estimator with the smallest SE or, under a goal, with the smallest design that reaches it, if any. Logistic
    /// and Poisson coefficients need not be of one size, so they go by their relative efficiency, or else their power.
    /// </summary>
    private static IEnumerable<string> Leader(ImmutableArray<Solution> solutions, PowerGoal? goal, AnalysisOptions options)
    {
        int side = options.Side;
        double Imprecision(PowerEstimate found) =>
            !options.IsOnLinkScale ? found.Performance.EmpiricalSe.Map(se => se.Value).Or(double.MaxValue)
            : goal is null ? -found.Performance.RelativeEfficiency.Value.Value
            : -found.Power.Map(rate => rate.Value).Or(0);
        bool comparable = goal is not null
            || !options.IsOnLinkScale
            || solutions.All(solution => solution.Power.Performance.RelativeEfficiency.HasValue);
        double Size(Solution solution) =>
            goal is null ? 0
            : goal.Unknown == Unknown.Effect && side != 0 ? side * solution.Value
            : Math.Abs(solution.Value);
        return solutions
            .Where(solution => comparable && solution.Reached)
            .OrderBy(Size)
            .ThenBy(solution => Imprecision(solution.Power))
            .Take(1)
            .Select(PowerRows.NameOf);
    }

    private static string LeaderNote(string[] leaders, PowerGoal? goal)
    {
        string hedge = leaders.Length > 1 ? ", depending on the design," : "";
        string merit = goal is null
            ? "is the most precise"
            : $"reaches the target with the smallest {goal.Words}";
        return $"For data like these, {string.Join(" or ", leaders)}{hedge} {merit}.";
    }

    /// <summary>Whether every trial treats the same number of clusters.</summary>
    private static bool IsExact(Scenario scenario)
    {
        bool Whole(int clusters) => clusters * scenario.Pi % 1 == 0;
        return scenario.TreatedClusters.Or(0.5) % 1 == 0 && scenario.Definition.Scheme switch
        {
            AssignmentScheme.Complete => true,
            AssignmentScheme.Matched => Whole(2),
            AssignmentScheme.Stratified =>
                scenario.Source is PilotClusters pilot && pilot.Sample.Strata.All(stratum => Whole(stratum.Length)),
            AssignmentScheme.Bernoulli => false,
        };
    }

    /// <summary>The answers, and under them the recommended variance's, if there are any.</summary>
    private static Table[] Tabulate(JsonObject[] rows, string[] fields, PowerGoal? goal, string effect, bool showSplit)
    {
        double? scale = rows.Min(row => row.Get("empiricalSe"));
        string Header(string field) => field switch
        {
            "clusters" => "clusters\nin total",
            "effect" => effect,
            _ => PowerNotes.Spaced(field),
        };
        (string, Func<JsonObject, string>)[] labels =
        [
            .. SimulationPresentation.Varying(rows, fields.Where(field => field != goal?.Field))
                .Select(column => (Header(column.Header), column.Header == "effect" ? ShortEffect : column.Cell)),
            ("Estimator", row => row.Text("estimator")),
        ];
        string solved = goal?.Unknown switch
        {
            Unknown.Clusters => "Clusters\nin total",
            Unknown.ClusterSize => "Cluster\nsize",
            _ => char.ToUpperInvariant(effect[0]) + effect[1..],
        };
        string Solved(JsonNode? answer) =>
            goal is null || answer is null ? "" : answer[goal.Field]?.ToString() ?? "none";
        string Split(JsonNode? answer) => showSplit && answer.Get("clustersTreated") is { } treated
            ? Invariant($"{treated:0.#} + {answer.Get("clustersControl"):0.#}")
            : "";
        bool counting = rows.Any(row => PowerNotes.FailsOften(row.Get("failed"), row.Get("replicates")));
        Table own = Table.Of("", rows, labels.Length,
        [
            .. labels,
            (solved, Solved),
            ("Treated\n+ control", Split),
            ("Clusters it\nmay take", PilotRange),
            ("True\nratio", row => Fixed(row.Get("ratio"), 3)),
            ("Power", row => row["error"] is null ? Percent(row.Get("power")) : "none"),
            ("Monte Carlo\ninterval", MonteCarloInterval),
            ("Counting\nfailures", row => counting ? Percent(row.Get("powerCountingFailures")) : ""),
            ("Type I\nerror", row => Percent(row.Get("typeOneError"))),
            ("Formula\npower", row => Percent(row.Get("formulaPower"))),
            ("SE", row => Like(row.Get("empiricalSe"), scale)),
            ("Rel.\neff.", row => Fixed(row.Get("relativeEfficiency"), 2)),
            ("Failed", row => row.Get("failed") > 0 ? row.Text("failed") : ""),
        ]);
        JsonObject[] recommended = [.. rows.Where(row => row["recommended"] is not null)];
        static Func<JsonObject, string> Second(Func<JsonNode, string> show) => row => show(row["recommended"]!);
        Table second = Table.Of("With the recommended variance, cr2", recommended, labels.Length,
        [
            .. labels,
            (solved, Second(Solved)),
            ("Treated\n+ control", Second(Split)),
            ("Clusters it\nmay take", Second(PilotRange)),
            ("Power", Second(answer => Percent(answer.Get("power")))),
            ("Monte Carlo\ninterval", Second(MonteCarloInterval)),
            ("Counting\nfailures", Second(PowerIfAnyFailed)),
            ("Type I\nerror", Second(answer => Percent(answer.Get("typeOneError")))),
        ]);
        return recommended.Length > 0 ? [own, second] : [own];
    }

    /// <summary>One that follows from a ratio has all its digits.</summary>
    private static string ShortEffect(JsonObject row) => Invariant($"{row.Get("effect"):G5}");

    private static string PowerIfAnyFailed(JsonNode answer) =>
        answer.Get("failed") > 0 ? Percent(answer.Get("powerCountingFailures")) : "";

    private static string PilotRange(JsonNode answer) =>
        answer["clustersLow"] is null ? "" : $"{answer.Text("clustersLow")} to {answer.Text("clustersHigh")}";

    private static string MonteCarloInterval(JsonNode answer) =>
        Range(Percent(answer.Get("powerLow")), Percent(answer.Get("powerHigh")));
}
