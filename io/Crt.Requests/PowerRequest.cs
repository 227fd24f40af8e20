using System.Text;

namespace Crt.Requests;

/// <summary>The power of each design in a grid, or the smallest design with enough.</summary>
internal sealed record PowerAnswer(
    PowerCell[] Cells, SimulationOptions Options, PowerGoal? Goal, Presentation Presentation);

/// <summary>Answers the options that describe designs, from numbers, a scenario or pilot data.</summary>
internal static class PowerRequest
{
    private const double UsualTarget = 0.8;

    /// <summary>The pilot's path, the scenario's name or path, or the empty text.</summary>
    public static string Input(Given given) => given.Has(Flags.Pilot) ? given.Text(Flags.Pilot) : given.Operand;

    /// <summary>The one scenario that the options build, as a file has it.</summary>
    public static string ScenarioText(Given given, InputRecord record)
    {
        List<Cell<Result<Scenario>>> cells = Cells(given, record, Goal(given), MethodRequest.Read(given), []);
        Require(
            cells.Count == 1 && !given.Has(Flags.Pilot),
            $"{Flags.PrintScenario} prints one scenario. Give one value for each option, and no pilot.");
        return ScenarioFile.Write(cells[0].Value.OrThrow().Definition);
    }

    public static PowerAnswer Answer(Given given, InputRecord record, Backend backend, Runner runner)
    {
        PowerGoal? goal = Goal(given);
        List<Note> notes = [];
        AnalysisOptions analysis = MethodRequest.Read(given) with { Backend = backend };
        List<Cell<Result<Scenario>>> cells = Cells(given, record, goal, analysis, notes);
        Scenario[] possible = Possible([.. cells.Select(cell => cell.Value)]);
        if (record.Path.Length == 0)
        {
            record.Hash?.AppendData(Encoding.UTF8.GetBytes(ScenarioFile.Write(possible[0].Definition)));
        }

        IEnumerable<Estimator> suitable = possible.SelectMany(scenario => scenario.Definition.Estimators).Distinct();
        SimulationOptions options = SimulateRequest.Read(given, possible[0], least: 2);
        options = options with
        {
            Stratified = options.Stratified || possible[0].Definition.AnalysisStrata.Length > 0,
            Analysis = analysis.Checked([.. suitable]),
        };
        (PowerCell[] results, double seconds) = runner.Run(
            goal is null ? "Simulating" : "Searching",
            cells.Count > 1 ? cells.Count : 0,
            bar => cells.Select(cell =>
            {
                PowerCell answer = Answered(cell, options, goal, runner.Cancellation);
                bar.NextPart()(1);
                return answer;
            }).ToArray());

        // Each design is drawn with and without its effect, and both again for the recommended variance.
        int runs = Possible([.. results.Select(cell => cell.Answer)])
            .Sum(found => found.Any(one => one.Power.Recommended.HasValue) ? 4 : 2);
        double drawn = goal is null ? (double)runs * options.Replicates : double.NaN;
        Presentation presentation =
            PowerPresentation.Of(results, options, goal, notes, Methods.Run(backend, seconds, drawn));
        return new PowerAnswer(results, options, goal, presentation);
    }

    private static Result<ImmutableArray<Solution>> Solutions(
        Scenario scenario, SimulationOptions options, PowerGoal? goal, CancellationToken cancellation)
    {
        ImmutableArray<Solution> AsGiven(ImmutableArray<PowerEstimate> found) =>
            [.. found.Select(power => new Solution(true, scenario.Clusters, scenario, power))];
        return goal is null
            ? scenario.Power(options, cancellation).Map(AsGiven)
            : scenario.Solve(goal.Unknown, goal.Target, options, cancellation);
    }

    private static string? SolvedAxis(PowerGoal? goal) =>
        goal?.Unknown == Unknown.Clusters ? ScenarioRequest.ClustersAxis : goal?.Field;

