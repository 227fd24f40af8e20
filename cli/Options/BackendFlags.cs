using System.Runtime.CompilerServices;
using Crt.Kernels.Gpu;

namespace Crt.Cli;

/// <summary>The options that say where the kernels run. A device stays open until the process ends.</summary>
internal sealed class BackendFlags(Command command)
{
    private readonly Flag backend =
        new(command, "--backend", "NAME", "auto (default), simd, scalar, ilgpu-cpu or gpu. See crt devices.");
    private readonly Flag device =
        new(command, "--device", "N", "The GPU to use, as crt devices numbers them, from 0. Implies --backend gpu.");
    private readonly Flag threads =
        new(command, "--threads", "T", "CPU threads. Default: all. Results do not depend on it.");

    /// <summary>The back end for work that <c>auto</c> keeps on the CPU.</summary>
    public Backend Read(ParseResult parsed)
    {
        Flag.Require(
            Choice(parsed) != BackendChoice.Auto || !device.IsIn(parsed),
            $"--backend auto keeps this work on the CPU, so --device has no use. "
                + $"Give --backend gpu, or leave out --device.");
        return Read(parsed, () => Backend.Simd);
    }

    /// <summary>The back end for a simulation that <c>auto</c> may move to a GPU, saying so.</summary>
    public Backend ReadMovable(ParseResult parsed, Action<string> report) =>
        Read(parsed, () => new AutoBackend(Device(parsed), report));

    // Apart, so that the JIT does not load ILGPU for a run that has no use for it.
    [MethodImpl(MethodImplOptions.NoInlining)]
    public static DeviceBackend Open(BackendChoice choice, int number) =>
        choice == BackendChoice.Gpu ? Devices.OpenGpu(number) : Devices.OpenCpuAccelerator();

    private Backend Read(ParseResult parsed, Func<Backend> auto)
    {
        int count = Math.Min(threads.Threads(parsed), AddressSpace.MostThreads);
        BackendChoice choice = Choice(parsed);
        Flag.Require(
            choice is BackendChoice.Gpu or BackendChoice.Auto || !device.IsIn(parsed),
            $"--device names a GPU, which --backend {Names.Of(choice)} does not use. Leave out one of the two.");
        Backend chosen = choice switch
        {
            BackendChoice.Auto => auto(),
            BackendChoice.Simd => Backend.Simd,
            BackendChoice.Scalar => Backend.Scalar,
            BackendChoice.IlgpuCpu or BackendChoice.Gpu => Open(choice, Device(parsed)),
        };
        return chosen.WithThreads(count);
    }

    private BackendChoice Choice(ParseResult parsed) =>
        device.IsIn(parsed) && !backend.IsIn(parsed) ? BackendChoice.Gpu : backend.Choice<BackendChoice>(parsed);

    private int Device(ParseResult parsed) => device.Count(parsed, 0, least: 0);
}
