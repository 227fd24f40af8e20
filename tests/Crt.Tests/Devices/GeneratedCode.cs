using System.Collections.Concurrent;
using System.Reflection;
using Crt.Kernels;
using Crt.Kernels.Gpu;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Crt.Tests.Devices;

/// <summary>The code that a driver would be handed, which ILGPU can generate without one.</summary>
internal static class GeneratedCode
{
    private static readonly ConcurrentDictionary<string, Lazy<CompiledKernel>> Compiled = new();

    /// <summary>Each entry point for each family, by a name that tells them apart.</summary>
    private static readonly Dictionary<string, MethodInfo> Entries = (
        from method in typeof(DeviceKernels).GetMethods().Where(method => method.IsStatic)
        from family in method.IsGenericMethod ? Families : [null]
        select (NameOf(method.Name, family), DeviceKernels.Entry(method.Name, family))).ToDictionary();

    /// <summary>
    /// The other kernels take long to compile, so they join the linear ones where <see cref="Needs.Time"/> passes.
    /// </summary>
    public static string[] Kernels { get; } =
    [
        .. Entries.Keys.Where(name => name is "SimulateLinear" or "FitLinear" or "Tally"
            || Environment.GetEnvironmentVariable("CRT_SLOW_CHECKS") is not null),
    ];

    public static string NameOf<TFamily>(string entry) => NameOf(entry, typeof(TFamily));

    /// <summary>A kernel's name within its own code, which is the same for every family.</summary>
    public static string EntryOf(string kernel) => $"Kernel_{Entries[kernel].Name}";

    /// <summary>For sm_90, or else sm_50, in a version of PTX that Debian 12's assembler reads.</summary>
    public static PTXCompiledKernel Ptx(string kernel, bool current) =>
        (PTXCompiledKernel)Compile($"PTX {current}", kernel, context => current
            ? new PTXBackend(context, new CudaArchitecture(9, 0), new CudaInstructionSet(7, 8), null!)
            : new PTXBackend(context, CudaArchitecture.SM_50, CudaInstructionSet.ISA_60, null!));

    public static string OpenCl(string kernel)
    {
        var capabilities = new CLCapabilityContext(false, true, true, false, false);
        var compiled = Compile("OpenCL", kernel, context =>
            new CLBackend(context, capabilities, CLDeviceVendor.AMD, CLCVersion.CL20));
        return ((CLCompiledKernel)compiled).Source;
    }

    private static string NameOf(string entry, Type? family) =>
        family is null ? entry : NameOf(entry + family.Name.Split("Family")[0], family.GenericTypeArguments.SingleOrDefault());

    /// <summary>A family that is built on another comes once for each plain one.</summary>
    private static IEnumerable<Type?> Families
    {
        get
        {
            var generic = typeof(IFamily<>).Assembly.GetTypes()
                .Where(type => type.IsValueType && type.GetInterface(typeof(IFamily<>).Name) is not null)
                .ToLookup(type => type.IsGenericType);
            return [.. generic[false], .. from outer in generic[true] from inner in generic[false] select outer.MakeGenericType(inner)];
        }
    }

    private static CompiledKernel Compile(string target, string kernel, Func<Context, ILGPU.Backends.Backend> create) =>
        Compiled.GetOrAdd($"{target} {kernel}", _ => new(() =>
        {
            // This lists each function's method, and changes no code. The builder has no call for it.
            var listing = typeof(ContextProperties).GetProperty(nameof(ContextProperties.EnableKernelInformation))!;
            using var context = Context.Create(builder => listing.SetValue(builder, true));
            using var backend = create(context);
            var entry = EntryPointDescription.FromImplicitlyGroupedKernel(Entries[kernel]);
            return DeviceCode.Amended(backend.Compile(entry, new KernelSpecialization()));
        })).Value;
}
