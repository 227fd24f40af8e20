using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;

namespace Crt.Kernels.Gpu;

/// <summary>Launches on an ILGPU accelerator. Each kernel is compiled once, when it is first needed.</summary>
internal sealed class AcceleratorLauncher : ILauncher
{
    private readonly Context context;
    private readonly Accelerator accelerator;
    private readonly Lazy<Action<Index1D, ArrayView<Lane1>, int, ArrayView<int>, ArrayView<double>, SimulationPlan, int>> simulate;
    private readonly Lazy<Action<Index1D, ArrayView<Lane1>, int, FitPlan>> fit;
    private MemoryBuffer1D<Lane1, Stride1D.Dense>? work;

    public AcceleratorLauncher(Context context, Device device)
    {
        this.context = context;
        accelerator = Guarded(() => device.CreateAccelerator(context));
        simulate = new(() =>
            accelerator.LoadAutoGroupedStreamKernel<Index1D, ArrayView<Lane1>, int, ArrayView<int>, ArrayView<double>, SimulationPlan, int>(
                DeviceKernels.Simulate));
        fit = new(() => accelerator.LoadAutoGroupedStreamKernel<Index1D, ArrayView<Lane1>, int, FitPlan>(DeviceKernels.Fit));
    }

    /// <summary>A quarter of the memory, which is the largest single buffer that OpenCL promises, and what 32-bit indices reach.</summary>
    public long Capacity => HasWatchdog ? Math.Min(accelerator.MemorySize / 4 / sizeof(double), int.MaxValue / 2) : 1 << 27;

    public bool HasWatchdog => accelerator.AcceleratorType != AcceleratorType.CPU;

    public void Simulate(ScenarioProgram program, SimulationPlan plan, int first, int threads, Span<double> results)
    {
        ArrayView<Lane1> view = Guarded(() =>
        {
            using MemoryBuffer1D<int, Stride1D.Dense> code = accelerator.Allocate1D(program.Code);
            using MemoryBuffer1D<double, Stride1D.Dense> constants = accelerator.Allocate1D(program.Constants);
            ArrayView<Lane1> workspaces = Reserve(plan.Length * threads);
            simulate.Value(threads, workspaces, threads, code.View, constants.View, plan, first);
            accelerator.Synchronize();
            return workspaces;
        });
        view.SubView(0, results.Length).CopyToCPU(MemoryMarshal.Cast<double, Lane1>(results));
    }

    public void Fit(FitPlan plan, int threads, ReadOnlySpan<double> input, Span<double> results)
    {
        ArrayView<Lane1> view = Guarded(() => Reserve(plan.Length * threads));
        view.SubView(plan.Origin * threads, input.Length).CopyFromCPU(MemoryMarshal.Cast<double, Lane1>(input));
        Guarded(() =>
        {
            fit.Value(threads, view, threads, plan);
            accelerator.Synchronize();
            return view;
        }).SubView(0, results.Length).CopyToCPU(MemoryMarshal.Cast<double, Lane1>(results));
    }

    public void Dispose()
    {
        work?.Dispose();
        accelerator.Dispose();
        context.Dispose();
    }

    private static T Guarded<T>(Func<T> call)
    {
        try
        {
            return call();
        }
        catch (Exception exception) when (exception is AcceleratorException or InternalCompilerException or NotSupportedException)
        {
            throw new BackendException($"The device failed: {exception.Message} Use the simd back end.", exception);
        }
    }

    private ArrayView<Lane1> Reserve(int length)
    {
        if (work is null || work.Length < length)
        {
            work?.Dispose();
            work = accelerator.Allocate1D<Lane1>(length);
            work.MemSetToZero();
        }

        return work.View.SubView(0, length);
    }
}
