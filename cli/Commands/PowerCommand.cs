using Crt.Reports;

namespace Crt.Cli;

internal sealed class PowerCommand : Command
{
    private readonly PowerRequest request;
    private readonly OutputFlags output;
    private readonly BackendFlags backend;
    private readonly Option<bool> print;
    private readonly Flag format;

    public PowerCommand()
        : base(
            "power",
            "Find a design's power, or the smallest design with enough, by simulation: "
                + "from numbers, a scenario or pilot data.")
    {
        request = new PowerRequest(this);
        print = Flag.Switch(this, "--print-scenario",
            "Print the scenario that the options build, to edit and run, and stop.");
        format = OutputFlags.FormatFlag(this);
        output = new OutputFlags(this, "power against the number of clusters");
        backend = new BackendFlags(this);
        SetAction(Run);
    }

    private void Run(ParseResult parsed)
    {
        Format form = format.Choice<Format>(parsed);
        InputRecord record = output.Prepare(parsed, request.Input(parsed));
        if (parsed.GetValue(print))
        {
            Screen.Output.Write(request.ScenarioText(parsed, record));
            if (output.IsAsked(parsed) || format.IsIn(parsed))
            {
                Screen.Say("note: --print-scenario simulates nothing, so --plot, --report and --format have no use.");
            }

            return;
        }

        PowerAnswer answer = request.Answer(parsed, record, backend.Read(parsed), ProgressBar.Runner);
        if (output.IsAsked(parsed))
        {
            Draw(parsed, record, answer);
        }

        Screen.Show(answer.Presentation, form);
    }

    private void Draw(ParseResult parsed, InputRecord record, PowerAnswer answer)
    {
        Report Curves(Progress _) =>
            PowerReport.Of(answer.Cells, answer.Options, answer.Goal, answer.Presentation, Program.Cancellation);
        output.Write(parsed, record, ProgressBar.Runner.Run("Drawing", 0, Curves).Value);
    }
}
