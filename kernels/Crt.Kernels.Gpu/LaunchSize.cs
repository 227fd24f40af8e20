namespace Crt.Kernels.Gpu;

/// <summary>
/// How many trials to launch at once. Until the device is full, a launch takes about one trial's time at any size, so
/// only a watchdog holds it back. Beyond that it doubles while quick and halves when slow, within the device's memory.
/// </summary>
internal sealed class LaunchSize
{
    public const int MostThreads = 1 << 17;

    private static readonly TimeSpan Quick = TimeSpan.FromSeconds(0.25);
    private static readonly TimeSpan Slow = TimeSpan.FromSeconds(0.5);

    // A display's watchdog allows about two seconds.
    private static readonly TimeSpan SafeToDouble = TimeSpan.FromSeconds(0.6);
    private static readonly TimeSpan NearWatchdog = TimeSpan.FromSeconds(1.2);

    private readonly DeviceRoom room;
    private int most;

    /// <param name="room">What the device offers.</param>
    /// <param name="workspace">The doubles that one trial needs.</param>
    public LaunchSize(DeviceRoom room, int workspace)
    {
        this.room = room;
        most = (int)Math.Min(room.Capacity / workspace, MostThreads);
        Resize(room.HasWatchdog ? room.Spread : room.Full);
    }

    /// <summary>
    /// A whole number of chunks. One is tried even where it seems not to fit, to get the driver's own word.
    /// </summary>
    public int Threads { get; private set; }

    /// <summary>Learns from a launch. One that was cut short by the end of the work says nothing about growing.</summary>
    public void Observe(int threads, TimeSpan took)
    {
        if (room.HasWatchdog && took > NearWatchdog)
        {
            Resize(Math.Max(threads / 2, Math.Min(Threads, room.Spread)));
        }
        else if (took > Slow && Threads > room.Full)
        {
            Resize(Math.Max(Threads / 2, room.Full));
        }
        else if (threads == Threads && Threads < room.Full && took < SafeToDouble)
        {
            Resize(Math.Min(2 * Threads, room.Full));
        }
        else if (threads == Threads && took < Quick)
        {
            Resize(2 * Threads);
        }
    }

    /// <summary>
    /// Stays at or below half of a launch that did not fit in memory. False if it was as small as can be.
    /// </summary>
    public bool TryShrink(int failed)
    {
        most = Math.Min(most, failed / 2);
        Resize(most);
        return failed > Backend.Chunk;
    }

    private void Resize(int threads) => Threads = Math.Max(Math.Min(threads, most) / Backend.Chunk, 1) * Backend.Chunk;
}
