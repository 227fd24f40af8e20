namespace Crt.Cli;

internal sealed class ScenariosCommand : Command
{
    public ScenariosCommand()
        : base("scenarios", "List the built-in scenarios, or print one to copy and edit.")
    {
        Argument<string> name = Flag.Operand(this, "NAME", "The scenario to print.", optional: true);
        Flag format = OutputFlags.FormatFlag(this);
        SetAction(parsed =>
        {
            if (parsed.GetValue(name) is not { } wanted)
            {
                Screen.Show(List(), format.Choice<Format>(parsed));
                return;
            }

            Flag.Require(
                ScenarioFile.BuiltInNames.Contains(wanted),
                $"There is no built-in scenario '{wanted}'. {Spelling.Suggest(wanted, ScenarioFile.BuiltInNames)}");
            Flag.Require(!format.IsIn(parsed), $"A scenario is printed as its file. Leave out --format.");
            Screen.Output.Write(ScenarioFile.TextOf(wanted));
        });
    }

    private static Presentation List()
    {
        static string About(string name) => ScenarioFile.Load(name).OrThrow().Definition.Description;
        ImmutableArray<string> names = ScenarioFile.BuiltInNames;
        Rows results = Rows.Of(names, [new("name", name => name), new("description", name => About(name))]);
        return new Presentation(
            [new("results", results, Layout.List)],
            results,
            ["The scenarios of Wang et al. Print one with crt scenarios NAME."],
            [Table.Of("", names, 2, ("Name", name => name), ("Description", About))],
            []);
    }
}
