using System.Reflection;
using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;

namespace Crt.Kernels.Gpu;

/// <summary>Launches on an ILGPU accelerator. Each kernel is compiled once, when it is first needed.</summary>
internal sealed class AcceleratorLauncher : ILauncher
{
    /// <summary>Small groups let a small launch reach every multiprocessor. The kernels share nothing within one.</summary>
    private const int LargestGroup = 64;

    /// <summary>The doubles that 32-bit indices reach, with room to spare.</summary>
    private const long Indexable = int.MaxValue / 2;

    private readonly Context context;
    private readonly Accelerator accelerator;
    private readonly Dictionary<MethodInfo, Kernel> kernels = [];
    private MemoryBuffer1D<Lane1, Stride1D.Dense>? work;

    public AcceleratorLauncher(Device device)
    {
        context = Context.Create(_ => { });
        try
        {
            accelerator = device.CreateAccelerator(context);
        }
        catch (Exception exception) when (DeviceFailure.Is(exception))
        {
            context.Dispose();
            throw DeviceFailure.Describe(exception);
        }
    }

    private delegate void SimulateLaunch<TPlan>(
        AcceleratorStream stream,
        Index1D extent,
        ArrayView<Lane1> work,
        int threads,
        ArrayView<int> code,
        ArrayView<double> constants,
        TPlan plan,
        int first);

    private delegate void FitLaunch<TPlan>(
        AcceleratorStream stream, Index1D extent, ArrayView<Lane1> work, int threads, TPlan plan);

    private delegate void TallyLaunch(
        AcceleratorStream stream,
        Index1D extent,
        ArrayView<Lane1> work,
        int threads,
        ArrayView<double> table,
        TallyPlan plan);

    private int Group => Math.Min(LargestGroup, accelerator.MaxNumThreadsPerGroup);

    public DeviceRoom Prepare(MethodInfo kernel)
    {
        int spread = accelerator.NumMultiprocessors * Group;
        int groups = accelerator.EstimateMaxActiveGroupsPerMultiprocessor(Loaded(kernel), Group);
        long capacity = Math.Min(UsableBytes() / sizeof(double), Indexable);
        return new DeviceRoom(spread, spread * groups, capacity, HasWatchdog());
    }

    void ILauncher.Simulate<TFamily>(ReplicateRange range, TFamily family, Span<double> results)
    {
        var launch = Loaded(DeviceKernels.Entry(nameof(DeviceKernels.Simulate), typeof(TFamily)))
            .CreateLauncherDelegate<SimulateLaunch<DevicePlan<SimulationPlan, TFamily>>>();
        using MemoryBuffer1D<int, Stride1D.Dense> code = accelerator.Allocate1D(range.Program.Code);
        using MemoryBuffer1D<double, Stride1D.Dense> constants = accelerator.Allocate1D(range.Program.Constants);
        (int first, int threads) = (range.First, range.Count);
        ArrayView<Lane1> workspaces = Reserve(family.Length * threads);
        var plan = new DevicePlan<SimulationPlan, TFamily>(range.Plan, family);
        launch(accelerator.DefaultStream, threads, workspaces, threads, code.View, constants.View, plan, first);
        Collect(workspaces, results);
    }

    void ILauncher.Fit<TFamily>(FitPlan plan, TFamily family, int threads, ReadOnlySpan<double> input, Span<double> results)
    {
        var launch = Loaded(DeviceKernels.Entry(nameof(DeviceKernels.Fit), typeof(TFamily)))
            .CreateLauncherDelegate<FitLaunch<DevicePlan<FitPlan, TFamily>>>();
        ArrayView<Lane1> workspaces = Reserve(family.Length * threads);
        workspaces.SubView(plan.ResultsEnd * threads, input.Length).CopyFromCPU(MemoryMarshal.Cast<double, Lane1>(input));
        launch(accelerator.DefaultStream, threads, workspaces, threads, new(plan, family));
        Collect(workspaces, results);
    }

    public void Tally(TallyPlan plan, int threads, double[] table, Span<double> sums)
    {
        var launch = Loaded(DeviceKernels.Entry(nameof(DeviceKernels.Tally))).CreateLauncherDelegate<TallyLaunch>();
        using MemoryBuffer1D<double, Stride1D.Dense> constants = accelerator.Allocate1D(table);
        ArrayView<Lane1> workspaces = work!.View;
        launch(accelerator.DefaultStream, plan.Chunks, workspaces, threads, constants.View, plan);
        Collect(workspaces.SubView(plan.SumsStart), sums);
    }

    public void Dispose()
    {
        IDisposable?[] owned = [work, .. kernels.Values, accelerator, context];
        foreach (IDisposable? resource in owned)
        {
            try
            {
                resource?.Dispose();
            }
            catch (AcceleratorException)
            {
                // After a failed launch the driver repeats that error, which has been reported, for every call.
            }
        }
    }

    private Kernel Loaded(MethodInfo method)
    {
        if (!kernels.TryGetValue(method, out Kernel? kernel))
        {
            var entry = EntryPointDescription.FromImplicitlyGroupedKernel(method);
            kernel = accelerator.LoadImplicitlyGroupedKernel(DeviceCode.Amended(accelerator.CompileKernel(entry)), Group);
            kernels[method] = kernel;
        }

        return kernel;
    }

    /// <summary>
    /// Under CUDA, what is free or ours already, less a fifth for the threads' stacks and other programs. OpenCL cannot
    /// say what is free, and promises no buffer above a quarter of the memory.
    /// </summary>
    private long UsableBytes() => accelerator switch
    {
        CudaAccelerator cuda => (cuda.GetFreeMemory() + (work?.LengthInBytes ?? 0)) / 5 * 4,
        { AcceleratorType: AcceleratorType.CPU } => 1L << 30,
        _ => accelerator.MemorySize / 4,
    };

    /// <summary>OpenCL cannot say, so it is taken to have one.</summary>
    private bool HasWatchdog() => accelerator is CudaAccelerator cuda
        ? CudaAPI.CurrentAPI.GetDeviceAttribute(
            DeviceAttributeKind.CU_DEVICE_ATTRIBUTE_KERNEL_EXEC_TIMEOUT, cuda.DeviceId) != 0
        : accelerator.AcceleratorType != AcceleratorType.CPU;

    private ArrayView<Lane1> Reserve(int length)
    {
        // One that is far too long goes too: under OpenCL it may be what did not fit.
        if (work is not null && (work.Length < length || work.Length / 2 >= length))
        {
            using MemoryBuffer released = work;
            work = null;
        }

        if (work is null)
        {
            work = accelerator.Allocate1D<Lane1>(length);
            work.MemSetToZero();
        }

        return work.View.SubView(0, length);
    }

    private void Collect(ArrayView<Lane1> workspaces, Span<double> results)
    {
        accelerator.Synchronize();
        if (!results.IsEmpty)
        {
            workspaces.SubView(0, results.Length).CopyToCPU(MemoryMarshal.Cast<double, Lane1>(results));
        }
    }
}
