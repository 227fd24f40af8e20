using System.Text;

namespace Crt.Requests;

/// <summary>The power of each design in a grid, or the smallest design with enough.</summary>
internal sealed record PowerAnswer(
    PowerCell[] Cells, SimulationOptions Options, PowerGoal? Goal, Presentation Presentation);

/// <summary>
/// The options that describe designs, from numbers, a scenario or pilot data, and what is asked of them.
/// </summary>
internal sealed class PowerRequest(Command command)
{
    private const double UsualTarget = 0.8;

    private readonly ScenarioFlags scenarios = new(command, grid: true, optional: true);
    private readonly DesignFlags design = new(command);
    private readonly Flag solve = new(command, "--solve", "clusters|cluster-size|effect",
        "Find the smallest value that reaches the target power.");
    private readonly Flag target = new(command, "--target", "P", "With --solve: the power to reach. Default: 0.8.");
    private readonly Flag replicates = SimulateRequest.ReplicatesFlag(command);
    private readonly Flag draw = SimulateRequest.DrawFlag(command, "summaries wherever they are exact");
    private readonly MethodFlags method = new(command, "those that suit the design");
    private readonly Flag pilot = new(command, "--pilot", "FILE",
        "Resample this data set's clusters, read by the column options below. "
            + "--cluster-size and --dropout may differ from its own.");
    private readonly ColumnFlags columns = new(command);
    private readonly Flag strata = new(command, "--strata", "NAME",
        "A pilot's column, or a scenario's variable, of strata to randomize and analyze within.");

    /// <summary>The pilot's path, the scenario's name or path, or the empty text.</summary>
    public string Input(ParseResult parsed) => pilot.IsIn(parsed) ? pilot.Text(parsed) : scenarios.Name(parsed);

    /// <summary>The one scenario that the options build, as a file has it.</summary>
    public string ScenarioText(ParseResult parsed, InputRecord record)
    {
        List<Cell<Result<Scenario>>> cells = Cells(parsed, record, Goal(parsed), method.Read(parsed), []);
        Flag.Require(
            cells.Count == 1 && !pilot.IsIn(parsed),
            $"--print-scenario prints one scenario. Give one value for each option, and no pilot.");
        return ScenarioFile.Write(cells[0].Value.OrThrow().Definition);
    }

