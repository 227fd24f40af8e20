namespace Crt.Kernels;

/// <summary>Branch-free logic. A flag is 0 or 1 in each lane, so "and" is a product and counting is a sum.</summary>
internal static class LaneLogic
{
    [MethodImpl(Inline)]
    public static T Less<T>(T a, T b) where T : unmanaged, ILane<T> => T.IfLess(a, b, 1, 0);

    [MethodImpl(Inline)]
    public static T Equal<T>(T a, T b) where T : unmanaged, ILane<T> => T.IfEqual(a, b, 1, 0);

    [MethodImpl(Inline)]
    public static T IsFinite<T>(T a) where T : unmanaged, ILane<T> => T.IfLess(T.Abs(a), double.MaxValue, 1, 0);

    [MethodImpl(Inline)]
    public static T Not<T>(T flag) where T : unmanaged, ILane<T> => 1 - flag;

    /// <summary><paramref name="then"/> where the flag, or any number used as one, is not zero.</summary>
    [MethodImpl(Inline)]
    public static T Select<T>(T flag, T then, T otherwise) where T : unmanaged, ILane<T> =>
        T.IfEqual(flag, 0, otherwise, then);

    /// <summary>The smaller, or <paramref name="b"/> if either is NaN.</summary>
    [MethodImpl(Inline)]
    public static T Min<T>(T a, T b) where T : unmanaged, ILane<T> => T.Min(a, b);

    /// <summary>The larger, or <paramref name="b"/> if either is NaN.</summary>
    [MethodImpl(Inline)]
    public static T Max<T>(T a, T b) where T : unmanaged, ILane<T> => T.Max(a, b);

    /// <summary>Whether all lanes hold one index, as they do when they hold one trial.</summary>
    [MethodImpl(Inline)]
    public static bool IsUniform<T>(T indices) where T : unmanaged, ILane<T> =>
        T.Width == 1 || !T.Any(T.Abs(indices - T.Element(indices, 0)));

    /// <summary>The first lane's index.</summary>
    [MethodImpl(Inline)]
    public static int First<T>(T indices) where T : unmanaged, ILane<T> => (int)T.Element(indices, 0);

    /// <summary><see cref="ILane{T}.Transpose"/> for a CPU without the shuffles.</summary>
    public static void TransposeByElements<T>(ref T square) where T : unmanaged, ILane<T>
    {
        Span<double> cells = System.Runtime.InteropServices.MemoryMarshal.CreateSpan(
            ref Unsafe.As<T, double>(ref square),
            T.Width * T.Width);
        for (int i = 1; i < T.Width; i++)
        {
            for (int j = 0; j < i; j++)
            {
                (cells[i * T.Width + j], cells[j * T.Width + i]) = (cells[j * T.Width + i], cells[i * T.Width + j]);
            }
        }
    }
}
