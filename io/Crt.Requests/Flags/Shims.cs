#pragma warning disable CA1822
namespace Crt.Requests;

// SHIM: the old forms, until the commands and the bindings read a Given.
internal static class Shims
{
    public static void Add(Command command, Commands which)
    {
        foreach (OptionRow row in Flags.Of(which).Where(row => row != Flags.Threads))
        {
            OptionUse use = row.UseIn(which)!;
            if (!use.Commands.HasFlag(Commands.Terminal))
            {
                _ = row.Takes == Takes.Nothing
                    ? (Option)Flag.Switch(command, row.Name, use.Help().ToString())
                    : new Flag(command, row.Name, use.Value, use.Help().ToString());
            }
        }
    }
}

internal sealed partial class AnalyzeRequest
{
    public AnalyzeRequest(Command command) => Shims.Add(command, Commands.Analyze);

    public bool IsGrouped(ParseResult parsed) => Parser.Read(parsed, Commands.Analyze).Has(Flags.By);

    public AnalyzeAnswer Answer(ParseResult parsed, InputRecord record, Backend backend, Runner runner) =>
        Answer(Parser.Read(parsed, Commands.Analyze), record, backend, runner);
}

internal sealed partial class SimulateRequest
{
    public SimulateRequest(Command command)
    {
        command.Add(Parser.Scenario());
        Shims.Add(command, Commands.Simulate);
    }

    public static Flag ReplicatesFlag(Command command) => new(command, "--replicates", "R", "");

    public string Input(ParseResult parsed) => Parser.Read(parsed, Commands.Simulate).Operand;

    public List<Cell<SimulationRun>> Runs(ParseResult parsed, InputRecord record, Backend backend) =>
        Runs(Parser.Read(parsed, Commands.Simulate), record, backend);
}

internal sealed partial class PowerRequest
{
    public PowerRequest(Command command)
    {
        command.Add(Parser.Scenario(optional: true));
        Shims.Add(command, Commands.Power);
    }

    public string Input(ParseResult parsed) => Input(Parser.Read(parsed, Commands.Power));

    public string ScenarioText(ParseResult parsed, InputRecord record) =>
        ScenarioText(Parser.Read(parsed, Commands.Power), record);

    public PowerAnswer Answer(ParseResult parsed, InputRecord record, Backend backend, Runner runner) =>
        Answer(Parser.Read(parsed, Commands.Power), record, backend, runner);
}

internal sealed partial class RandomizeRequest
{
    public RandomizeRequest(Command command) => Shims.Add(command, Commands.Randomize);

    public string SpacePath(ParseResult parsed) => Parser.Read(parsed, Commands.Randomize).Text(Flags.SaveSpace);

    public RandomizeAnswer Answer(ParseResult parsed, InputRecord record, Runner runner) =>
        Answer(Parser.Read(parsed, Commands.Randomize), record, runner);
}
