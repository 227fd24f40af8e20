using System.Diagnostics;

namespace Crt.Requests;

/// <summary>
/// Runs and times long work, which can be stopped. The command's own runner also shows how far it is.
/// </summary>
internal class Runner(CancellationToken cancellation)
{
    public CancellationToken Cancellation => cancellation;

    /// <param name="label">What is being done.</param>
    /// <param name="total">The units of work; 0 if that is not known.</param>
    /// <param name="work">The work, which reports its progress.</param>
    public (T Value, double Seconds) Run<T>(string label, long total, Func<Progress, T> work)
    {
        var progress = new Progress(label, total);
        using IDisposable? watcher = Watch(progress);
        long start = Stopwatch.GetTimestamp();
        return (work(progress), Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    /// <summary>Follows some work until what it returns is disposed.</summary>
    protected virtual IDisposable? Watch(Progress progress) => null;
}

/// <summary>How far some work is, which another thread may read.</summary>
internal sealed class Progress(string label, long total)
{
    private long finished, current;

    public string Label => label;

    public long Total => total;

    public long Done => Interlocked.Read(ref finished) + Interlocked.Read(ref current);

    /// <summary>Starts the next part of the work, and returns where that part reports its own count.</summary>
    public Action<int> NextPart()
    {
        (finished, current) = (finished + current, 0);
        return count => current = count;
    }
}
