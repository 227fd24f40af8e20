using System.Diagnostics;
using Spectre.Console;

namespace Crt.Cli;

/// <summary>Times long work and, once it has run for a moment on a terminal, shows how far it is.</summary>
internal sealed class ProgressBar
{
    private long finished, current;

    private ProgressBar()
    {
    }

    /// <param name="label">What is being done.</param>
    /// <param name="total">The units of work; 0 if that is not known.</param>
    /// <param name="work">The work, which reports to the bar.</param>
    public static (T Value, double Seconds) Run<T>(string label, long total, Func<ProgressBar, T> work)
    {
        var bar = new ProgressBar();
        using var done = new ManualResetEventSlim();
        Thread? painter = Console.IsErrorRedirected ? null : new Thread(() =>
        {
            if (!done.Wait(TimeSpan.FromSeconds(0.7)))
            {
                bar.Paint(label, total, done);
            }
        });
        painter?.Start();
        long start = Stopwatch.GetTimestamp();
        try
        {
            return (work(bar), Stopwatch.GetElapsedTime(start).TotalSeconds);
        }
        finally
        {
            done.Set();
            painter?.Join();
        }
    }

    /// <summary>Starts the next part of the work, and returns where that part reports its own count.</summary>
    public Action<int> NextPart()
    {
        (finished, current) = (finished + current, 0);
        return count => current = count;
    }

    private void Paint(string label, long total, ManualResetEventSlim done) =>
        AnsiConsole
            .Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error), Interactive = InteractionSupport.Yes })
            .Progress()
            .AutoClear(true)
            .Columns(
                total > 0
                    ? [new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn()]
                    : [new TaskDescriptionColumn(), new SpinnerColumn(), new ElapsedTimeColumn()])
            .Start(context =>
            {
                ProgressTask task = context.AddTask(label, maxValue: Math.Max(total, 1));
                do
                {
                    task.Value = total > 0 ? Interlocked.Read(ref finished) + Interlocked.Read(ref current) : 0;
                }
                while (!done.Wait(100));
            });
}
