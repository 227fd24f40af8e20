using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Crt.Kernels;

/// <summary>Four trials, for AVX2.</summary>
internal readonly struct Lane4(Vector256<double> value) : ILane<Lane4>
{
    private readonly Vector256<double> value = value;

    public static int Width => 4;

    public static Lane4 Indices => new(Vector256<double>.Indices);

    [MethodImpl(Inline)] public static implicit operator Lane4(double value) => new(Vector256.Create(value));
    [MethodImpl(Inline)] public static Lane4 operator +(Lane4 a, Lane4 b) => new(a.value + b.value);
    [MethodImpl(Inline)] public static Lane4 operator -(Lane4 a, Lane4 b) => new(a.value - b.value);
    [MethodImpl(Inline)] public static Lane4 operator *(Lane4 a, Lane4 b) => new(a.value * b.value);
    [MethodImpl(Inline)] public static Lane4 operator /(Lane4 a, Lane4 b) => new(a.value / b.value);
    [MethodImpl(Inline)] public static Lane4 operator -(Lane4 a) => new(-a.value);
    [MethodImpl(Inline)] public static Lane4 operator ^(Lane4 a, Lane4 b) => new(a.value ^ b.value);
    [MethodImpl(Inline)] public static Lane4 Sqrt(Lane4 a) => new(Vector256.Sqrt(a.value));
    [MethodImpl(Inline)] public static Lane4 Abs(Lane4 a) => new(Vector256.Abs(a.value));
    [MethodImpl(Inline)] public static Lane4 Floor(Lane4 a) => new(Vector256.Floor(a.value));
    [MethodImpl(Inline)] public static bool Any(Lane4 flags) => Vector256.GreaterThanAny(flags.value, default);
    [MethodImpl(Inline)] public static double Element(Lane4 a, int lane) => a.value.GetElement(lane);
    [MethodImpl(Inline)] public static Lane4 FromBits(ulong bits) => new(Vector256.Create(bits).AsDouble());
    [MethodImpl(Inline)] public static Lane4 ShiftLeft(Lane4 a, int count) => new(a.value << count);
    [MethodImpl(Inline)] public static Lane4 ShiftRight(Lane4 a, int count) => new(a.value >>> count);

    [MethodImpl(Inline)]
    public static Lane4 Xor(Lane4 a, Lane4 b, Lane4 c) => new(a.value ^ b.value ^ c.value);

    [MethodImpl(Inline)]
    public static Lane4 Overlay(ulong mask, Lane4 a, Lane4 b) => new((a.value & FromBits(mask).value) | b.value);

    [MethodImpl(Inline)]
    public static Lane4 AddBits(Lane4 a, Lane4 b) => new((a.value.AsUInt64() + b.value.AsUInt64()).AsDouble());

    [MethodImpl(Inline)]
    public static Lane4 MultiplyAdd(Lane4 a, Lane4 b, Lane4 c) =>
        new(Vector256.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static Lane4 SubtractProduct(Lane4 a, Lane4 b, Lane4 c) =>
        Fma.IsSupported ? new(Fma.MultiplyAddNegated(a.value, b.value, c.value)) : MultiplyAdd(-a, b, c);

    [MethodImpl(Inline)]
    public static Lane4 Min(Lane4 a, Lane4 b) => Avx.IsSupported ? new(Avx.Min(a.value, b.value)) : IfLess(a, b, a, b);

    [MethodImpl(Inline)]
    public static Lane4 Max(Lane4 a, Lane4 b) => Avx.IsSupported ? new(Avx.Max(a.value, b.value)) : IfLess(b, a, a, b);

    [MethodImpl(Inline)]
    public static Lane4 IfLess(Lane4 a, Lane4 b, Lane4 then, Lane4 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static Lane4 IfEqual(Lane4 a, Lane4 b, Lane4 then, Lane4 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.Equals(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static int Largest(Lane4 counts) =>
        Lane2.Largest(new(Vector128.MaxNative(counts.value.GetLower(), counts.value.GetUpper())));

    [MethodImpl(Inline)]
    public static Lane4 MultiplyLowHalves(Lane4 a, Lane4 b) => Avx2.IsSupported
        ? new(Avx2.Multiply(a.value.AsUInt32(), b.value.AsUInt32()).AsDouble())
        : new(((a.value.AsUInt64() << 32 >>> 32) * (b.value.AsUInt64() << 32 >>> 32)).AsDouble());

    [MethodImpl(Inline)]
    public static void Transpose(ref Lane4 square)
    {
        if (!Avx.IsSupported)
        {
            TransposeByElements(ref square);
            return;
        }

        ref Vector256<double> rows = ref Unsafe.As<Lane4, Vector256<double>>(ref square);
        Vector256<double> a = rows, b = Unsafe.Add(ref rows, 1), c = Unsafe.Add(ref rows, 2), d = Unsafe.Add(ref rows, 3);
        Vector256<double> evenAb = Avx.UnpackLow(a, b);
        Vector256<double> oddAb = Avx.UnpackHigh(a, b);
        Vector256<double> evenCd = Avx.UnpackLow(c, d);
        Vector256<double> oddCd = Avx.UnpackHigh(c, d);
        rows = Avx.Permute2x128(evenAb, evenCd, 0x20);
        Unsafe.Add(ref rows, 1) = Avx.Permute2x128(oddAb, oddCd, 0x20);
        Unsafe.Add(ref rows, 2) = Avx.Permute2x128(evenAb, evenCd, 0x31);
        Unsafe.Add(ref rows, 3) = Avx.Permute2x128(oddAb, oddCd, 0x31);
    }
}
