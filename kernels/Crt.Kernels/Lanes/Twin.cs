namespace Crt.Kernels;

/// <summary>
/// Two lanes that take each step together. A long chain of dependent operations then alternates with another, and
/// the CPU need not look far ahead to overlap them. It doubles what the JIT must inline, which has a limit, so give
/// a stage that uses this one loop, and time any change to it.
/// </summary>
[method: MethodImpl(Inline)]
internal readonly struct Twin<T>(T first, T second) : ILane<Twin<T>>
    where T : unmanaged, ILane<T>
{
    public readonly T First = first, Second = second;

    public static int Width => 2 * T.Width;

    public static Twin<T> Indices => new(T.Indices, T.Indices + T.Width);

    public static bool Any(Twin<T> flags) => T.Any(flags.First) || T.Any(flags.Second);

    public static int Largest(Twin<T> counts) => T.Largest(T.Max(counts.First, counts.Second));

    public static double Element(Twin<T> a, int lane) => T.Element(lane < T.Width ? a.First : a.Second, lane % T.Width);

    public static void Transpose(ref Twin<T> square) => TransposeByElements(ref square);

    [MethodImpl(Inline)]
    public static implicit operator Twin<T>(double value)
    {
        T both = value;
        return new(both, both);
    }

    [MethodImpl(Inline)]
    public static Twin<T> operator +(Twin<T> a, Twin<T> b) => new(a.First + b.First, a.Second + b.Second);

    [MethodImpl(Inline)]
    public static Twin<T> operator -(Twin<T> a, Twin<T> b) => new(a.First - b.First, a.Second - b.Second);

    [MethodImpl(Inline)]
    public static Twin<T> operator *(Twin<T> a, Twin<T> b) => new(a.First * b.First, a.Second * b.Second);

    [MethodImpl(Inline)]
    public static Twin<T> operator /(Twin<T> a, Twin<T> b) => new(a.First / b.First, a.Second / b.Second);

    [MethodImpl(Inline)]
    public static Twin<T> operator -(Twin<T> a) => new(-a.First, -a.Second);

    [MethodImpl(Inline)]
    public static Twin<T> MultiplyAdd(Twin<T> a, Twin<T> b, Twin<T> c) =>
        new(T.MultiplyAdd(a.First, b.First, c.First), T.MultiplyAdd(a.Second, b.Second, c.Second));

    [MethodImpl(Inline)]
    public static Twin<T> SubtractProduct(Twin<T> a, Twin<T> b, Twin<T> c) =>
        new(T.SubtractProduct(a.First, b.First, c.First), T.SubtractProduct(a.Second, b.Second, c.Second));

    [MethodImpl(Inline)]
    public static Twin<T> Min(Twin<T> a, Twin<T> b) => new(T.Min(a.First, b.First), T.Min(a.Second, b.Second));

    [MethodImpl(Inline)]
    public static Twin<T> Max(Twin<T> a, Twin<T> b) => new(T.Max(a.First, b.First), T.Max(a.Second, b.Second));

    [MethodImpl(Inline)]
    public static Twin<T> Sqrt(Twin<T> a) => new(T.Sqrt(a.First), T.Sqrt(a.Second));

    [MethodImpl(Inline)]
    public static Twin<T> Abs(Twin<T> a) => new(T.Abs(a.First), T.Abs(a.Second));

    [MethodImpl(Inline)]
    public static Twin<T> Floor(Twin<T> a) => new(T.Floor(a.First), T.Floor(a.Second));

    [MethodImpl(Inline)]
    public static Twin<T> IfLess(Twin<T> a, Twin<T> b, Twin<T> then, Twin<T> otherwise) => new(
        T.IfLess(a.First, b.First, then.First, otherwise.First),
        T.IfLess(a.Second, b.Second, then.Second, otherwise.Second));

    [MethodImpl(Inline)]
    public static Twin<T> IfEqual(Twin<T> a, Twin<T> b, Twin<T> then, Twin<T> otherwise) => new(
        T.IfEqual(a.First, b.First, then.First, otherwise.First),
        T.IfEqual(a.Second, b.Second, then.Second, otherwise.Second));

    [MethodImpl(Inline)]
    public static Twin<T> FromBits(ulong bits) => new(T.FromBits(bits), T.FromBits(bits));

    [MethodImpl(Inline)]
    public static Twin<T> operator ^(Twin<T> a, Twin<T> b) => new(a.First ^ b.First, a.Second ^ b.Second);

    [MethodImpl(Inline)]
    public static Twin<T> Xor(Twin<T> a, Twin<T> b, Twin<T> c) =>
        new(T.Xor(a.First, b.First, c.First), T.Xor(a.Second, b.Second, c.Second));

    [MethodImpl(Inline)]
    public static Twin<T> Overlay(ulong mask, Twin<T> a, Twin<T> b) =>
        new(T.Overlay(mask, a.First, b.First), T.Overlay(mask, a.Second, b.Second));

    [MethodImpl(Inline)]
    public static Twin<T> AddBits(Twin<T> a, Twin<T> b) =>
        new(T.AddBits(a.First, b.First), T.AddBits(a.Second, b.Second));

    [MethodImpl(Inline)]
    public static Twin<T> ShiftLeft(Twin<T> a, int count) =>
        new(T.ShiftLeft(a.First, count), T.ShiftLeft(a.Second, count));

    [MethodImpl(Inline)]
    public static Twin<T> ShiftRight(Twin<T> a, int count) =>
        new(T.ShiftRight(a.First, count), T.ShiftRight(a.Second, count));

    [MethodImpl(Inline)]
    public static Twin<T> MultiplyLowHalves(Twin<T> a, Twin<T> b) =>
        new(T.MultiplyLowHalves(a.First, b.First), T.MultiplyLowHalves(a.Second, b.Second));
}
