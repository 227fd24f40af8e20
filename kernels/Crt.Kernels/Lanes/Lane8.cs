using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Crt.Kernels;

/// <summary>Eight trials, for AVX-512.</summary>
internal readonly struct Lane8(Vector512<double> value) : ILane<Lane8>
{
    private readonly Vector512<double> value = value;

    public static int Width => 8;

    public static Lane8 Indices => new(Vector512<double>.Indices);

    [MethodImpl(Inline)] public static implicit operator Lane8(double value) => new(Vector512.Create(value));
    [MethodImpl(Inline)] public static Lane8 operator +(Lane8 a, Lane8 b) => new(a.value + b.value);
    [MethodImpl(Inline)] public static Lane8 operator -(Lane8 a, Lane8 b) => new(a.value - b.value);
    [MethodImpl(Inline)] public static Lane8 operator *(Lane8 a, Lane8 b) => new(a.value * b.value);
    [MethodImpl(Inline)] public static Lane8 operator /(Lane8 a, Lane8 b) => new(a.value / b.value);
    [MethodImpl(Inline)] public static Lane8 operator -(Lane8 a) => new(-a.value);
    [MethodImpl(Inline)] public static Lane8 operator ^(Lane8 a, Lane8 b) => new(a.value ^ b.value);
    [MethodImpl(Inline)] public static Lane8 Sqrt(Lane8 a) => new(Vector512.Sqrt(a.value));
    [MethodImpl(Inline)] public static Lane8 Abs(Lane8 a) => new(Vector512.Abs(a.value));
    [MethodImpl(Inline)] public static Lane8 Floor(Lane8 a) => new(Vector512.Floor(a.value));
    [MethodImpl(Inline)] public static bool Any(Lane8 flags) => Vector512.GreaterThanAny(flags.value, default);
    [MethodImpl(Inline)] public static double Element(Lane8 a, int lane) => a.value.GetElement(lane);
    [MethodImpl(Inline)] public static Lane8 FromBits(ulong bits) => new(Vector512.Create(bits).AsDouble());
    [MethodImpl(Inline)] public static Lane8 ShiftLeft(Lane8 a, int count) => new(a.value << count);
    [MethodImpl(Inline)] public static Lane8 ShiftRight(Lane8 a, int count) => new(a.value >>> count);

    [MethodImpl(Inline)]
    public static Lane8 Xor(Lane8 a, Lane8 b, Lane8 c) => Avx512F.IsSupported
        ? new(Avx512F.TernaryLogic(a.value, b.value, c.value, 0x96))
        : new(a.value ^ b.value ^ c.value);

    [MethodImpl(Inline)]
    public static Lane8 Overlay(ulong mask, Lane8 a, Lane8 b) => Avx512F.IsSupported
        ? new(Avx512F.TernaryLogic(a.value, b.value, FromBits(mask).value, 0xEC))
        : new((a.value & FromBits(mask).value) | b.value);

    [MethodImpl(Inline)]
    public static Lane8 AddBits(Lane8 a, Lane8 b) => new((a.value.AsUInt64() + b.value.AsUInt64()).AsDouble());

    [MethodImpl(Inline)]
    public static Lane8 MultiplyAdd(Lane8 a, Lane8 b, Lane8 c) =>
        new(Vector512.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static Lane8 SubtractProduct(Lane8 a, Lane8 b, Lane8 c) =>
        Avx512F.IsSupported ? new(Avx512F.FusedMultiplyAddNegated(a.value, b.value, c.value)) : MultiplyAdd(-a, b, c);

    [MethodImpl(Inline)]
    public static Lane8 Min(Lane8 a, Lane8 b) =>
        Avx512F.IsSupported ? new(Avx512F.Min(a.value, b.value)) : IfLess(a, b, a, b);

    [MethodImpl(Inline)]
    public static Lane8 Max(Lane8 a, Lane8 b) =>
        Avx512F.IsSupported ? new(Avx512F.Max(a.value, b.value)) : IfLess(b, a, a, b);

    [MethodImpl(Inline)]
    public static Lane8 IfLess(Lane8 a, Lane8 b, Lane8 then, Lane8 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static Lane8 IfEqual(Lane8 a, Lane8 b, Lane8 then, Lane8 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.Equals(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static int Largest(Lane8 counts) =>
        Lane4.Largest(new(Vector256.MaxNative(counts.value.GetLower(), counts.value.GetUpper())));

    [MethodImpl(Inline)]
    public static Lane8 MultiplyLowHalves(Lane8 a, Lane8 b) => Avx512F.IsSupported
        ? new(Avx512F.Multiply(a.value.AsUInt32(), b.value.AsUInt32()).AsDouble())
        : new(((a.value.AsUInt64() << 32 >>> 32) * (b.value.AsUInt64() << 32 >>> 32)).AsDouble());

    [MethodImpl(Inline)]
    public static void Transpose(ref Lane8 square)
    {
        if (!Avx512F.IsSupported)
        {
            TransposeByElements(ref square);
            return;
        }

        ref Vector512<double> rows = ref Unsafe.As<Lane8, Vector512<double>>(ref square);
        Vector512<double> a = rows, b = Unsafe.Add(ref rows, 1), c = Unsafe.Add(ref rows, 2), d = Unsafe.Add(ref rows, 3);
        Vector512<double> e = Unsafe.Add(ref rows, 4);
        Vector512<double> f = Unsafe.Add(ref rows, 5);
        Vector512<double> g = Unsafe.Add(ref rows, 6);
        Vector512<double> h = Unsafe.Add(ref rows, 7);
        TransposePairs(
            Avx512F.UnpackLow(a, b),
            Avx512F.UnpackLow(c, d),
            Avx512F.UnpackLow(e, f),
            Avx512F.UnpackLow(g, h),
            ref rows);
        TransposePairs(
            Avx512F.UnpackHigh(a, b),
            Avx512F.UnpackHigh(c, d),
            Avx512F.UnpackHigh(e, f),
            Avx512F.UnpackHigh(g, h),
            ref Unsafe.Add(ref rows, 1));
    }

    /// <summary>Transposes four vectors of four pairs, into every other row.</summary>
    [MethodImpl(Inline)]
    private static void TransposePairs(
        Vector512<double> a, Vector512<double> b, Vector512<double> c, Vector512<double> d, ref Vector512<double> rows)
    {
        const byte Even = 0b10_00_10_00, Odd = 0b11_01_11_01;
        Vector512<double> evenAb = Avx512F.Shuffle4x128(a, b, Even), oddAb = Avx512F.Shuffle4x128(a, b, Odd);
        Vector512<double> evenCd = Avx512F.Shuffle4x128(c, d, Even), oddCd = Avx512F.Shuffle4x128(c, d, Odd);
        rows = Avx512F.Shuffle4x128(evenAb, evenCd, Even);
        Unsafe.Add(ref rows, 2) = Avx512F.Shuffle4x128(oddAb, oddCd, Even);
        Unsafe.Add(ref rows, 4) = Avx512F.Shuffle4x128(evenAb, evenCd, Odd);
        Unsafe.Add(ref rows, 6) = Avx512F.Shuffle4x128(oddAb, oddCd, Odd);
    }
}
