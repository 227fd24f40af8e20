namespace Crt.Cli;

internal sealed class ScenariosCommand() : Subcommand(
    "scenarios",
    "List the built-in scenarios, or print one to copy and edit.",
    Parser.Operand("NAME", "The scenario to print.", optional: true))
{
    protected override void Run(Given given, Format form)
    {
        if (given.Operands is not [var wanted])
        {
            Screen.Show(List(), form);
            return;
        }

        AnalysisOptions.Require(
            ScenarioFile.BuiltInNames.Contains(wanted),
            $"There is no built-in scenario '{wanted}'. {Spelling.Suggest(wanted, ScenarioFile.BuiltInNames)}");
        AnalysisOptions.Require(
            !given.Has(Flags.Format), $"A scenario is printed as its file. Leave out {Flags.Format}.");
        Screen.Output.Write(ScenarioFile.TextOf(wanted));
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
