using System.Reflection;
using System.Runtime.InteropServices;
using System.Runtime.Loader;
using ILGPU;

namespace Crt.Kernels.Gpu;

/// <summary>
/// Finds the drivers where ILGPU does not look. It asks for libcuda.so and libOpenCL.so, which come with development
/// packages: a driver alone has only the .so.1, and WSL keeps that in a folder of its own.
/// </summary>
internal static class DriverLibraries
{
    private const string Cuda = "cuda", OpenCl = "OpenCL";

    private static readonly Assembly Ilgpu = typeof(Context).Assembly;

    // An event, since an assembly can have only one import resolver, and the program may have set ILGPU's.
    private static readonly Lazy<bool> Listening = new(() =>
    {
        AssemblyLoadContext.GetLoadContext(Ilgpu)!.ResolvingUnmanagedDll +=
            (asking, name) => asking == Ilgpu ? Load(name) : 0;
        return true;
    });

    /// <summary>Must precede ILGPU's first call to a driver, whose failure it remembers.</summary>
    public static void Register() => _ = Listening.Value;

    /// <summary>What to do where no GPU was found, given what is installed.</summary>
    public static string Advice() =>
        Load(Cuda) != 0
            ? "NVIDIA's driver is installed: see what nvidia-smi lists, and what CUDA_VISIBLE_DEVICES hides."
        : Load(OpenCl) != 0
            ? "OpenCL's loader is installed: install the GPU's driver if clinfo lists none with OpenCL 2.0."
        : "Install its driver.";

    private static nint Load(string name)
    {
        string[] files = name switch
        {
            Cuda => OperatingSystem.IsWindows() ? ["nvcuda.dll"] : ["libcuda.so.1", "/usr/lib/wsl/lib/libcuda.so.1"],
            OpenCl => OperatingSystem.IsWindows() ? ["OpenCL.dll"] : ["libOpenCL.so.1"],
            _ => [],
        };
        return files
            .Select(file => NativeLibrary.TryLoad(file, out nint handle) ? handle : 0)
            .FirstOrDefault(handle => handle != 0);
    }
}
