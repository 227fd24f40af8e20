using System.Reflection;

namespace Crt.Kernels.Gpu;

/// <summary>What a device offers one kernel at present.</summary>
/// <param name="Spread">The threads that give each multiprocessor one group.</param>
/// <param name="Full">The threads that it runs at once. A smaller launch leaves part of it idle.</param>
/// <param name="Capacity">The doubles that the workspaces may take together.</param>
/// <param name="HasWatchdog">Whether a launch that runs for seconds may be killed by the display driver.</param>
internal readonly record struct DeviceRoom(int Spread, int Full, long Capacity, bool HasWatchdog);

/// <summary>
/// A device that can run <see cref="DeviceKernels"/>, for one thread at a time. Arrays hold lane e of thread t at
/// e * threads + t. It throws what ILGPU does, and <see cref="LaunchQueue"/> words that.
/// </summary>
internal interface ILauncher : IDisposable
{
    /// <summary>Compiles a kernel, if that is not done, and says what room there is for it.</summary>
    DeviceRoom Prepare(MethodInfo kernel);

    /// <summary>Runs a thread for each replicate, and copies back the start of the workspaces.</summary>
    void Simulate<TFamily>(ReplicateRange range, TFamily family, Span<double> results)
        where TFamily : unmanaged, IFamily<TFamily>;

    /// <summary>
    /// Sums the results that the last simulation, of so many threads, left on the device, and copies back the sums.
    /// </summary>
    void Tally(TallyPlan plan, int threads, double[] table, Span<double> sums);

    /// <summary>Copies in the input that follows the results, fits, and copies back the start of the workspaces.</summary>
    void Fit<TFamily>(FitPlan plan, TFamily family, int threads, ReadOnlySpan<double> input, Span<double> results)
        where TFamily : unmanaged, IFamily<TFamily>;
}
