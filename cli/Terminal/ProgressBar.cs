using Spectre.Console;
using Progress = Crt.Requests.Progress;

namespace Crt.Cli;

/// <summary>Once work has run for a moment on a terminal, shows how far it is.</summary>
internal sealed class ProgressBar : IDisposable
{
    private static volatile bool cursorHidden;

    private readonly ManualResetEventSlim done = new();
    private readonly Thread painter;

    private ProgressBar(Progress progress)
    {
        painter = new Thread(() =>
        {
            if (!done.Wait(TimeSpan.FromSeconds(0.7)))
            {
                Paint(progress);
            }
        });
        painter.Start();
    }

    public static Runner Runner { get; } = new Showing();

    /// <summary>
    /// For a process that is about to end without unwinding. A console that knows no escape codes is sent none.
    /// </summary>
    public static void Abandon() =>
        Screen.WriteError(cursorHidden ? "\e[?25h\n" : Console.IsErrorRedirected ? "" : "\n");

    public void Dispose()
    {
        done.Set();
        painter.Join();
        done.Dispose();
    }

    private void Paint(Progress progress)
    {
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Console.Error),
            Interactive = InteractionSupport.Yes,
        });
        cursorHidden = console.Profile.Capabilities.Ansi;
        ProgressColumn[] gauges = progress.Total > 0
            ? [new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn()]
            : [new SpinnerColumn(), new ElapsedTimeColumn()];
        console.Progress().AutoClear(true).Columns([new TaskDescriptionColumn(), .. gauges]).Start(context =>
        {
            ProgressTask task = context.AddTask(progress.Label, maxValue: Math.Max(progress.Total, 1));
            do
            {
                task.Value = progress.Total > 0 ? progress.Done : 0;
            }
            while (!done.Wait(100));
        });
        cursorHidden = false;
    }

    private sealed class Showing() : Runner(Program.Cancellation)
    {
        protected override IDisposable? Watch(Progress progress) =>
            Console.IsErrorRedirected ? null : new ProgressBar(progress);
    }
}
