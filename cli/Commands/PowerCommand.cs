using System.Text;
using Crt.Reports;

namespace Crt.Cli;

internal sealed class PowerCommand : Command
{
    private const double UsualTarget = 0.8;

    private readonly ScenarioFlags scenarios;
    private readonly DesignFlags design;
    private readonly ColumnFlags columns;
    private readonly MethodFlags method;
    private readonly OutputFlags output;
    private readonly BackendFlags backend;
    private readonly Option<bool> print;
    private readonly Flag solve, target, pilot, strata, replicates, format;

    public PowerCommand()
        : base("power", "Find a design's power, or the smallest design with enough, by simulation: from numbers, a scenario or pilot data.")
    {
        scenarios = new ScenarioFlags(this, grid: true, optional: true);
        design = new DesignFlags(this);
        solve = new Flag(this, "--solve", "clusters|cluster-size|effect", "Find the smallest value that reaches the target power.");
        target = new Flag(this, "--target", "P", "With --solve: the power to reach. Default: 0.8.");
        print = Flag.Switch(this, "--print-scenario", "Print the scenario that the options build, to edit and run, and stop.");
        replicates = SimulateCommand.ReplicatesFlag(this);
        method = new MethodFlags(this, "those that suit the design");
        pilot = new Flag(this, "--pilot", "FILE", "Resample this data set's clusters, with the column options below.");
        columns = new ColumnFlags(this);
        strata = new Flag(this, "--strata", "NAME", "A pilot's column, or a scenario's variable, of strata to randomize and analyze within.");
        format = OutputFlags.FormatFlag(this);
        output = new OutputFlags(this, "power against the number of clusters");
        backend = new BackendFlags(this);
        SetAction(Run);
    }

    private static ImmutableArray<Solution> Answer(Scenario scenario, SimulationOptions options, PowerGoal? goal) => goal is not null
        ? scenario.Solve(goal.Unknown, goal.Target, options, Program.Cancellation).OrThrow()
        : [.. scenario.Power(options, Program.Cancellation).OrThrow().Select(power => new Solution(true, scenario.Clusters, scenario, power))];

    private void Run(ParseResult parsed)
    {
        Format form = format.Choice<Format>(parsed);
        Flag.Require(solve.IsIn(parsed) || !target.IsIn(parsed), $"--target needs --solve clusters, cluster-size or effect.");
        PowerGoal? goal = solve.IsIn(parsed) ? new PowerGoal(solve.Choice<Unknown>(parsed), target.Number(parsed).Or(UsualTarget)) : null;
        InputRecord record = output.Prepare(parsed, pilot.IsIn(parsed) ? pilot.Text(parsed) : scenarios.Name(parsed));
        List<string> notes = [];
        List<Cell<Scenario>> cells = Cells(parsed, record, goal, notes);
        if (parsed.GetValue(print))
        {
            Flag.Require(
                cells.Count == 1 && !pilot.IsIn(parsed),
                $"--print-scenario prints one scenario. Give one value for each option, and no pilot.");
            Screen.Output.Write(ScenarioFile.Write(cells[0].Value.Definition));
            return;
        }

        AnalysisOptions analysis = method.Read(parsed) with { Backend = backend.Read(parsed) };
        var options = new SimulationOptions
        {
            Replicates = replicates.Count(parsed, SimulationOptions.Default.Replicates, least: 2),
            Seed = scenarios.Seed.Seed(parsed),
            Stratified =
                (pilot.IsIn(parsed) ? strata.IsIn(parsed) : SimulateCommand.IsStratified(strata.Text(parsed), cells[0].Value))
                || cells[0].Value.Definition.AnalysisStrata.Length > 0,
            Analysis = analysis.Checked([.. cells.SelectMany(cell => cell.Value.Definition.Estimators).Distinct()]),
        };
        (Cell<ImmutableArray<Solution>>[] results, double seconds) = ProgressBar.Run(
            goal is null ? "Simulating" : "Searching",
            cells.Count > 1 ? cells.Count : 0,
            bar =>
                cells
                    .Select(cell =>
                    {
                        var answer = new Cell<ImmutableArray<Solution>>(cell.Settings, Answer(cell.Value, options, goal));
                        bar.NextPart()(1);
                        return answer;
                    })
                    .ToArray());
        double drawn = goal is null ? 2.0 * cells.Count * options.Replicates : double.NaN;
        Presentation presentation = PowerPresentation.Of(results, options, goal, notes, SimulateCommand.RunFields(analysis.Backend, seconds, drawn));
        if (output.IsAsked(parsed))
        {
            Draw(parsed, record, results, options, goal, presentation);
        }

        Screen.Show(presentation, form);
    }

