using Crt.Reports;

namespace Crt.Cli;

internal sealed class PowerCommand() : Subcommand(
    "power",
    "Find a design's power, or the smallest design with enough, by simulation: "
        + "from numbers, a scenario or pilot data.",
    Parser.Scenario(optional: true))
{
    protected override void Run(Given given, Format form)
    {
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
        Report Curves(Progress _) =>
            PowerReport.Of(answer.Cells, answer.Options, answer.Goal, answer.Presentation, Program.Cancellation);
        Draw(given, record, () => ProgressBar.Runner.Run("Drawing", 0, Curves).Value);
        Screen.Show(answer.Presentation, form);
    }
}
