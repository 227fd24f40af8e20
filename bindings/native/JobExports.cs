using System.Runtime.InteropServices;

namespace Crt.Bindings;

/// <summary>The one function of crt_jobs.h, which leads to the others.</summary>
internal static unsafe class JobExports
{
    [UnmanagedCallersOnly(EntryPoint = Kernels.Native.Exports.Prefix + "job_functions")]
    public static void* Functions(int version) => JobFunctions.Table(version);
}
