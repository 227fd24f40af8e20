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

    public string Words => Unknown == Unknown.Clusters ? "number of clusters" : PowerNotes.Spaced(Field);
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
        IReadOnlyList<PowerCell> cells, SimulationOptions options, PowerGoal? goal, IEnumerable<Note> leadingNotes,
        Field[] run)
    {
        PowerRow[] rows = PowerRow.Of(cells, goal, options.Analysis);
        Scenario scenario = cells.SelectMany(cell => cell.Solutions).First().Scenario;
        string[] leaders =
        [
            .. cells
                .Where(cell => cell.Solutions.Length > 1)
                .SelectMany(cell => Leader(cell.Solutions, goal, options.Analysis))
                .Distinct(),
        ];
        List<Note> notes = [.. leadingNotes, .. new PowerNotes(cells, goal, options.Analysis).Write()];
        if (leaders.Length > 0 && scenario.Source is PilotClusters)
        {
            notes.Add(NoteOn.BestEstimator(leaders, goal?.Words));
        }

        DrawMethod[] draws =
            [.. cells.SelectMany(cell => cell.Solutions).Select(solution => solution.Power.Draw).Distinct()];
        Field<PowerRow>[] design = rows[0].DesignFields();
        Rows results = Rows.Of(rows, rows[0].Fields(options.Analysis));
        Field[] fields =
        [
            new("scenario", scenario.Name),
            new("clusters", design[0].Common(rows)),
            new("effect", design[2].Common(rows)),
            new("seed", options.Seed),
            new("replicates", options.Replicates),
            new("draw", draws is [DrawMethod common] ? Names.Of(common) : null),
            new("solve", goal is null ? null : Names.Of(goal.Unknown)),
            new("target", goal?.Target),
            new("mostPrecise", goal is null && leaders is [string only] ? only : null),
            Field.Group("options", Methods.Fields(options.Analysis with { Pi = default })),
            .. Presentation.NoteFields(notes),
            new("results", results, Layout.List),
            Field.Group("run", run),
        ];
        string effect = Methods.TrueEffect(options.Analysis.Scale);
        string split = design[0].Common(rows) == default ? "" : CommonSplit(rows, scenario);
        Field<PowerRow>[] given = Array.FindAll(design, field => field.Name != goal?.Field);
        IEnumerable<string> fixedValues =
            from field in given
            let value = field.Common(rows).Content
            where value is not null
            select field.Name == "clusters"
                ? Invariant($"{value:N0} clusters in total{split}")
                : Invariant($"{(field.Name == "effect" ? effect : PowerNotes.Spaced(field.Name))} {value:G5}");
        string[] heading =
        [
            $"{Asked(goal, effect)}, {scenario.Name}: {string.Join(", ", fixedValues)}".TrimEnd(':', ' '),
            Invariant($"{Names.Count(options.Replicates, "replicate")}, seed {options.Seed}, ")
                + (draws is [DrawMethod.Summaries] ? "drawn as summaries, " : "")
                + Methods.Line(options.Analysis, options.Stratified)
                + (options.Analysis.Permutations > 0 ? ", permutation test" : ""),
            .. Hypothesis.Lines(options.Analysis),
        ];
        bool showSplit = split.Length == 0 || goal?.Unknown == Unknown.Clusters;
        Table[] tables = Tabulate(rows, given, options.Analysis, effect, showSplit);
        return new Presentation(fields, results, heading, tables, notes);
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
    private static string CommonSplit(PowerRow[] rows, Scenario scenario) =>
        rows.Where(row => row.Solution is not null).DistinctBy(row => row.Treated).ToArray() is [{ Treated: { } } only]
            ? $" ({(IsExact(scenario) ? "" : "on average ")}"
                + Invariant($"{only.Treated:#,0.#} treated, {only.Control:#,0.#} control)")
            : "";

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
            .Select(solution => solution.Power.Name);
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
    private static Table[] Tabulate(
        PowerRow[] rows, Field<PowerRow>[] given, AnalysisOptions options, string effect, bool showSplit)
    {
        PowerGoal? goal = rows[0].Goal;
        double? scale = rows.Min(row => row.EmpiricalSe);
        (string, Func<PowerRow, string>) Label(Field<PowerRow> field) => field.Name switch
        {
            "clusters" => ("clusters\nin total", row => $"{field.Of(row)}"),

            // One that follows from a ratio has all its digits.
            "effect" => (effect, row => Invariant($"{field.Of(row).Content:G5}")),
            _ => (PowerNotes.Spaced(SimulationPresentation.HeaderOf(field.Name)), row => $"{field.Of(row)}"),
        };
        (string, Func<PowerRow, string>)[] labels =
            [.. given.Where(field => field.Varies(rows)).Select(Label), ("Estimator", row => row.Estimator)];
        string solved = goal?.Unknown switch
        {
            Unknown.Clusters => "Clusters\nin total",
            Unknown.ClusterSize => "Cluster\nsize",
            _ => Methods.Capitalized(effect),
        };
        (string, Func<PowerRow, string>)[] Columns(bool ratio, Func<PowerRow, bool> counting) =>
        [
            .. labels,
            (solved, row => goal is null ? "" : row.Reached ? $"{row.Solved}" : "none"),
            ("Treated\n+ control", row =>
                showSplit && row.Treated is not null ? Invariant($"{row.Treated:0.#} + {row.Control:0.#}") : ""),
            ("Clusters it\nmay take", row =>
                row.ClustersRange is (var low, var high) ? Invariant($"{low} to {high}") : ""),
            ("True\nratio", row => ratio ? Fixed(row.Performance?.Effect.Value, 3) : ""),
            ("Power", row => row.Solution is null ? "none" : Percent(row.Power?.Value)),
            ("Monte Carlo\ninterval", row => Range(row.Power?.Interval, end => Percent(end))),
            ("Counting\nfailures", row => counting(row) ? Percent(row.PowerCountingFailures) : ""),
            ("Type I\nerror", row => Percent(row.TypeOneError?.Value)),
        ];
        bool failsOften = rows.Any(row => PowerNotes.FailsOften(row.Performance));
        Table own = Table.Of("", rows, labels.Length,
        [
            .. Columns(options.IsOnLinkScale, _ => failsOften),
            ("Formula\npower", row => Percent(row.Found?.FormulaPower.OrNull())),
            ("SE", row => Like(row.EmpiricalSe, scale)),
            ("Rel.\neff.", row => Fixed(row.Efficiency?.Map(known => known.Value).OrNull(), 2)),
            ("Failed", row => SimulationPresentation.Failed(row.Performance)),
        ]);
        Table second = Table.Of(
            "With the recommended variance, cr2",
            rows.Select(row => row.Recommended).OfType<PowerRow>(),
            labels.Length,
            Columns(ratio: false, row => row.Performance!.Failed > 0));
        return [own, second];
    }
}
