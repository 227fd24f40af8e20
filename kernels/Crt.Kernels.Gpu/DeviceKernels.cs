using System.Runtime.CompilerServices;
using ILGPU;

namespace Crt.Kernels.Gpu;

/// <summary>
/// The entry points that ILGPU compiles. One thread takes one trial through the kernels that the CPU uses.
/// </summary>
internal static class DeviceKernels
{
    public static void Simulate(
        Index1D thread,
        ArrayView<Lane1> work,
        int threads,
        ArrayView<int> code,
        ArrayView<double> constants,
        SimulationPlan plan,
        int first) =>
        TrialDraw<Lane1, StridedMemory, ViewTape>.Simulate(
            new StridedMemory(work, thread, threads),
            plan,
            new ViewTape(code, constants),
            first + thread.X);

    public static void Fit(Index1D thread, ArrayView<Lane1> work, int threads, FitPlan plan) =>
        Kernel<Lane1, StridedMemory>.TrialAnalysis.Run(new StridedMemory(work, thread, threads), plan, 0);

    /// <summary>Here a thread takes a chunk of the last launch's results.</summary>
    public static void Tally(Index1D chunk, ArrayView<Lane1> work, int threads, ArrayView<double> table, TallyPlan plan) =>
        DeviceTally.Run(chunk.X, work, threads, new TableTape(table), plan);

    public static void SimulateGeneralized(
        Index1D thread,
        ArrayView<Lane1> work,
        int threads,
        ArrayView<int> code,
        ArrayView<double> constants,
        Extended<SimulationPlan> plan,
        int first) =>
        GeneralizedDraw<Lane1, StridedMemory, ViewTape>.Simulate(
            new StridedMemory(work, thread, threads),
            plan.Linear,
            plan.Generalized,
            new ViewTape(code, constants),
            first + thread.X);

    public static void FitGeneralized(Index1D thread, ArrayView<Lane1> work, int threads, Extended<FitPlan> plan) =>
        Kernel<Lane1, StridedMemory>.GeneralizedAnalysis.RunGiven(
            new StridedMemory(work, thread, threads), plan.Linear, plan.Generalized);
}

/// <summary>A linear plan and the generalized one that goes on from it, as one argument.</summary>
internal readonly struct Extended<TPlan>(TPlan linear, GeneralizedPlan generalized)
    where TPlan : unmanaged
{
    public readonly TPlan Linear = linear;
    public readonly GeneralizedPlan Generalized = generalized;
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
