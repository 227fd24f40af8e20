using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Crt.Kernels.Gpu;

/// <summary>Why a device cannot do its work, from what ILGPU throws to what the user reads.</summary>
internal static class DeviceFailure
{
    private const string Remedy = " Use the simd back end.";

    public static BackendException Because(string reason, Exception? cause = null) => new(reason + Remedy, cause);

    /// <summary>The message without its remedy, for a caller that applies the remedy itself.</summary>
    public static string Reason(BackendException failure) => failure.Message.Replace(Remedy, "", StringComparison.Ordinal);

    public static bool Is(Exception exception) =>
        exception is AcceleratorException or InternalCompilerException or NotSupportedException;

    /// <summary>With the driver's own code and message. OpenCL has only codes.</summary>
    public static BackendException Describe(Exception exception) => Because(
        exception switch
        {
            CudaException cuda => $"The device failed with {cuda.Error}: {cuda.Message.TrimEnd('.')}.",
            CLException cl => $"The device failed with {cl.Error}.",
            _ => $"The device failed: {exception.Message.TrimEnd('.')}.",
        },
        exception);

    /// <summary>Whether a smaller launch might succeed. OpenCL allocates late, and may then say only "resources".</summary>
    public static bool IsOutOfMemory(Exception exception) => exception
        is CudaException { Error: nameof(CudaError.CUDA_ERROR_OUT_OF_MEMORY) }
        or CLException { Error: CLError.CL_MEM_OBJECT_ALLOCATION_FAILURE or CLError.CL_OUT_OF_RESOURCES };
}
