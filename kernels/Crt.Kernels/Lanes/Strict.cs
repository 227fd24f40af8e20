namespace Crt.Kernels;

/// <summary>Lanes that never fuse a product with a sum, so that each has the bits of <see cref="Lane1"/>.</summary>
[method: MethodImpl(Inline)]
internal readonly struct Strict<T>(T value) : ILane<Strict<T>>
    where T : unmanaged, ILane<T>
{
    private readonly T value = value;

    public static int Width => T.Width;

    public static Strict<T> Indices => new(T.Indices);

    public static void Transpose(ref Strict<T> square) => T.Transpose(ref Unsafe.As<Strict<T>, T>(ref square));

    [MethodImpl(Inline)] public static implicit operator Strict<T>(double value) => new(value);
    [MethodImpl(Inline)] public static Strict<T> operator +(Strict<T> a, Strict<T> b) => new(a.value + b.value);
    [MethodImpl(Inline)] public static Strict<T> operator -(Strict<T> a, Strict<T> b) => new(a.value - b.value);
    [MethodImpl(Inline)] public static Strict<T> operator *(Strict<T> a, Strict<T> b) => new(a.value * b.value);
    [MethodImpl(Inline)] public static Strict<T> operator /(Strict<T> a, Strict<T> b) => new(a.value / b.value);
    [MethodImpl(Inline)] public static Strict<T> operator -(Strict<T> a) => new(-a.value);
    [MethodImpl(Inline)] public static Strict<T> operator ^(Strict<T> a, Strict<T> b) => new(a.value ^ b.value);
    [MethodImpl(Inline)] public static Strict<T> Min(Strict<T> a, Strict<T> b) => new(T.Min(a.value, b.value));
    [MethodImpl(Inline)] public static Strict<T> Max(Strict<T> a, Strict<T> b) => new(T.Max(a.value, b.value));
    [MethodImpl(Inline)] public static Strict<T> Sqrt(Strict<T> a) => new(T.Sqrt(a.value));
    [MethodImpl(Inline)] public static Strict<T> Abs(Strict<T> a) => new(T.Abs(a.value));
    [MethodImpl(Inline)] public static Strict<T> Floor(Strict<T> a) => new(T.Floor(a.value));
    [MethodImpl(Inline)] public static bool Any(Strict<T> flags) => T.Any(flags.value);
    [MethodImpl(Inline)] public static int Largest(Strict<T> counts) => T.Largest(counts.value);
    [MethodImpl(Inline)] public static double Element(Strict<T> a, int lane) => T.Element(a.value, lane);
    [MethodImpl(Inline)] public static Strict<T> FromBits(ulong bits) => new(T.FromBits(bits));
    [MethodImpl(Inline)] public static Strict<T> ShiftLeft(Strict<T> a, int count) => new(T.ShiftLeft(a.value, count));
    [MethodImpl(Inline)] public static Strict<T> ShiftRight(Strict<T> a, int count) => new(T.ShiftRight(a.value, count));
    [MethodImpl(Inline)] public static Strict<T> AddBits(Strict<T> a, Strict<T> b) => new(T.AddBits(a.value, b.value));

    [MethodImpl(Inline)]
    public static Strict<T> MultiplyAdd(Strict<T> a, Strict<T> b, Strict<T> c) => new(a.value * b.value + c.value);

    [MethodImpl(Inline)]
    public static Strict<T> SubtractProduct(Strict<T> a, Strict<T> b, Strict<T> c) => new(c.value - a.value * b.value);

    [MethodImpl(Inline)]
    public static Strict<T> IfLess(Strict<T> a, Strict<T> b, Strict<T> then, Strict<T> otherwise) =>
        new(T.IfLess(a.value, b.value, then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static Strict<T> IfEqual(Strict<T> a, Strict<T> b, Strict<T> then, Strict<T> otherwise) =>
        new(T.IfEqual(a.value, b.value, then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static Strict<T> Xor(Strict<T> a, Strict<T> b, Strict<T> c) => new(T.Xor(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static Strict<T> Overlay(ulong mask, Strict<T> a, Strict<T> b) => new(T.Overlay(mask, a.value, b.value));

    [MethodImpl(Inline)]
    public static Strict<T> MultiplyLowHalves(Strict<T> a, Strict<T> b) => new(T.MultiplyLowHalves(a.value, b.value));
}
