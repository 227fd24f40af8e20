using System.Text.Json.Nodes;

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
        JsonObject[] rows =
        [
            .. ScenarioFile.BuiltInNames.Select(name => new JsonObject
            {
                ["name"] = name,
                ["description"] = ScenarioFile.Load(name).OrThrow().Definition.Description,
            }),
        ];
        Table table = Table.Of(
            "", rows, 2, ("Name", row => row.Text("name")), ("Description", row => row.Text("description")));
        return new Presentation(
            new JsonObject { ["results"] = new JsonArray(rows) },
            ["The scenarios of Wang et al. Print one with crt scenarios NAME."],
            [table],
            []);
    }
}