    public PowerAnswer Answer(ParseResult parsed, InputRecord record, Backend backend, Runner runner)
    {
        PowerGoal? goal = Goal(parsed);
        List<string> notes = [];
        AnalysisOptions analysis = method.Read(parsed) with { Backend = backend };
        List<Cell<Result<Scenario>>> cells = Cells(parsed, record, goal, analysis, notes);
        Scenario[] possible = Possible([.. cells.Select(cell => cell.Value)]);
        if (record.Path.Length == 0)
        {
            record.Hash?.AppendData(Encoding.UTF8.GetBytes(ScenarioFile.Write(possible[0].Definition)));
        }

        IEnumerable<Estimator> suitable = possible.SelectMany(scenario => scenario.Definition.Estimators).Distinct();
        var options = new SimulationOptions
        {
            Replicates = replicates.Count(parsed, SimulationOptions.Default.Replicates, least: 2),
            Seed = scenarios.Seed.Seed(parsed),
            Draw = SimulateRequest.Chosen(draw, parsed),
            Stratified = IsStratified(parsed, possible[0]),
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
        goal?.Unknown == Unknown.Clusters ? ScenarioFlags.ClustersAxis : goal?.Field;

    private static PowerCell Answered(
        Cell<Result<Scenario>> cell, SimulationOptions options, PowerGoal? goal, CancellationToken cancellation)
    {
        ImmutableArray<Parameter> settings = cell.Settings.RemoveAll(setting => setting.Name == SolvedAxis(goal));
        return new PowerCell(
            ScenarioFlags.WithoutClusters(settings),
            (int?)settings.FirstOrDefault(setting => setting.Name == ScenarioFlags.ClustersAxis)?.Value,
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
        bool IsSolvedFor(Axis axis) => DesignFlags.AxisOf(axis.Name) == SolvedAxis(goal);
        Flag.Require(
            axes.Concat(numbers).Where(IsSolvedFor).All(axis => axis.Values.Length == 1),
            $"The {goal?.Words} is solved for, so it takes no list.");
        bool hasEffect = goal?.Unknown == Unknown.Effect || axes.Exists(axis => axis.Name == Scenario.EffectParameter);
        Flag.Require(
            !(hasEffect && numbers.Exists(DesignFlags.IsRatio)),
            $"A ratio states the effect, so it goes with neither --solve effect nor --set effect. Leave one out.");
        Axis? twice = axes.Find(set => numbers.Exists(axis => axis.Name == DesignFlags.AxisOf(set.Name)));
        Flag.Require(
            twice is null,
            $"'{twice?.Name}' is given both by --set and by an option of its own. Give it once.");
    }

    private bool IsStratified(ParseResult parsed, Scenario scenario)
    {
        bool asked =
            pilot.IsIn(parsed) ? strata.IsIn(parsed) : SimulateRequest.IsStratified(strata.Text(parsed), scenario);
        return asked || scenario.Definition.AnalysisStrata.Length > 0;
    }

    private PowerGoal? Goal(ParseResult parsed)
    {
        Flag.Require(
            solve.IsIn(parsed) || !target.IsIn(parsed),
            $"--target needs --solve clusters, cluster-size or effect.");
        return solve.IsIn(parsed)
            ? new PowerGoal(solve.Choice<Unknown>(parsed), target.Number(parsed).Or(UsualTarget))
            : null;
    }

    /// <summary>Every combination's scenario, from whichever of the three sources was given.</summary>
    private List<Cell<Result<Scenario>>> Cells(
        ParseResult parsed, InputRecord record, PowerGoal? goal, AnalysisOptions analysis, List<string> notes)
    {
        Flag.Require(
            !pilot.IsIn(parsed) || analysis.MissingOutcomes == MissingOutcomes.Drop,
            $"A pilot's clusters are resampled as summaries, which have no rows to weight. "
                + $"Leave out --missing-outcomes, or describe the trial in a scenario.");
        bool named = scenarios.Name(parsed).Length > 0;
        List<Axis> axes = scenarios.Axes(parsed);
        Flag.Require(!named || !pilot.IsIn(parsed), $"Give either a scenario or --pilot, not both.");
        Flag.Require(
            named || axes.TrueForAll(axis => axis.Name == ScenarioFlags.ClustersAxis),
            $"--set changes a scenario's parameter, and no scenario is given.");
        Flag? columnFlag = columns.All.FirstOrDefault(flag => flag.IsIn(parsed));
        Flag.Require(
            pilot.IsIn(parsed) || columnFlag is null,
            $"{columnFlag?.Name} describes a pilot's data, and no --pilot FILE is given.");
        List<Axis> numbers =
            named || pilot.IsIn(parsed) ? design.Overrides(parsed, forPilot: !named) : design.Axes(parsed);
        CheckAxes(axes, numbers, goal);
        design.CheckMargin(numbers, analysis);

        Func<ImmutableArray<Parameter>, Scenario> build;
        if (named)
        {
            Func<ImmutableArray<Parameter>, Scenario> read = scenarios.Reader(parsed, record);
            build = settings => DesignFlags.Apply(read(settings[..axes.Count]), settings[axes.Count..], analysis);
        }
        else if (pilot.IsIn(parsed))
        {
            Scenario resampled = Pilot(parsed, record, notes);
            build = settings => DesignFlags.Apply(resampled, settings, analysis);
        }
        else
        {
            build = settings => design.Build(settings, goal?.Unknown, analysis);
            bool unadjusted = !analysis.Estimators.IsEmpty && !analysis.Estimators.Any(each => each.IsAdjusted);
            if (unadjusted && numbers.Exists(DesignFlags.IsCovariate))
            {
                notes.Add("No estimator here adjusts for covariates, so --r2-individual and --r2-cluster gain nothing.");
            }
        }

        return ScenarioFlags.Combinations([.. axes, .. numbers]).ConvertAll(settings =>
            new Cell<Result<Scenario>>(settings, Result<Scenario>.Catching(() => build(settings))));
    }

    private Scenario Pilot(ParseResult parsed, InputRecord record, List<string> notes)
    {
        Trial trial = columns.ReadTrial(parsed, record, strata.Text(parsed));
        notes.AddRange(trial.Notes);
        return Scenario.FromPilot(trial, 0).OrThrow();
    }
}