    private void Draw(
        ParseResult parsed,
        InputRecord record,
        Cell<ImmutableArray<Solution>>[] results,
        SimulationOptions options,
        PowerGoal? goal,
        Presentation presentation) =>
        output.Write(
            parsed,
            record,
            ProgressBar.Run("Drawing", 0, _ => PowerReport.Of(results, options, goal, presentation, Program.Cancellation)).Value);

    /// <summary>Every combination's scenario, from whichever of the three sources was given.</summary>
    private List<Cell<Scenario>> Cells(ParseResult parsed, InputRecord record, PowerGoal? goal, List<string> notes)
    {
        bool named = scenarios.Name(parsed).Length > 0;
        List<Axis> axes = scenarios.Axes(parsed);
        Flag.Require(!named || !pilot.IsIn(parsed), $"Give either a scenario or --pilot, not both.");
        Flag.Require(
            named || axes.TrueForAll(axis => axis.Name == ScenarioFlags.ClustersAxis),
            $"--set changes a scenario's parameter, and no scenario is given.");
        Flag.Require(pilot.IsIn(parsed) || !columns.All.Any(flag => flag.IsIn(parsed)),
            $"{columns.All.FirstOrDefault(flag => flag.IsIn(parsed))?.Name} describes a pilot's data, and no --pilot FILE is given.");
        string? solved = goal?.Unknown == Unknown.Clusters ? ScenarioFlags.ClustersAxis : goal?.Field;
        Flag.Require(
            axes.Concat(design.Axes(parsed)).All(axis => axis.Name != solved || axis.Values.Length == 1),
            $"The {goal?.Words} is solved for, so it takes no list.");
        List<Cell<Scenario>> cells =
            named ? Overridden(scenarios.Read(parsed, record), design.Overrides(parsed, "a scenario"))
            : pilot.IsIn(parsed)
                ? Overridden([new Cell<Scenario>([], Pilot(parsed, record, notes))], [.. axes, .. design.Overrides(parsed, "--pilot")])
            : ScenarioFlags
                .Combinations([.. axes, .. design.Axes(parsed)])
                .ConvertAll(settings => new Cell<Scenario>(settings, design.Build(settings, goal?.Unknown)));
        record.Hash?.AppendData(record.Path.Length == 0 ? Encoding.UTF8.GetBytes(ScenarioFile.Write(cells[0].Value.Definition)) : []);
        return cells.ConvertAll(cell =>
            cell with
            {
                Settings = ScenarioFlags.WithoutClusters(cell.Settings).RemoveAll(setting => setting.Name == solved),
            });
    }

    private static List<Cell<Scenario>> Overridden(List<Cell<Scenario>> cells, List<Axis> axes) =>
        [
            .. cells.SelectMany(cell =>
                ScenarioFlags
                    .Combinations(axes)
                    .Select(settings => new Cell<Scenario>(cell.Settings.AddRange(settings), DesignFlags.Apply(cell.Value, settings)))),
        ];

    private Scenario Pilot(ParseResult parsed, InputRecord record, List<string> notes)
    {
        TrialColumns wanted = columns.Read(parsed, strata.Text(parsed));
        Trial trial = Trial.Create(Input.Read(record.Path, input => TrialFile.Load(input, wanted, ""), record.Hash).Whole()).OrThrow();
        notes.AddRange(trial.Notes);
        notes.Add(Invariant($"Trials resample the pilot's {trial.Clusters.Length:N0} clusters, without its own effect. The Monte Carlo interval leaves out the uncertainty of so few."));
        notes.AddRange(trial.Covariates.IsEmpty ? [] : [Invariant(
            $"Chance fit in the pilot is resampled as if it were real. It flatters cluster-level adjustment by up to about {Math.Min(1.0, (double)trial.Covariates.Length / trial.Clusters.Length):0%} of the variance (covariates over clusters).")]);
        return Scenario.FromPilot(trial, 0).OrThrow();
    }
}
