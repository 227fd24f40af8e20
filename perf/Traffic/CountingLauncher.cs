using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Crt.Kernels;
using Crt.Kernels.Gpu;
using Crt.Tests.Devices;
using ILGPU.Backends.PTX;

namespace Crt.Perf;

/// <summary>What one function of the device code did, apart from the functions that it called.</summary>
/// <param name="Read">Bytes read from the workspace.</param>
/// <param name="Written">Bytes written to the workspace.</param>
/// <param name="Tape">Bytes read from the scenario's program, which all threads share.</param>
/// <param name="Operations">Double-precision sums, differences, products, quotients and square roots.</param>
internal readonly record struct Counts(long Read, long Written, long Tape, long Operations);

/// <summary>Runs the simulation kernel's PTX, translated to C, and counts what each of its functions does.</summary>
internal sealed unsafe class CountingLauncher : ILauncher
{
    private const string Counted = "SimulateLinear";

    private const string Counters = """
        struct { long read, written, tape, operations; } counts[4096];
        struct { unsigned long start, bytes; } ranges[3]; /* the workspace, the instructions and the constants */
        static void moved(int stage, unsigned long address, int bytes, int is_store) {
            if (address - ranges[0].start < ranges[0].bytes) *(is_store ? &counts[stage].written : &counts[stage].read) += bytes;
            for (int r = 1; r < 3; r++) if (address - ranges[r].start < ranges[r].bytes) counts[stage].tape += bytes;
        }
        #define MOVED(address, bytes, is_store) moved(stage, address, bytes, is_store);
        #define COMPUTED counts[stage].operations++;

        """;

    private readonly nint library;
    private readonly MethodBase[] methods;

    public CountingLauncher(Bench bench)
    {
        PTXCompiledKernel kernel = GeneratedCode.Ptx(Counted, current: true);
        methods = MethodsOf(kernel);
        File.WriteAllText(bench.At("counted.c"), Counters + PtxAsC.Of(kernel.PTXAssembly, Counted));
        Programs.Run(
            "gcc",
            ["-shared", "-fPIC", "-fwrapv", "-ffp-contract=off", bench.At("counted.c"), "-o", bench.At("counted.so"), "-lm"]);
        library = NativeLibrary.Load(bench.At("counted.so"));
    }

    /// <summary>The bytes of one trial's workspace, in the last launch.</summary>
    public long Workspace { get; private set; }

    /// <summary>The bytes that came back for one trial, in the last launch.</summary>
    public long Returned { get; private set; }

    /// <summary>Over all launches so far.</summary>
    public IEnumerable<(MethodBase Method, Counts Counts)> ByFunction =>
        methods.Zip(new Span<Counts>((void*)NativeLibrary.GetExport(library, "counts"), methods.Length).ToArray());

    public DeviceRoom Prepare(MethodInfo kernel) => new(Spread: 64, Full: 64, Capacity: 1 << 26, HasWatchdog: false);

    void ILauncher.Simulate<TFamily>(ReplicateRange range, TFamily family, Span<double> results)
    {
        (ScenarioProgram program, _, int first, int threads) = range;
        var plan = new DevicePlan<SimulationPlan, TFamily>(range.Plan, family);
        double[] work = new double[family.Length * threads];
        fixed (void* workspaces = work, code = program.Code, constants = program.Constants)
        {
            // A view is an address and a length. The counters want that length in bytes.
            long* views = stackalloc long[]
            {
                (long)workspaces, work.Length,
                (long)code, program.Code.Length,
                (long)constants, program.Constants.Length,
            };
            long[] ranges =
            [
                views[0], views[1] * sizeof(double),
                views[2], views[3] * sizeof(int),
                views[4], views[5] * sizeof(double),
            ];
            ranges.CopyTo(new Span<long>((void*)NativeLibrary.GetExport(library, "ranges"), ranges.Length));

            void** parameters =
                stackalloc void*[] { &threads, views, &threads, views + 2, views + 4, Unsafe.AsPointer(ref plan), &first };
            var run = (delegate* unmanaged<void**, int, int, int>)NativeLibrary.GetExport(library, $"run_{Counted}");
            if (run(parameters, threads, 1) != 0)
            {
                throw new InvalidOperationException("The kernel made a misaligned access.");
            }
        }

        work.AsSpan(0, results.Length).CopyTo(results);
        Workspace = (long)family.Length * sizeof(double);
        Returned = (long)results.Length / threads * sizeof(double);
    }

    void ILauncher.Fit<TFamily>(FitPlan plan, TFamily family, int threads, ReadOnlySpan<double> input, Span<double> results) =>
        throw new NotSupportedException("Only simulations are counted.");

    public void Tally(TallyPlan plan, int threads, double[] table, Span<double> sums) =>
        throw new NotSupportedException("Only the replicates themselves are counted.");

    public void Dispose() => NativeLibrary.Free(library);

    /// <summary>
    /// The method behind each function of the PTX. Their numbers there are not those that ILGPU lists, but it declares
    /// the functions in the listed order, after the kernel's entry.
    /// </summary>
    private static MethodBase[] MethodsOf(PTXCompiledKernel kernel)
    {
        string ptx = kernel.PTXAssembly;
        string[] functions = PtxAsC.Functions(ptx);
        string[] declared =
        [
            .. functions.OrderBy(name => name == kernel.Name ? -1 : ptx.IndexOf($" {name}(", StringComparison.Ordinal)),
        ];
        Dictionary<string, MethodBase> methods =
            declared.Zip(kernel.Info!.Functions.Select(function => function.Method)).ToDictionary();
        return functions.All(name => name == kernel.Name || name.StartsWith($"{methods[name].Name}_", StringComparison.Ordinal))
            ? Array.ConvertAll(functions, name => methods[name])
            : throw new InvalidOperationException("ILGPU no longer declares its functions in the order that it lists them.");
    }
}
