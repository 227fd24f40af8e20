namespace Crt.Requests;

/// <summary>The options that pick a scenario and change it, one value or a grid of them.</summary>
internal sealed class ScenarioFlags(Command command, bool grid, bool optional = false)
{
    /// <summary>The axis of the number of clusters, under a name that no parameter can have.</summary>
    public const string ClustersAxis = "--clusters";

    private const int MostCells = 10_000;

    private readonly Argument<string> scenario = Flag.Operand(
        command, "SCENARIO", "A built-in scenario's name (see crt scenarios), or a scenario file.", optional);
    private readonly Flag clusters = new(command, ClustersAxis, grid ? "M,..." : "M",
        $"The clusters in both arms together.{(grid ? " Lists run every combination." : "")}");
    private readonly Flag set = new(command, "--set", grid ? "NAME=VALUE,..." : "NAME=VALUE",
        "Another value for one of the scenario's parameters. May be repeated.");

    public Flag Seed { get; } = new(command, "--seed", "S", "The seed of the random numbers. Default: 1.");

    /// <summary>Every combination, the last axis varying fastest.</summary>
    public static List<ImmutableArray<Parameter>> Combinations(IReadOnlyList<Axis> axes)
    {
        Flag.Require(
            axes.DistinctBy(axis => axis.Name).Count() == axes.Count,
            $"A parameter is set twice. Give its values once, as NAME=1,2.");
        Limits.Require(
            axes.Aggregate(1.0, (count, axis) => count * axis.Values.Length) <= MostCells,
            $"A grid is limited to {MostCells:N0} combinations.");
        List<ImmutableArray<Parameter>> cells = [[]];
        foreach (Axis axis in axes)
        {
            Parameter[] settings = [.. axis.Values.Distinct().Select(value => new Parameter(axis.Name, value))];
            cells = [.. cells.SelectMany(cell => settings.Select(setting => cell.Add(setting)))];
        }

        return cells;
    }

    public static ImmutableArray<Parameter> WithoutClusters(ImmutableArray<Parameter> settings) =>
        settings.RemoveAll(setting => setting.Name == ClustersAxis);

    public string Name(ParseResult parsed) => parsed.GetValue(scenario) ?? "";

    public List<Axis> Axes(ParseResult parsed)
    {
        double[] counts = [.. clusters.Numbers(parsed).Select(count => (double)clusters.ToCount(count, 2))];
        List<Axis> axes = clusters.IsIn(parsed) ? [new Axis(ClustersAxis, counts)] : [];
        foreach (string[] parts in set.All(parsed).Select(setting => setting.Split('=')))
        {
            Flag.Require(
                parts is [{ Length: > 0 }, _],
                $"--set takes NAME=VALUE, not '{string.Join('=', parts)}'. Repeat --set for each parameter.");
            axes.Add(new Axis(parts[0].Trim(), [.. parts[1].Split(',').Select(set.ToNumber)]));
        }

        Flag.Require(
            grid || axes.TrueForAll(axis => axis.Values.Length == 1),
            $"crt {command.Name} takes one value for each option, not a list.");
        return axes;
    }

    /// <summary>The scenario at each combination.</summary>
    public List<Cell<Scenario>> Read(ParseResult parsed, InputRecord? record = null)
    {
        Func<ImmutableArray<Parameter>, Scenario> read = Reader(parsed, record);
        return Combinations(Axes(parsed))
            .ConvertAll(settings => new Cell<Scenario>(WithoutClusters(settings), read(settings)));
    }

    /// <summary>
    /// Gives the scenario at one combination. Values are set before it is checked, so that a mistake keeps its line.
    /// </summary>
    public Func<ImmutableArray<Parameter>, Scenario> Reader(ParseResult parsed, InputRecord? record)
    {
        var reader = new ScenarioReader(ScenarioFile.TextOf(Name(parsed), record?.Hash), Name(parsed));
        static ScenarioDefinition Set(ScenarioDefinition definition, Parameter setting) => setting.Name == ClustersAxis
            ? definition with { Clusters = (int)setting.Value }
            : Scenario.Set(definition, setting.Name, setting.Value).OrThrow();
        return settings => reader.Compile(definition => settings.Aggregate(definition, Set));
    }
}
