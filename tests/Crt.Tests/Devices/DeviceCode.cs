using System.Collections.Concurrent;
using Crt.Kernels.Gpu;
using ILGPU;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Crt.Tests.Devices;

/// <summary>The code that ILGPU would hand to a driver, which it can generate without one.</summary>
internal static class DeviceCode
{
    private static readonly ConcurrentDictionary<string, string> Compiled = new();

    public static string[] Kernels { get; } = [.. typeof(DeviceKernels).GetMethods().Where(method => method.IsStatic).Select(method => method.Name)];

    public static string Ptx(string kernel, bool current) => Compile($"{kernel} PTX {current}", kernel, (context, entry) =>
    {
        using var backend = current
            ? new PTXBackend(context, new CudaArchitecture(9, 0), new CudaInstructionSet(8, 0), null!)
            : new PTXBackend(context, CudaArchitecture.SM_50, CudaInstructionSet.ISA_60, null!);
        return ((PTXCompiledKernel)backend.Compile(entry, new KernelSpecialization())).PTXAssembly;
    });

    public static string OpenCl(string kernel) => Compile($"{kernel} OpenCL", kernel, (context, entry) =>
    {
        using var backend = new CLBackend(context, new CLCapabilityContext(false, true, true, false, false), CLDeviceVendor.AMD, CLCVersion.CL20);
        return ((CLCompiledKernel)backend.Compile(entry, new KernelSpecialization())).Source;
    });

    private static string Compile(string key, string kernel, Func<Context, EntryPointDescription, string> compile) => Compiled.GetOrAdd(key, _ =>
    {
        using var context = Context.Create(builder => builder.Cuda());
        return compile(context, EntryPointDescription.FromImplicitlyGroupedKernel(typeof(DeviceKernels).GetMethod(kernel)!));
    });
}
