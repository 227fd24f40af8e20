using System.Collections.Concurrent;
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

    /// <summary>
    /// The generalized kernels take long to compile, so they join the others where <see cref="Needs.Time"/> passes.
    /// </summary>
    public static string[] Kernels { get; } =
    [
        .. typeof(DeviceKernels).GetMethods().Where(method => method.IsStatic).Select(method => method.Name).Where(name =>
            !name.EndsWith("Generalized", StringComparison.Ordinal)
                || Environment.GetEnvironmentVariable("CRT_SLOW_CHECKS") is not null),
    ];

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

    private static CompiledKernel Compile(string target, string kernel, Func<Context, ILGPU.Backends.Backend> create) =>
        Compiled.GetOrAdd($"{target} {kernel}", _ => new(() =>
        {
            // This lists each function's method, and changes no code. The builder has no call for it.
            var listing = typeof(ContextProperties).GetProperty(nameof(ContextProperties.EnableKernelInformation))!;
            using var context = Context.Create(builder => listing.SetValue(builder, true));
            using var backend = create(context);
            var entry = EntryPointDescription.FromImplicitlyGroupedKernel(typeof(DeviceKernels).GetMethod(kernel)!);
            return DeviceCode.Amended(backend.Compile(entry, new KernelSpecialization()));
        })).Value;
}
