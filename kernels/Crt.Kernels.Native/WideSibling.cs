using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.X86;

namespace Crt.Kernels.Native;

/// <summary>The build of this library for AVX-512 or AVX2 that lies beside it, if the CPU can run one.</summary>
internal sealed unsafe class WideSibling(nint library)
{
    /// <summary>Null in the siblings themselves, on Arm, on an older CPU, and where the files are absent.</summary>
    public static WideSibling? Loaded { get; } = X86Base.IsSupported && !Avx2.IsSupported ? Load() : null;

    public delegate* unmanaged<int> Lanes { get; } =
        (delegate* unmanaged<int>)NativeLibrary.GetExport(library, "crt_lanes");

    public delegate* unmanaged<byte*> LastError { get; } =
        (delegate* unmanaged<byte*>)NativeLibrary.GetExport(library, "crt_last_error");

    public delegate* unmanaged<Data*, int*, int, int*, int, Options*, Result*, int> FitBatch { get; } =
        (delegate* unmanaged<Data*, int*, int, int*, int, Options*, Result*, int>)NativeLibrary.GetExport(
            library, "crt_fit_batch");

    private static WideSibling? Load()
    {
        int lanes = Math.Min(
            CpuLanes(),
            int.TryParse(Environment.GetEnvironmentVariable("CRT_MAX_LANES"), out int most) ? most : 8);
        string extension = OperatingSystem.IsWindows() ? ".dll" : OperatingSystem.IsMacOS() ? ".dylib" : ".so";
        foreach ((string name, int needs) in new[] { ("libcrt-avx512", 8), ("libcrt-avx2", 4) })
        {
            if (lanes >= needs && OwnFolder() is { } folder
                && NativeLibrary.TryLoad(Path.Combine(folder, name + extension), out nint library))
            {
                return new WideSibling(library);
            }
        }

        return null;
    }

    /// <summary>
    /// By CPUID, since this build's own IsSupported answers were fixed when it was compiled. The size of the saved
    /// register state tells whether the operating system has turned the wide registers on.
    /// </summary>
    private static int CpuLanes()
    {
        const int FmaMovbeOsxsaveAvx = 1 << 12 | 1 << 22 | 1 << 27 | 1 << 28, Bmi1Avx2Bmi2 = 1 << 3 | 1 << 5 | 1 << 8;
        const int Avx512FDqCdBwVl = 1 << 16 | 1 << 17 | 1 << 28 | 1 << 30 | 1 << 31;
        if (X86Base.CpuId(0, 0).Eax < 13 || (X86Base.CpuId(1, 0).Ecx & FmaMovbeOsxsaveAvx) != FmaMovbeOsxsaveAvx)
        {
            return 2;
        }

        int features = X86Base.CpuId(7, 0).Ebx, saved = X86Base.CpuId(13, 0).Ebx;
        return (features & Bmi1Avx2Bmi2) != Bmi1Avx2Bmi2 || saved < 832 ? 2
            : (features & Avx512FDqCdBwVl) != Avx512FDqCdBwVl || saved < 2432 ? 4
            : 8;
    }

    /// <summary>Asks the loader which file holds this code.</summary>
    private static string? OwnFolder()
    {
        delegate* unmanaged<int> code = &Exports.Version;
        if (OperatingSystem.IsWindows())
        {
            const int FromAddress = 4;
            nint kernel = NativeLibrary.Load("kernel32.dll"), module;
            char* path = stackalloc char[4096];
            var moduleOf =
                (delegate* unmanaged<int, void*, nint*, int>)NativeLibrary.GetExport(kernel, "GetModuleHandleExW");
            var fileOf = (delegate* unmanaged<nint, char*, int, int>)NativeLibrary.GetExport(kernel, "GetModuleFileNameW");
            return moduleOf(FromAddress, code, &module) != 0 && fileOf(module, path, 4096) > 0
                ? Path.GetDirectoryName(new string(path))
                : null;
        }

        nint* info = stackalloc nint[4];
        return
            NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "dladdr", out nint dladdr)
            && ((delegate* unmanaged<void*, nint*, int>)dladdr)(code, info) != 0
            ? Path.GetDirectoryName(Path.GetFullPath(Marshal.PtrToStringUTF8(info[0])!))
            : null;
    }
}
