using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Crt.Kernels;
using Crt.Kernels.Gpu;

namespace Crt.Tests.Devices;

/// <summary>Stands in for a GPU: builds the OpenCL code as C with gcc, and runs its threads one after another.</summary>
internal sealed class CompiledLauncher : ILauncher
{
    public const string Entry = "int launch(double *work, long work_length, int threads, int *code, long code_length, "
        + "double *constants, long constants_length, char *plan, long plan_size, int first)";

    private readonly Dictionary<string, Launch> built = [];
    private double[] lastWork = [];

    private delegate int Launch(
        double[] work,
        long workLength,
        int threads,
        int[] code,
        long codeLength,
        double[] constants,
        long constantsLength,
        byte[] plan,
        long planSize,
        int first);

    public DeviceRoom Prepare(MethodInfo kernel) => new(Spread: 64, Full: 64, Capacity: 1 << 26, HasWatchdog: false);

    void ILauncher.Simulate<TFamily>(ReplicateRange range, TFamily family, Span<double> results)
    {
        var plan = new DevicePlan<SimulationPlan, TFamily>(range.Plan, family);
        var work = Uninitialized(family.Length * range.Count);
        Run(GeneratedCode.NameOf<TFamily>("Simulate"), work, range.Count, range.Program, plan, range.First);
        work.AsSpan(0, results.Length).CopyTo(results);
    }

    void ILauncher.Fit<TFamily>(FitPlan plan, TFamily family, int threads, ReadOnlySpan<double> input, Span<double> results)
    {
        var work = Uninitialized(family.Length * threads);
        input.CopyTo(work.AsSpan(plan.ResultsEnd * threads));
        var both = new DevicePlan<FitPlan, TFamily>(plan, family);
        Run(GeneratedCode.NameOf<TFamily>("Fit"), work, threads, new ScenarioProgram(default, [], []), both, 0);
        work.AsSpan(0, results.Length).CopyTo(results);
    }

    public void Tally(TallyPlan plan, int threads, double[] table, Span<double> sums) =>
        Run("Tally", lastWork, threads, new ScenarioProgram(default, [], table), plan, 0)
            .AsSpan(plan.SumsStart, sums.Length)
            .CopyTo(sums);

    public void Dispose()
    {
    }

    /// <summary>NaNs, so that a kernel which reads what it has not written is found out.</summary>
    private static double[] Uninitialized(int length) => [.. Enumerable.Repeat(double.NaN, length)];

    private double[] Run<TPlan>(string kernel, double[] work, int threads, ScenarioProgram program, TPlan plan, int first)
        where TPlan : struct
    {
        if (!built.TryGetValue(kernel, out var launch))
        {
            using var scratch = new Scratch();
            Gcc.Library(scratch.At("kernel.so"), scratch.Write("kernel.c", OpenClAsC.Of(kernel)));
            built[kernel] = launch = Marshal.GetDelegateForFunctionPointer<Launch>(
                NativeLibrary.GetExport(NativeLibrary.Load(scratch.At("kernel.so")), "launch"));
        }

        var bytes = MemoryMarshal.AsBytes(new ReadOnlySpan<TPlan>(in plan)).ToArray();
        var (code, constants, size) = (program.Code, program.Constants, Unsafe.SizeOf<TPlan>());
        Assert.Equal(0, launch(work, work.Length, threads, code, code.Length, constants, constants.Length, bytes, size, first));
        return lastWork = work;
    }
}
