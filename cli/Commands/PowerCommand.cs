using Crt.Reports;

namespace Crt.Cli;

internal sealed class PowerCommand : Command
{
    public PowerCommand()
        : base(
            "power",
            "Find a design's power, or the smallest design with enough, by simulation: "
                + "from numbers, a scenario or pilot data.")
    {
        Add(Parser.Scenario(optional: true));
        SetAction(parsed => Run(Parser.Read(parsed)));
    }

    private static void Run(Given given)
    {
        Format form = given.Choice<Format>(Flags.Format);
        InputRecord record = Outputs.Prepare(given, PowerRequest.Input(given));
        if (given.Has(Flags.PrintScenario))
        {
            Screen.Output.Write(PowerRequest.ScenarioText(given, record));
            if (Outputs.AreAsked(given) || given.Has(Flags.Format))
            {
                Screen.Say($"note: {NoteOn.IdleOutputs().Text}");
            }

            return;
        }

        PowerAnswer answer = PowerRequest.Answer(given, record, Backends.Read(given), ProgressBar.Runner);
        if (Outputs.AreAsked(given))
        {
            Draw(given, record, answer);
        }

        Screen.Show(answer.Presentation, form);
    }

    private static void Draw(Given given, InputRecord record, PowerAnswer answer)
    {
        Report Curves(Progress _) =>
            PowerReport.Of(answer.Cells, answer.Options, answer.Goal, answer.Presentation, Program.Cancellation);
        Outputs.Write(given, record, ProgressBar.Runner.Run("Drawing", 0, Curves).Value);
    }
}
