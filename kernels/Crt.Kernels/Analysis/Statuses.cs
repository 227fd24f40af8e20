namespace Crt.Kernels;

/// <summary>A <see cref="FitStatus"/> in each lane.</summary>
internal static class Statuses
{
    /// <summary>Records a failure in the flagged lanes, unless they have failed already.</summary>
    [MethodImpl(Inline)]
    public static T Fail<T>(T status, T flag, FitStatus cause) where T : unmanaged, ILane<T> =>
        Select(status, status, Select(flag, (int)cause, (T)0));

    [MethodImpl(Inline)]
    public static T IsOk<T>(T status) where T : unmanaged, ILane<T> => Equal(status, 0);

    [MethodImpl(Inline)]
    public static T Is<T>(T status, FitStatus cause) where T : unmanaged, ILane<T> => Equal(status, (int)cause);
}
