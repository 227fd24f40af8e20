namespace Crt.Kernels;

/// <summary>One trial: a single fit, or a GPU thread. Uses only what ILGPU turns into device instructions.</summary>
internal readonly struct Lane1(double value) : ILane<Lane1>
{
    public readonly double Value = value;

    public static int Width => 1;

    public static Lane1 Indices => new(0);

    private ulong Bits
    {
        [MethodImpl(Inline)]
        get => (ulong)BitConverter.DoubleToInt64Bits(Value);
    }

    [MethodImpl(Inline)] public static implicit operator Lane1(double value) => new(value);
    [MethodImpl(Inline)] public static Lane1 operator +(Lane1 a, Lane1 b) => new(a.Value + b.Value);
    [MethodImpl(Inline)] public static Lane1 operator -(Lane1 a, Lane1 b) => new(a.Value - b.Value);
    [MethodImpl(Inline)] public static Lane1 operator *(Lane1 a, Lane1 b) => new(a.Value * b.Value);
    [MethodImpl(Inline)] public static Lane1 operator /(Lane1 a, Lane1 b) => new(a.Value / b.Value);
    [MethodImpl(Inline)] public static Lane1 operator -(Lane1 a) => new(-a.Value);

    // Math.FusedMultiplyAdd would reach a GPU as an unresolved extern.
    [MethodImpl(Inline)] public static Lane1 MultiplyAdd(Lane1 a, Lane1 b, Lane1 c) => new(a.Value * b.Value + c.Value);
    [MethodImpl(Inline)] public static Lane1 SubtractProduct(Lane1 a, Lane1 b, Lane1 c) => new(c.Value - a.Value * b.Value);
    [MethodImpl(Inline)] public static Lane1 Min(Lane1 a, Lane1 b) => IfLess(a, b, a, b);
    [MethodImpl(Inline)] public static Lane1 Max(Lane1 a, Lane1 b) => IfLess(b, a, a, b);
    [MethodImpl(Inline)] public static Lane1 Sqrt(Lane1 a) => new(Math.Sqrt(a.Value));
    [MethodImpl(Inline)] public static Lane1 Abs(Lane1 a) => new(Math.Abs(a.Value));
    [MethodImpl(Inline)] public static Lane1 Floor(Lane1 a) => new(Math.Floor(a.Value));

    // ILGPU 1.5.3 turns "constant < x" round into PTX's unordered "x > constant", which a NaN passes. The sign of the
    // difference is the same test, with the constant always on the right.
    [MethodImpl(Inline)]
    public static Lane1 IfLess(Lane1 a, Lane1 b, Lane1 then, Lane1 otherwise) =>
        new(a.Value - b.Value < 0 ? then.Value : otherwise.Value);

    [MethodImpl(Inline)]
    public static Lane1 IfEqual(Lane1 a, Lane1 b, Lane1 then, Lane1 otherwise) =>
        new(a.Value == b.Value ? then.Value : otherwise.Value);

    [MethodImpl(Inline)] public static bool Any(Lane1 flags) => flags.Value > 0;
    [MethodImpl(Inline)] public static int Largest(Lane1 counts) => (int)counts.Value;
    [MethodImpl(Inline)] public static double Element(Lane1 a, int lane) => a.Value;
    [MethodImpl(Inline)] public static Lane1 FromBits(ulong bits) => new(BitConverter.Int64BitsToDouble((long)bits));
    [MethodImpl(Inline)] public static Lane1 Xor(Lane1 a, Lane1 b, Lane1 c) => FromBits(a.Bits ^ b.Bits ^ c.Bits);
    [MethodImpl(Inline)] public static Lane1 operator ^(Lane1 a, Lane1 b) => FromBits(a.Bits ^ b.Bits);
    [MethodImpl(Inline)] public static Lane1 Overlay(ulong mask, Lane1 a, Lane1 b) => FromBits((a.Bits & mask) | b.Bits);
    [MethodImpl(Inline)] public static Lane1 AddBits(Lane1 a, Lane1 b) => FromBits(a.Bits + b.Bits);
    [MethodImpl(Inline)] public static Lane1 ShiftLeft(Lane1 a, int count) => FromBits(a.Bits << count);
    [MethodImpl(Inline)] public static Lane1 ShiftRight(Lane1 a, int count) => FromBits(a.Bits >> count);

    [MethodImpl(Inline)]
    public static Lane1 MultiplyLowHalves(Lane1 a, Lane1 b) => FromBits((a.Bits & 0xFFFFFFFF) * (b.Bits & 0xFFFFFFFF));

    [MethodImpl(Inline)]
    public static void Transpose(ref Lane1 square)
    {
    }
}
