using System.Reflection;
using System.Runtime.CompilerServices;
using ILGPU;

namespace Crt.Kernels.Gpu;

/// <summary>
/// The entry points that ILGPU compiles. One thread takes one trial through the kernels that the CPU uses.
/// </summary>
internal static class DeviceKernels
{
    public static void Simulate<TFamily>(
        Index1D thread,
        ArrayView<Lane1> work,
        int threads,
        ArrayView<int> code,
        ArrayView<double> constants,
        DevicePlan<SimulationPlan, TFamily> plan,
        int first)
        where TFamily : unmanaged, IFamily<TFamily> =>
        TrialDraw<Lane1, StridedMemory, ViewTape>.Simulate(
            new(work, thread, threads), plan.Trial, plan.Family, new(code, constants), first + thread.X);

    public static void Fit<TFamily>(Index1D thread, ArrayView<Lane1> work, int threads, DevicePlan<FitPlan, TFamily> plan)
        where TFamily : unmanaged, IFamily<TFamily> =>
        Kernel<Lane1, StridedMemory>.TrialAnalysis.RunGiven(new(work, thread, threads), plan.Trial, plan.Family);

    /// <summary>Here a thread takes a chunk of the last launch's results.</summary>
    public static void Tally(Index1D chunk, ArrayView<Lane1> work, int threads, ArrayView<double> table, TallyPlan plan) =>
        DeviceTally.Run(chunk.X, work, threads, new TableTape(table), plan);

    /// <summary>The entry point of this name, for a family if it takes one.</summary>
    internal static MethodInfo Entry(string name, Type? family = null)
    {
        MethodInfo method = typeof(DeviceKernels).GetMethod(name)!;
        return family is null ? method : method.MakeGenericMethod(family);
    }
}

/// <summary>A trial's plan and its family's, which goes on from it, as one argument.</summary>
internal readonly struct DevicePlan<TPlan, TFamily>(TPlan trial, TFamily family)
{
    public readonly TPlan Trial = trial;
    public readonly TFamily Family = family;
}

/// <summary>
/// One thread's workspace, interleaved with the others', so that neighbouring threads touch neighbouring addresses.
/// </summary>
internal readonly struct StridedMemory : IMemory<StridedMemory, Lane1>
{
    private readonly ArrayView<Lane1> view;
    private readonly int start, stride;

    public StridedMemory(ArrayView<Lane1> view, int start, int stride)
    {
        this.view = view;
        this.start = start;
        this.stride = stride;
    }

    public ref Lane1 this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref view[start + index * stride];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public StridedMemory At(int offset) => new(view, start + offset * stride, stride);

    public Lane1 Gather(Lane1 index) => this[(int)index.Value];

    public void Scatter(Lane1 index, Lane1 value) => this[(int)index.Value] = value;

    public void AccumulateTransposed(Lane1 index, StridedMemory square) => Accumulate(index, square, 1);

    public void Accumulate(Lane1 index, StridedMemory values, int count)
    {
        for (int j = 0; j < count; j++)
        {
            this[(int)index.Value + j] += values[j];
        }
    }
}

internal readonly struct ViewTape(ArrayView<int> code, ArrayView<double> constants) : ITape
{
    public int Code(int index) => code[index];

    public double Constant(int index) => constants[index];
}
