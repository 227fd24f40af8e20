namespace Crt.Kernels;

internal static class LaneAccess
{
    /// <summary>One lane's double where it lies, for the CPU's drivers, which fill lanes one by one.</summary>
    [MethodImpl(Inline)]
    public static ref double Lane<T>(this ref T lanes, int lane) where T : unmanaged, ILane<T> =>
        ref Unsafe.Add(ref Unsafe.As<T, double>(ref lanes), lane);
}