    private static PowerCell Answered(
        Cell<Result<Scenario>> cell, SimulationOptions options, PowerGoal? goal, CancellationToken cancellation)
    {
        ImmutableArray<Parameter> settings = cell.Settings.RemoveAll(setting => setting.Name == SolvedAxis(goal));
        return new PowerCell(
            ScenarioRequest.WithoutClusters(settings),
            (int?)settings.FirstOrDefault(setting => setting.Name == ScenarioRequest.ClustersAxis)?.Value,
            cell.Value.Bind(scenario => Solutions(scenario, options, goal, cancellation)));
    }

    /// <summary>
    /// The values that there are. A grid goes on without its impossible designs, unless it has no other.
    /// </summary>
    private static T[] Possible<T>(Result<T>[] results) => results.Any(result => result.IsSuccess)
        ? [.. results.OfType<Success<T>>().Select(found => found.Value)]
        : [results[0].OrThrow()];

    private static void CheckAxes(List<Axis> axes, List<Axis> numbers, PowerGoal? goal)
    {
        bool IsSolvedFor(Axis axis) => DesignRequest.AxisOf(axis.Name) == SolvedAxis(goal);
        Require(
            axes.Concat(numbers).Where(IsSolvedFor).All(axis => axis.Values.Length == 1),
            $"The {goal?.Words} is solved for, so it takes no list.");
        bool hasEffect = goal?.Unknown == Unknown.Effect || axes.Exists(axis => axis.Name == Scenario.EffectParameter);
        Require(
            !(hasEffect && numbers.Exists(DesignRequest.IsRatio)),
            $"A ratio states the effect, so it goes with neither {Flags.Solve.With("effect")} "
                + $"nor {Flags.Set.With("effect")}. Leave one out.");
        Axis? twice = axes.Find(set => numbers.Exists(axis => axis.Name == DesignRequest.AxisOf(set.Name)));
        Require(twice is null, $"'{twice?.Name}' is given both by {Flags.Set} and by its own option. Give it once.");
    }

    private static PowerGoal? Goal(Given given) => given.Has(Flags.Solve)
        ? new PowerGoal(given.Choice<Unknown>(Flags.Solve), given.Number(Flags.Target).Or(UsualTarget))
        : null;

    /// <summary>Every combination's scenario, from whichever of the three sources was given.</summary>
    private static List<Cell<Result<Scenario>>> Cells(
        Given given, InputRecord record, PowerGoal? goal, AnalysisOptions analysis, List<Note> notes)
    {
        (List<Axis> axes, List<Axis> numbers) = (ScenarioRequest.Axes(given), DesignRequest.Axes(given));
        CheckAxes(axes, numbers, goal);
        DesignRequest.CheckMargin(given, analysis);
        Func<ImmutableArray<Parameter>, Scenario> build;
        if (given.Operand.Length > 0)
        {
            Func<ImmutableArray<Parameter>, Scenario> read = ScenarioRequest.Reader(given, record);
            build = settings => DesignRequest.Apply(read(settings[..axes.Count]), settings[axes.Count..], analysis);
        }
        else if (given.Has(Flags.Pilot))
        {
            Trial trial = Trial.Create(record.Load(ColumnRequest.Read(given), "").Whole()).OrThrow();
            notes.AddRange(trial.NoteDetails);
            Scenario resampled = Scenario.FromPilot(trial, 0).OrThrow();
            build = settings => DesignRequest.Apply(resampled, settings, analysis);
        }
        else
        {
            build = settings => DesignRequest.Build(settings, goal?.Unknown, analysis);
            bool unadjusted = !analysis.Estimators.IsEmpty && !analysis.Estimators.Any(each => each.IsAdjusted);
            if (unadjusted && (given.Has(Flags.R2Individual) || given.Has(Flags.R2Cluster)))
            {
                notes.Add(NoteOn.IdleR2());
            }
        }

        return ScenarioRequest.Combinations([.. axes, .. numbers]).ConvertAll(settings =>
            new Cell<Result<Scenario>>(settings, Result<Scenario>.Catching(() => build(settings))));
    }
}
