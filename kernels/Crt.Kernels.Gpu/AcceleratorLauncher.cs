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
    private readonly Dictionary<string, Kernel> kernels = [];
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
        AcceleratorStream stream,
        Index1D extent,
        ArrayView<Lane1> work,
        int threads,
        TPlan plan);

    private delegate void TallyLaunch(
        AcceleratorStream stream,
        Index1D extent,
        ArrayView<Lane1> work,
        int threads,
        ArrayView<double> table,
        TallyPlan plan);

    private int Group => Math.Min(LargestGroup, accelerator.MaxNumThreadsPerGroup);

    public DeviceRoom Prepare(string kernel)
    {
        try
        {
            int spread = accelerator.NumMultiprocessors * Group;
            int groups = accelerator.EstimateMaxActiveGroupsPerMultiprocessor(Loaded(kernel), Group);
            long capacity = Math.Min(UsableBytes() / sizeof(double), Indexable);
            return new DeviceRoom(spread, spread * groups, capacity, HasWatchdog());
        }
        catch (Exception exception) when (DeviceFailure.Is(exception))
        {
            throw DeviceFailure.Describe(exception);
        }
    }

    public void Simulate(ScenarioProgram program, SimulationPlan plan, int first, int threads, Span<double> results) =>
        Simulate(nameof(DeviceKernels.Simulate), program, plan, plan.Length, first, threads, results);

    public void SimulateGeneralized(
        ScenarioProgram program, Extended<SimulationPlan> plan, int first, int threads, Span<double> results) =>
        Simulate(
            nameof(DeviceKernels.SimulateGeneralized), program, plan, plan.Generalized.Length, first, threads, results);

    public void Fit(FitPlan plan, int threads, ReadOnlySpan<double> input, Span<double> results) =>
        Fit(nameof(DeviceKernels.Fit), plan, plan.Length, plan.ResultsEnd, threads, input, results);

    public void FitGeneralized(Extended<FitPlan> plan, int threads, ReadOnlySpan<double> input, Span<double> results)
    {
        (int length, int resultsEnd) = (plan.Generalized.Length, plan.Linear.ResultsEnd);
        Fit(nameof(DeviceKernels.FitGeneralized), plan, length, resultsEnd, threads, input, results);
    }

    public void Tally(TallyPlan plan, int threads, double[] table, Span<double> sums)
    {
        try
        {
            var launch = Loaded(nameof(DeviceKernels.Tally)).CreateLauncherDelegate<TallyLaunch>();
            using MemoryBuffer1D<double, Stride1D.Dense> constants = accelerator.Allocate1D(table);
            ArrayView<Lane1> workspaces = work!.View;
            launch(accelerator.DefaultStream, plan.Chunks, workspaces, threads, constants.View, plan);
            Collect(workspaces.SubView(plan.SumsStart), sums);
        }
        catch (Exception exception) when (DeviceFailure.Is(exception))
        {
            throw DeviceFailure.Describe(exception);
        }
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

    private void Simulate<TPlan>(
        string kernel, ScenarioProgram program, TPlan plan, int length, int first, int threads, Span<double> results)
    {
        try
        {
            var launch = Loaded(kernel).CreateLauncherDelegate<SimulateLaunch<TPlan>>();
            using MemoryBuffer1D<int, Stride1D.Dense> code = accelerator.Allocate1D(program.Code);
            using MemoryBuffer1D<double, Stride1D.Dense> constants = accelerator.Allocate1D(program.Constants);
            ArrayView<Lane1> workspaces = Reserve(length * threads);
            launch(accelerator.DefaultStream, threads, workspaces, threads, code.View, constants.View, plan, first);
            Collect(workspaces, results);
        }
        catch (Exception exception) when (DeviceFailure.Is(exception))
        {
            throw DeviceFailure.Describe(exception);
        }
    }

    private void Fit<TPlan>(
        string kernel,
        TPlan plan,
        int length,
        int inputStart,
        int threads,
        ReadOnlySpan<double> input,
        Span<double> results)
    {
        try
        {
            var launch = Loaded(kernel).CreateLauncherDelegate<FitLaunch<TPlan>>();
            ArrayView<Lane1> workspaces = Reserve(length * threads);
            workspaces.SubView(inputStart * threads, input.Length).CopyFromCPU(MemoryMarshal.Cast<double, Lane1>(input));
            launch(accelerator.DefaultStream, threads, workspaces, threads, plan);
            Collect(workspaces, results);
        }
        catch (Exception exception) when (DeviceFailure.Is(exception))
        {
            throw DeviceFailure.Describe(exception);
        }
    }

    private Kernel Loaded(string name)
    {
        if (!kernels.TryGetValue(name, out Kernel? kernel))
        {
            var entry = EntryPointDescription.FromImplicitlyGroupedKernel(typeof(DeviceKernels).GetMethod(name)!);
            kernel = accelerator.LoadImplicitlyGroupedKernel(DeviceCode.Amended(accelerator.CompileKernel(entry)), Group);
            kernels[name] = kernel;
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
