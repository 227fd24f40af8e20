using ILGPU.Backends.OpenCL;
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
    /// <summary>The trials that share a vector on <see cref="Backend.Simd"/>.</summary>
    public static int TrialsPerVector => LaneWidths.Widest;

    /// <summary>
    /// The GPUs of this machine: those with double precision first, CUDA before OpenCL, then the largest first.
    /// </summary>
    public static IReadOnlyList<GpuDevice> List() => [.. Gpus().Select(Describe)];

    /// <summary>The first GPU of <see cref="List"/>.</summary>
    /// <exception cref="BackendException">There is none with double precision, or it cannot be opened.</exception>
    public static DeviceBackend OpenGpu() => OpenGpu(0);

    /// <summary>The GPU at this place in <see cref="List"/>, from 0.</summary>
    /// <exception cref="BackendException">
    /// There is no such GPU, it has no double precision, or it cannot be opened.
    /// </exception>
    public static DeviceBackend OpenGpu(int number) => OpenGpu(number, TimeProvider.System);

    /// <summary>ILGPU's CPU accelerator, which emulates a GPU thread by thread. It is for checking, and is slow.</summary>
    public static DeviceBackend OpenCpuAccelerator() =>
        Open("ilgpu-cpu", new CPUDevice(2, 1, Math.Max(1, Environment.ProcessorCount / 2)), TimeProvider.System);

    /// <summary>The same GPU, with its launches sized by this clock.</summary>
    /// <param name="number">Its place in the list.</param>
    /// <param name="clock">Times the launches.</param>
    /// <param name="onCpu">Whether to take OpenCL's CPU devices instead, to check the path without a GPU.</param>
    internal static DeviceBackend OpenGpu(int number, TimeProvider clock, bool onCpu = false)
    {
        Device[] gpus = Gpus(onCpu);
        if (!gpus.Any(HasDoubles))
        {
            throw new BackendException(
                $"No CUDA or OpenCL GPU with double precision was found. {DriverLibraries.Advice()} "
                + "The simd back end needs none.");
        }

        if (number < 0 || number >= gpus.Length || !HasDoubles(gpus[number]))
        {
            IEnumerable<string> usable = gpus.Where(HasDoubles).Select((gpu, place) => $"{place} ({gpu.Name})");
            throw new BackendException(
                $"There is no GPU {number} with double precision. Choose {string.Join(" or ", usable)}.");
        }

        return Open("gpu", gpus[number], clock);
    }

    private static DeviceBackend Open(string name, Device device, TimeProvider clock) =>
        new(
            name,
            device.Name,
            device.NumMultiprocessors,
            new LaunchQueue(new AcceleratorLauncher(device), clock),
            Environment.ProcessorCount);

    /// <summary>Not through a context's builder, whose Cuda() throws on its second call under WSL.</summary>
    private static Device[] Gpus(bool onCpu = false)
    {
        DriverLibraries.Register();
        Device[] cuda = onCpu
            ? []
            : [.. CudaDevice.GetDevices(device => device.Architecture.HasValue && device.InstructionSet.HasValue)];
        bool IsOtherGpu(CLDevice device) =>
            device.CLStdVersion >= CLBackend.MinimumVersion
            && device.Capabilities.GenericAddressSpace
            && device.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_CPU) == onCpu
            && !(cuda.Length > 0 && device.Vendor == CLDeviceVendor.Nvidia);
        return
        [
            .. cuda
                .Concat(CLDevice.GetDevices(IsOtherGpu))
                .OrderByDescending(device => (HasDoubles(device), device is CudaDevice, device.NumMultiprocessors)),
        ];
    }

    private static bool HasDoubles(Device device) => device is not CLDevice cl || cl.Capabilities.Float64;

    private static GpuDevice Describe(Device device) =>
        new(
            device.Name,
            device is CudaDevice ? "CUDA" : "OpenCL",
            device.MemorySize,
            device.NumMultiprocessors,
            HasDoubles(device));
}
