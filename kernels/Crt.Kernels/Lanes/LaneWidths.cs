using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Crt.Kernels;

/// <summary>Work that is written once for every lane type.</summary>
internal interface ILaneWork
{
    void Run<T>() where T : unmanaged, ILane<T>;
}

/// <summary>The run-time choice of a lane type.</summary>
internal static class LaneWidths
{
    /// <summary>
    /// The widest lane this CPU has. <c>Vector512.IsHardwareAccelerated</c> is not asked: it is false on CPUs that
    /// clock down under AVX-512, a cost that code which is vectorized throughout earns back.
    /// </summary>
    public static int Widest => Avx512F.IsSupported ? 8 : Avx2.IsSupported ? 4 : Vector128.IsHardwareAccelerated ? 2 : 1;

    /// <summary>The JIT can emulate any width. A native build leaves out those that its instructions lack.</summary>
    public static void Run(int width, ILaneWork work)
    {
        switch (width)
        {
            case 8 when RuntimeFeature.IsDynamicCodeSupported || Avx512F.IsSupported: work.Run<Lane8>(); break;
            case 4 when RuntimeFeature.IsDynamicCodeSupported || Avx2.IsSupported: work.Run<Lane4>(); break;
            case 2: work.Run<Lane2>(); break;
            default: work.Run<Lane1>(); break;
        }
    }
}
