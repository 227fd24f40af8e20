using System.Runtime.CompilerServices;
using Crt.Kernels;
using Crt.Kernels.Gpu;

namespace Crt.Cli;

internal enum BackendChoice
{
    Auto,
    Simd,
    Scalar,
    IlgpuCpu,
    Gpu,
}

/// <summary>The options that say where the kernels run. A device stays open until the process ends.</summary>
internal sealed class BackendFlags(Command command)
{
    /// <summary>The rows per CPU thread, about half a minute's work, from which loading ILGPU and compiling can pay.</summary>
    private const double LargeJob = 5e9;

    private readonly Flag backend = new(command, "--backend", "NAME", "auto (default), simd, scalar, ilgpu-cpu or gpu. See crt devices.");
    private readonly Flag threads = new(command, "--threads", "T", "CPU threads. Default: all. Results do not depend on it.");

    /// <summary>
    /// A rule, not a timing, so that a run can be repeated: the GPU must match the CPU's lanes even with only the two
    /// double-precision units per multiprocessor that consumer cards have.
    /// </summary>
    public static bool PaysOff(GpuDevice device, int threads, int lanes) => device.DoublePrecision && 2 * device.Multiprocessors >= threads * lanes;

    /// <summary>The back end for work that <c>auto</c> keeps on the CPU.</summary>
    public Backend Read(ParseResult parsed) => Read(parsed, []);

    public Backend Read(ParseResult parsed, IReadOnlyList<SimulationRun> runs)
    {
        int count = Math.Min(threads.Count(parsed, Environment.ProcessorCount), 1024);
        BackendChoice choice = backend.Choice<BackendChoice>(parsed);
        bool large = runs.Sum(run => (double)run.Options.Replicates * run.Scenario.Clusters * run.Scenario.Shape.TypicalRows) > LargeJob * count;
        Backend chosen = choice switch
        {
            BackendChoice.Scalar => Backend.Scalar,
            BackendChoice.IlgpuCpu or BackendChoice.Gpu => Open(choice),
            BackendChoice.Auto when large && HasWorthyGpu(runs, count) => Open(BackendChoice.Gpu),
            _ => Backend.Simd,
        };
        return chosen.WithThreads(count);
    }

    // These two stay apart so that the JIT does not load ILGPU for a run that has no use for it.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static DeviceBackend Open(BackendChoice choice) => choice == BackendChoice.Gpu ? Devices.OpenGpu() : Devices.OpenCpuAccelerator();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool HasWorthyGpu(IReadOnlyList<SimulationRun> runs, int threads) =>
        runs.All(run => LaunchSize.Steps(run.Plan.Fit, run.Scenario.Shape.TypicalRows, run.Scenario.Shape.Instructions) <= LaunchSize.MostSteps)
        && Devices.List() is [var best, ..] && PaysOff(best, threads, LaneWidths.Widest);
}
