namespace Crt.Kernels;

/// <summary>How a b + c is rounded, which is the only way in which the lane types' arithmetic differs.</summary>
internal interface IRounding<T>
    where T : unmanaged, ILane<T>
{
    static abstract T MultiplyAdd(T a, T b, T c);

    static abstract T SubtractProduct(T a, T b, T c);
}

/// <summary>
/// Once where the lane type has a fused instruction. It is faster, and its last bit depends on the back end.
/// </summary>
internal readonly struct Fused<T> : IRounding<T>
    where T : unmanaged, ILane<T>
{
    [MethodImpl(Inline)]
    public static T MultiplyAdd(T a, T b, T c) => T.MultiplyAdd(a, b, c);

    [MethodImpl(Inline)]
    public static T SubtractProduct(T a, T b, T c) => T.SubtractProduct(a, b, c);
}

/// <summary>After the product and again after the sum, which gives the same bits on every back end.</summary>
internal readonly struct Unfused<T> : IRounding<T>
    where T : unmanaged, ILane<T>
{
    [MethodImpl(Inline)]
    public static T MultiplyAdd(T a, T b, T c) => a * b + c;

    [MethodImpl(Inline)]
    public static T SubtractProduct(T a, T b, T c) => c - a * b;
}
