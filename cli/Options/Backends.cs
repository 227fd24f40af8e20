using System.Runtime.CompilerServices;
using Crt.Kernels.Gpu;
using static Crt.AnalysisOptions;

namespace Crt.Cli;

internal enum BackendChoice
{
    Auto,
    Simd,
    Scalar,
    IlgpuCpu,
    Gpu,
}

/// <summary>Reads the options that say where the kernels run. A device stays open until the process ends.</summary>
internal static class Backends
{
    /// <summary>The back end for work that <c>auto</c> keeps on the CPU.</summary>
    public static Backend Read(Given given)
    {
        Require(
            Choice(given) != BackendChoice.Auto || !given.Has(Flags.Device),
            $"{Flags.Backend.With("auto")} keeps this work on the CPU, so {Flags.Device} has no use. "
                + $"Give {Flags.Backend.With("gpu")}, or leave out {Flags.Device}.");
        return Read(given, () => Backend.Simd);
    }

    /// <summary>The back end for a simulation that <c>auto</c> may move to a GPU, saying so.</summary>
    public static Backend ReadMovable(Given given, Action<string> report) =>
        Read(given, () => new AutoBackend(Device(given), report));

    public static int Device(Given given) => given.Count(Flags.Device, 0, least: 0);

    // Apart, so that the JIT does not load ILGPU for a run that has no use for it.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static DeviceBackend Open(BackendChoice choice, int number) =>
        choice == BackendChoice.Gpu ? Devices.OpenGpu(number) : Devices.OpenCpuAccelerator();

    private static Backend Read(Given given, Func<Backend> auto)
    {
        int count = Math.Min(given.Threads, AddressSpace.MostThreads);
        BackendChoice choice = Choice(given);
        Require(
            choice is BackendChoice.Gpu or BackendChoice.Auto || !given.Has(Flags.Device),
            $"{Flags.Device} names a GPU, which {Flags.Backend.With(choice)} does not use. Leave out one of the two.");
        Backend chosen = choice switch
        {
            BackendChoice.Auto => auto(),
            BackendChoice.Simd => Backend.Simd,
            BackendChoice.Scalar => Backend.Scalar,
            BackendChoice.IlgpuCpu or BackendChoice.Gpu => Open(choice, Device(given)),
        };
        return chosen.WithThreads(count);
    }

    private static BackendChoice Choice(Given given) =>
        given.Choice(Flags.Backend, given.Has(Flags.Device) ? BackendChoice.Gpu : BackendChoice.Auto);
}
