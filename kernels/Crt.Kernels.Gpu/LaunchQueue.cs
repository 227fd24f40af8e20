using System.Reflection;

namespace Crt.Kernels.Gpu;

/// <summary>Gives a launcher to one thread at a time, and sizes its launches.</summary>
internal sealed class LaunchQueue(ILauncher launcher, TimeProvider clock) : IDisposable
{
    private readonly Lock turn = new();

    /// <summary>The last work's size, kept because a run in waves comes back with the same work.</summary>
    private (MethodInfo Kernel, int Workspace, double Cost, LaunchSize Size)? last;

    /// <summary>Launches as many of the trials that are left as is wise, and returns how many that was.</summary>
    /// <param name="kernel">Its entry in <see cref="DeviceKernels"/>.</param>
    /// <param name="workspace">The doubles that one trial needs.</param>
    /// <param name="cost">Its <see cref="TrialCost"/>.</param>
    /// <param name="left">The trials that are left.</param>
    /// <param name="launch">Runs this many. Where they do not fit in memory, it is called again with fewer.</param>
    public int Launch(MethodInfo kernel, int workspace, double cost, int left, Action<ILauncher, int> launch)
    {
        lock (turn)
        {
            while (true)
            {
                LaunchSize? size = null;
                int threads = 0;
                try
                {
                    size = SizeFor(kernel, workspace, cost);
                    threads = Math.Min(size.Threads, left);
                    long start = clock.GetTimestamp();
                    launch(launcher, threads);
                    size.Observe(threads, clock.GetElapsedTime(start));
                    return threads;
                }
                catch (Exception exception) when (DeviceFailure.Is(exception))
                {
                    if (size is null || !DeviceFailure.IsOutOfMemory(exception) || !size.TryShrink(threads))
                    {
                        last = null;
                        throw DeviceFailure.Describe(exception);
                    }
                }
            }
        }
    }

    public void Dispose()
    {
        lock (turn)
        {
            launcher.Dispose();
        }
    }

    private LaunchSize SizeFor(MethodInfo kernel, int workspace, double cost)
    {
        if (last is { } known && (known.Kernel, known.Workspace, known.Cost) == (kernel, workspace, cost))
        {
            return known.Size;
        }

        DeviceRoom room = launcher.Prepare(kernel);
        if (room.HasWatchdog && cost > TrialCost.MostUnderWatchdog)
        {
            throw DeviceFailure.Because(
                "One trial is too much work for a GPU thread, and could trip the display's watchdog.");
        }

        last = (kernel, workspace, cost, new LaunchSize(room, workspace));
        return last.Value.Size;
    }
}
