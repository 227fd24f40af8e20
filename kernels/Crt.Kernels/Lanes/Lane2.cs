using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Crt.Kernels;

/// <summary>Two trials, for Arm's NEON and for x86 without AVX2.</summary>
internal readonly struct Lane2(Vector128<double> value) : ILane<Lane2>
{
    private readonly Vector128<double> value = value;

    public static int Width => 2;

    public static Lane2 Indices => new(Vector128<double>.Indices);

    [MethodImpl(Inline)] public static implicit operator Lane2(double value) => new(Vector128.Create(value));
    [MethodImpl(Inline)] public static Lane2 operator +(Lane2 a, Lane2 b) => new(a.value + b.value);
    [MethodImpl(Inline)] public static Lane2 operator -(Lane2 a, Lane2 b) => new(a.value - b.value);
    [MethodImpl(Inline)] public static Lane2 operator *(Lane2 a, Lane2 b) => new(a.value * b.value);
    [MethodImpl(Inline)] public static Lane2 operator /(Lane2 a, Lane2 b) => new(a.value / b.value);
    [MethodImpl(Inline)] public static Lane2 operator -(Lane2 a) => new(-a.value);
    [MethodImpl(Inline)] public static Lane2 operator ^(Lane2 a, Lane2 b) => new(a.value ^ b.value);
    [MethodImpl(Inline)] public static Lane2 Sqrt(Lane2 a) => new(Vector128.Sqrt(a.value));
    [MethodImpl(Inline)] public static Lane2 Abs(Lane2 a) => new(Vector128.Abs(a.value));
    [MethodImpl(Inline)] public static Lane2 Floor(Lane2 a) => new(Vector128.Floor(a.value));
    [MethodImpl(Inline)] public static bool Any(Lane2 flags) => Vector128.GreaterThanAny(flags.value, default);
    [MethodImpl(Inline)] public static double Element(Lane2 a, int lane) => a.value.GetElement(lane);
    [MethodImpl(Inline)] public static Lane2 FromBits(ulong bits) => new(Vector128.Create(bits).AsDouble());
    [MethodImpl(Inline)] public static Lane2 ShiftLeft(Lane2 a, int count) => new(a.value << count);
    [MethodImpl(Inline)] public static Lane2 ShiftRight(Lane2 a, int count) => new(a.value >>> count);

    [MethodImpl(Inline)]
    public static Lane2 Xor(Lane2 a, Lane2 b, Lane2 c) => new(a.value ^ b.value ^ c.value);

    [MethodImpl(Inline)]
    public static Lane2 Overlay(ulong mask, Lane2 a, Lane2 b) => new((a.value & FromBits(mask).value) | b.value);

    [MethodImpl(Inline)]
    public static Lane2 AddBits(Lane2 a, Lane2 b) => new((a.value.AsUInt64() + b.value.AsUInt64()).AsDouble());

    [MethodImpl(Inline)]
    public static Lane2 MultiplyAdd(Lane2 a, Lane2 b, Lane2 c) =>
        new(Vector128.MultiplyAddEstimate(a.value, b.value, c.value));

    [MethodImpl(Inline)]
    public static Lane2 SubtractProduct(Lane2 a, Lane2 b, Lane2 c) =>
        Fma.IsSupported ? new(Fma.MultiplyAddNegated(a.value, b.value, c.value)) : MultiplyAdd(-a, b, c);

    [MethodImpl(Inline)]
    public static Lane2 Min(Lane2 a, Lane2 b) => Sse2.IsSupported ? new(Sse2.Min(a.value, b.value)) : IfLess(a, b, a, b);

    [MethodImpl(Inline)]
    public static Lane2 Max(Lane2 a, Lane2 b) => Sse2.IsSupported ? new(Sse2.Max(a.value, b.value)) : IfLess(b, a, a, b);

    [MethodImpl(Inline)]
    public static Lane2 IfLess(Lane2 a, Lane2 b, Lane2 then, Lane2 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static Lane2 IfEqual(Lane2 a, Lane2 b, Lane2 then, Lane2 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.Equals(a.value, b.value), then.value, otherwise.value));

    [MethodImpl(Inline)]
    public static int Largest(Lane2 counts) =>
        double.ConvertToIntegerNative<int>(double.MaxNative(counts.value[0], counts.value[1]));

    [MethodImpl(Inline)]
    public static Lane2 MultiplyLowHalves(Lane2 a, Lane2 b) => Sse2.IsSupported
        ? new(Sse2.Multiply(a.value.AsUInt32(), b.value.AsUInt32()).AsDouble())
        : AdvSimd.IsSupported
        ? new(AdvSimd.MultiplyWideningLower(
            AdvSimd.ExtractNarrowingLower(a.value.AsUInt64()),
            AdvSimd.ExtractNarrowingLower(b.value.AsUInt64())).AsDouble())
        : new(((a.value.AsUInt64() << 32 >>> 32) * (b.value.AsUInt64() << 32 >>> 32)).AsDouble());

    [MethodImpl(Inline)]
    public static void Transpose(ref Lane2 square)
    {
        Vector128<double> a = square.value, b = Unsafe.Add(ref square, 1).value;
        square = new(a.WithElement(1, b[0]));
        Unsafe.Add(ref square, 1) = new(b.WithElement(0, a[1]));
    }
}
