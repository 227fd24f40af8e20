using System.Globalization;
using static Crt.AnalysisOptions;

namespace Crt.Bindings;

/// <summary>A function's arguments, turned into the command's own options.</summary>
internal sealed class Question
{
    private const string DataName = "data", ScenarioName = "scenario";

    /// <summary>These name the columns that the caller computed others from. See <see cref="TermInputs"/>.</summary>
    private const string ValueInputs = "(value inputs)", IdInputs = "(id inputs)";

    /// <summary>PLACE=REASON for each of a batch's tables, from 0, that the caller could not prepare.</summary>
    private const string RefusedTables = "(refused tables)";

    private readonly GivenTable[] tables;

    /// <param name="arguments">A verb, then NAME=VALUE for each value of each option.</param>
    /// <param name="tables">The caller's data and the tables to join to them, if it has any.</param>
    public Question(string[] arguments, GivenTable[] tables)
    {
        Verb = arguments[0];
        this.tables = tables;
        Table = Array.Find(tables, table => table.Name == DataName);
        Values = arguments[1..]
            .Select(argument => argument.Split('=', 2))
            .Where(parts => parts[1].Length > 0 || !Flags.All.Any(row => row.MayBeEmpty && row.Argument == parts[0]))
            .ToLookup(parts => parts[0].Replace('.', '_'), parts => parts[1]);
        foreach (string[] parts in Values[RefusedTables].Select(value => value.Split('=', 2)))
        {
            Table!.Unfit[int.Parse(parts[0], CultureInfo.InvariantCulture)] = new(Cause.InvalidData, parts[1]);
        }
    }

    public string Verb { get; }

    public GivenTable? Table { get; }

    /// <summary>The values that were given, by the name that R and Python use.</summary>
    public ILookup<string, string> Values { get; }

    /// <summary>The caller's columns, or else the file that is named as the data, or else this one.</summary>
    public GivenRecord Record(string path = "") => new(Table?.Name ?? Values[DataName].FirstOrDefault(path), tables)
    {
        CellsOf = table => new TermInputs(table, [.. Values[ValueInputs]], [.. Values[IdInputs]]),
    };

    /// <summary>The options that R and Python have in a command.</summary>
    public static IEnumerable<OptionRow> OptionsOf(Commands command) =>
        Flags.Of(command).Where(row => !row.UseIn(command)!.Commands.HasFlag(Commands.Terminal));

    public Given Read(Commands command)
    {
        string operand = command is Commands.Simulate or Commands.Power ? ScenarioName : DataName;
        string[] scenario = [.. Values[ScenarioName]];
        Require(scenario.Length < 2, $"Give one scenario, not {scenario.Length}.");
        Require(scenario.Length > 0 || command != Commands.Simulate, $"Give a scenario, by its name or its file.");
        IEnumerable<(OptionRow, string)> options =
            from values in Values
            where values.Key != operand && values.Key is not (ValueInputs or IdInputs or RefusedTables)
            let row = Find(values.Key, command)
            from text in Texts(row, [.. values])
            select (row, text);
        return new Given(command, options, scenario);
    }

    private static OptionRow Find(string name, Commands command)
    {
        OptionRow[] rows = [.. OptionsOf(command)];
        Phrase Hint() =>
            Flags.Meant(name.Replace('_', '-'), command) ?? Spelling.Suggest(name, rows.Select(row => row.Argument));
        return Array.Find(rows, row => row.Argument == name)
            ?? throw new ProblemException(Cause.InvalidOption, $"There is no option '{name}'. {Hint()}");
    }

    private string[] Texts(OptionRow row, string[] values)
    {
        if (row.Takes == Takes.Nothing)
        {
            Require(values is [var only] && bool.TryParse(only, out _), $"{row} is either true or false.");
            return bool.Parse(values[0]) ? [""] : [];
        }

        Require(!values.Contains(""), $"{row} is empty. Give it a value, or leave it out.");

        // A list is one value between commas, in which a column's own commas are marked.
        string Item(string value) =>
            tables.Any(table => table.Header.Names.Contains(value)) ? CommaList.Join([value]) : value;
        return row.Takes == Takes.TextList ? [string.Join(',', values.Select(Item))] : values;
    }
}
