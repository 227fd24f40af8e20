using System.Runtime.ExceptionServices;

namespace Crt.Kernels;

/// <summary>Threads that take numbered tasks from a shared counter.</summary>
internal sealed class Workers(int tasks, CancellationToken cancellation)
{
    private int taken = -1;
    private ExceptionDispatchInfo? failure;

    /// <summary>
    /// Runs <paramref name="body"/> on each thread, the caller's among them, and rethrows the first failure.
    /// </summary>
    public static void Run(int threads, int tasks, Action<Workers> body, CancellationToken cancellation)
    {
        var workers = new Workers(tasks, cancellation);
        var others = new Task[Math.Max(0, Math.Min(threads, tasks) - 1)];
        for (int t = 0; t < others.Length; t++)
        {
            others[t] = Start(() => workers.Guard(body));
        }

        workers.Guard(body);
        Task.WaitAll(others, CancellationToken.None);
        workers.failure?.Throw();
    }

    public bool TryTake(out int task)
    {
        cancellation.ThrowIfCancellationRequested();
        task = Interlocked.Increment(ref taken);
        return task < tasks && Volatile.Read(ref failure) is null;
    }

    /// <summary>Where the system has no room for another thread, those that did start take its share.</summary>
    public static Task Start(Action work)
    {
        try
        {
            return Task.Factory.StartNew(
                work, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        catch (TaskSchedulerException)
        {
            return Task.CompletedTask;
        }
    }

    private void Guard(Action<Workers> body)
    {
        try
        {
            body(this);
        }
        catch (Exception exception)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
        }
    }
}
