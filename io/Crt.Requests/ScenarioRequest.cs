namespace Crt.Requests;

/// <summary>One named list of a grid.</summary>
internal sealed record Axis(string Name, double[] Values);

/// <summary>Reads the options that pick a scenario and change it, one value or a grid of them.</summary>
internal static class ScenarioRequest
{
    /// <summary>The axis of the number of clusters, under a name that no parameter can have.</summary>
    public const string ClustersAxis = "(number of clusters)";

    private const int MostCells = 10_000;

    /// <summary>Every combination, the last axis varying fastest.</summary>
    public static List<ImmutableArray<Parameter>> Combinations(IReadOnlyList<Axis> axes)
    {
        Require(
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

    public static List<Axis> Axes(Given given)
    {
        double[] counts = [.. given.Numbers(Flags.Clusters).Select(count => Given.ToCount(Flags.Clusters, count, 2))];
        List<Axis> axes = given.Has(Flags.Clusters) ? [new Axis(ClustersAxis, counts)] : [];
        foreach (string[] parts in given.All(Flags.Set).Select(setting => setting.Split('=')))
        {
            Require(
                parts is [{ Length: > 0 }, _],
                $"{Flags.Set} takes NAME=VALUE, not '{string.Join('=', parts)}'. "
                    + $"Repeat {Flags.Set} for each parameter.");
            axes.Add(new(parts[0].Trim(), [.. parts[1].Split(',').Select(text => Given.ToNumber(Flags.Set, text))]));
        }

        Require(
            given.Command is Commands.Simulate or Commands.Power || axes.TrueForAll(axis => axis.Values.Length == 1),
            $"crt {Names.Of(given.Command)} takes one value for each option, not a list.");
        return axes;
    }

    /// <summary>The scenario at each combination.</summary>
    public static List<Cell<Scenario>> Read(Given given, InputRecord? record = null)
    {
        Func<ImmutableArray<Parameter>, Scenario> read = Reader(given, record);
        return Combinations(Axes(given))
            .ConvertAll(settings => new Cell<Scenario>(WithoutClusters(settings), read(settings)));
    }

    /// <summary>
    /// Gives the scenario at one combination. Values are set before it is checked, so that a mistake keeps its line.
    /// </summary>
    public static Func<ImmutableArray<Parameter>, Scenario> Reader(Given given, InputRecord? record)
    {
        var reader = new ScenarioReader(ScenarioFile.TextOf(given.Operand, record?.Hash), given.Operand);
        static ScenarioDefinition Set(ScenarioDefinition definition, Parameter setting) => setting.Name == ClustersAxis
            ? definition with { Clusters = (int)setting.Value }
            : Scenario.Set(definition, setting.Name, setting.Value).OrThrow();
        return settings => reader.Compile(definition => settings.Aggregate(definition, Set));
    }
}
