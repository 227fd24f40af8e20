using Spectre.Console;
using Progress = Crt.Requests.Progress;

namespace Crt.Cli;

/// <summary>Once work has run for a moment on a terminal, shows how far it is.</summary>
internal sealed class ProgressBar : IDisposable
{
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

    public void Dispose()
    {
        done.Set();
        painter.Join();
        done.Dispose();
    }

    private void Paint(Progress progress) =>
        AnsiConsole
            .Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes })
            .Progress()
            .AutoClear(true)
            .Columns(
                progress.Total > 0
                    ? [new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn()]
                    : [new TaskDescriptionColumn(), new SpinnerColumn(), new ElapsedTimeColumn()])
            .Start(context =>
            {
                ProgressTask task = context.AddTask(progress.Label, maxValue: Math.Max(progress.Total, 1));
                do
                {
                    task.Value = progress.Total > 0 ? progress.Done : 0;
                }
                while (!done.Wait(100));
            });

    private sealed class Showing() : Runner(Program.Cancellation)
    {
        protected override IDisposable? Watch(Progress progress) => Console.IsErrorRedirected ? null : new ProgressBar(progress);
    }
}
