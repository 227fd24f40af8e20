using Crt.Kernels.Gpu;

namespace Crt.Tests.Devices;

public class LaunchSizeTests
{
    /// <summary>108 multiprocessors of 384 threads, with memory for 100,000 trials.</summary>
    private static readonly DeviceRoom Large = new(Spread: 6912, Full: 41_472, Capacity: 100_000_000, HasWatchdog: true);

    [Fact]
    public void Slow_trials_still_fill_the_device() =>
        Assert.Equal([6912, 13_824, 27_648, 41_472, 41_472], Sizes(Large, 0.3, 0.3, 0.3, 0.3));

    [Fact]
    public void Without_a_watchdog_the_device_is_full_from_the_start_however_slow() =>
        Assert.Equal([41_472, 41_472], Sizes(Large with { HasWatchdog = false }, 30));

    [Fact]
    public void Quick_launches_grow_as_far_as_the_memory_and_slow_ones_shrink_as_far_as_full() =>
        Assert.Equal(
            [41_472, 82_944, 99_968, 49_984, 41_472, 41_472],
            Sizes(Large with { HasWatchdog = false }, 0.1, 0.1, 1, 1, 1));

    [Fact]
    public void Launches_keep_clear_of_a_watchdog() =>
        Assert.Equal([6912, 13_824, 13_824, 6912, 6912], Sizes(Large, 0.5, 1, 1.5, 1.5));

    [Fact]
    public void A_short_last_launch_is_no_reason_to_grow()
    {
        var size = new LaunchSize(Large, 1000);
        size.Observe(10, TimeSpan.Zero);
        Assert.Equal(6912, size.Threads);
    }

    private static List<int> Sizes(DeviceRoom room, params double[] seconds)
    {
        var size = new LaunchSize(room, workspace: 1000);
        List<int> sizes = [size.Threads];
        foreach (var took in seconds)
        {
            size.Observe(size.Threads, TimeSpan.FromSeconds(took));
            sizes.Add(size.Threads);
        }

        return sizes;
    }
}
