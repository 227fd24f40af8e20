using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Crt.Kernels.Gpu;

/// <summary>A GPU that ILGPU can see.</summary>
/// <param name="Name">The maker's name for it.</param>
/// <param name="Api">CUDA or OpenCL.</param>
/// <param name="MemoryBytes">Its memory.</param>
/// <param name="Multiprocessors">Its compute units.</param>
/// <param name="DoublePrecision">Whether it has the arithmetic that the kernels need.</param>
public sealed record GpuDevice(string Name, string Api, long MemoryBytes, int Multiprocessors, bool DoublePrecision);

/// <summary>Finds and opens devices. Dispose of a back end to release its device.</summary>
public static class Devices
{
    /// <summary>The GPUs of this machine: those with double precision first, CUDA before OpenCL, then the largest first.</summary>
    public static IReadOnlyList<GpuDevice> List()
    {
        using Context context = GpuContext();
        return [.. Gpus(context).Select(Describe)];
    }

    /// <summary>The first GPU of <see cref="List"/>.</summary>
    /// <exception cref="BackendException">There is none with double precision, or it cannot be opened.</exception>
    public static DeviceBackend OpenGpu() =>
        Open("gpu", GpuContext(), context =>
            Gpus(context).FirstOrDefault(device => Describe(device).DoublePrecision)
            ?? throw new BackendException("No CUDA or OpenCL GPU with double precision was found. Install its driver, or use the simd back end."));

    /// <summary>ILGPU's CPU accelerator, which emulates a GPU thread by thread. It is for checking, and is slow.</summary>
    public static DeviceBackend OpenCpuAccelerator() =>
        Open("ilgpu-cpu", Context.Create(builder => builder.CPU(new CPUDevice(2, 1, Math.Max(1, Environment.ProcessorCount / 2)))), context =>
            context.Devices[0]);

    private static DeviceBackend Open(string name, Context context, Func<Context, Device> choose)
    {
        try
        {
            Device device = choose(context);
            return new DeviceBackend(name, device.Name, new AcceleratorLauncher(context, device), Environment.ProcessorCount);
        }
        catch
        {
            context.Dispose();
            throw;
        }
    }

    private static Context GpuContext() => Context.Create(builder => builder.Cuda().OpenCL());

    private static IEnumerable<Device> Gpus(Context context) => context.Devices
        .Where(device => device is CudaDevice || (device is CLDevice cl && !cl.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_CPU)))
        .OrderByDescending(device => (Describe(device).DoublePrecision, device is CudaDevice, device.NumMultiprocessors));

    private static GpuDevice Describe(Device device) =>
        new(
            device.Name,
            device is CudaDevice ? "CUDA" : "OpenCL",
            device.MemorySize,
            device.NumMultiprocessors,
            device is not CLDevice cl || cl.Capabilities.Float64);
}
