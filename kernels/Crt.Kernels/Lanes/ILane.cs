namespace Crt.Kernels;

/// <summary>
/// A few doubles side by side, each from a different trial. No lane's result may depend on its neighbours: a loop
/// that runs while <see cref="Any"/> lane needs it must leave the finished lanes untouched.
/// </summary>
internal interface ILane<T>
    where T : unmanaged, ILane<T>
{
    static abstract int Width { get; }

    /// <summary>0, 1, 2, ... across the lanes.</summary>
    static abstract T Indices { get; }

    static abstract implicit operator T(double value);

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator *(T a, T b);

    static abstract T operator /(T a, T b);

    static abstract T operator -(T a);

    /// <summary>a b + c, fused where the lane type can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    /// <summary>c - a b, fused alike.</summary>
    static abstract T SubtractProduct(T a, T b, T c);

    /// <summary>a &lt; b ? a : b.</summary>
    static abstract T Min(T a, T b);

    /// <summary>a &gt; b ? a : b.</summary>
    static abstract T Max(T a, T b);

    static abstract T Sqrt(T a);

    static abstract T Abs(T a);

    static abstract T Floor(T a);

    /// <summary>a &lt; b ? then : otherwise. A NaN gives <paramref name="otherwise"/>.</summary>
    static abstract T IfLess(T a, T b, T then, T otherwise);

    /// <summary>a == b ? then : otherwise. A NaN gives <paramref name="otherwise"/>.</summary>
    static abstract T IfEqual(T a, T b, T then, T otherwise);

    /// <summary>Whether some lane is above zero.</summary>
    static abstract bool Any(T flags);

    /// <summary>The largest lane of whole numbers: the trip count of a loop that serves them all.</summary>
    static abstract int Largest(T counts);

    static abstract double Element(T a, int lane);

    /// <summary>Transposes the square of doubles in this and the next <see cref="Width"/> - 1 values in memory.</summary>
    static abstract void Transpose(ref T square);

    // The rest treat each lane as 64 bits.
    static abstract T FromBits(ulong bits);

    static abstract T operator ^(T a, T b);

    /// <summary>a ^ b ^ c: one instruction under AVX-512, if the JIT sees it whole.</summary>
    static abstract T Xor(T a, T b, T c);

    /// <summary>The bits of a where the mask has ones, laid over b, which has none there.</summary>
    static abstract T Overlay(ulong mask, T a, T b);

    static abstract T AddBits(T a, T b);

    static abstract T ShiftLeft(T a, int count);

    static abstract T ShiftRight(T a, int count);

    /// <summary>The 64-bit product of the low 32 bits of each.</summary>
    static abstract T MultiplyLowHalves(T a, T b);
}
