namespace Crt.Kernels;

/// <summary>The elementary functions at their fastest, for fits, whose last bits may depend on the back end.</summary>
internal abstract class Elementary<T> : Elementary<T, Fused<T>>
    where T : unmanaged, ILane<T>;

/// <summary>The elementary functions with the same bits on every back end, for scenarios, which may compare them.</summary>
internal abstract class Reproducible<T> : Elementary<T, Unfused<T>>
    where T : unmanaged, ILane<T>;

/// <summary>
/// Log, exp, sin and cos from arithmetic alone, so that every device computes the same function. The polynomials are
/// Chebyshev fits on the reduced ranges.
/// </summary>
internal abstract class Elementary<T, TRounding>
    where T : unmanaged, ILane<T>
    where TRounding : struct, IRounding<T>
{
    /// <summary>Past this, the four parts of pi / 2 no longer reduce an angle exactly, and sin and cos give NaN.</summary>
    public const double LargestAngle = 1e8;

    public const ulong OneBits = 0x3FF0_0000_0000_0000;
    private const ulong FractionBits = 0x000F_FFFF_FFFF_FFFF;

    private const ulong SqrtHalfBits = 0x3FE6_A09E_667F_3BCD;
    private const double Two52 = 4503599627370496;
    private const double Ln2High = 0.6931471805592082;
    private const double Ln2Low = 7.371002565167799e-13;
    private const double SmallestNormal = 2.2250738585072014e-308;

    /// <summary>The natural logarithm, within 2 ulp: minus infinity at 0, NaN below it.</summary>
    [MethodImpl(Inline)]
    public static T Log(T x)
    {
        T subnormal = Less(x, SmallestNormal);
        T log = LogOfNormal(Select(subnormal, x * Two52, x)) - subnormal * (52 * (Ln2High + Ln2Low));
        T special = T.IfEqual(x, 0, double.NegativeInfinity, T.IfLess(0, x, x, double.NaN));
        return T.IfLess(0, x, T.IfLess(x, double.PositiveInfinity, log, special), special);
    }

    /// <summary>
    /// The logarithm of a positive, finite, normal number: x = 2^e f, and log f = 2 atanh((f - 1) / (f + 1)). A
    /// power of 2 as <paramref name="scale"/> multiplies it exactly, and at no cost.
    /// </summary>
    [MethodImpl(Inline)]
    public static T LogOfNormal(T x, double scale = 1)
    {
        T shifted = T.AddBits(x, T.FromBits(OneBits - SqrtHalfBits));
        T exponent = T.AddBits(T.ShiftRight(shifted, 52), Two52) - (Two52 + 1023);
        T f = T.AddBits(T.Overlay(FractionBits, shifted, 0), T.FromBits(SqrtHalfBits));
        T s = (f - 1) / (f + 1);
        T z = s * s;
        T series = scale * 0.14616585424888623;
        series = Cubic(z, scale * 0.22222211130259878, scale * 0.18182889455674947, scale * 0.15331710618210773, series);
        series = Cubic(z, scale * 0.666666666666667, scale * 0.39999999999899444, scale * 0.2857142862600327, series);
        return MultiplyAdd(exponent, scale * (Ln2High + Ln2Low), MultiplyAdd(s * z, series, s * (2 * scale)));
    }

    /// <summary>e^x, within 2 ulp. It overflows to infinity, underflows to 0 and keeps NaN.</summary>
    [MethodImpl(Inline)]
    public static T Exp(T x)
    {
        x = Max(-746, Min(710, x));
        T k = T.Floor(MultiplyAdd(x, 1.4426950408889634, 0.5));
        T r = MultiplyAdd(k, -Ln2Low, MultiplyAdd(k, -Ln2High, x));
        T series = Cubic(r, 2.755725517000089e-06, 2.755727347871858e-07, 2.5105312729622103e-08, 2.09147553258932e-09);
        series = Cubic(r, 0.0013888888888883711, 0.0001984126987500228, 2.480158732567746e-05, series);
        series = Cubic(r, 0.1666666666666667, 0.04166666666666667, 0.008333333333326084, series);

        // 2^k in two factors, since k can pass the exponent's range at either end.
        T half = T.Floor(k * 0.5);
        return Cubic(r, 1, 1, 0.5, series) * PowerOfTwo(half) * PowerOfTwo(k - half);
    }

    /// <summary>The sine, within 3e-16 up to <see cref="LargestAngle"/>.</summary>
    [MethodImpl(Inline)]
    public static T Sin(T x) => SinAfterQuarterTurns(x, 0);

    /// <summary>The cosine, within 3e-16 up to <see cref="LargestAngle"/>.</summary>
    [MethodImpl(Inline)]
    public static T Cos(T x) => SinAfterQuarterTurns(x, 1);

    /// <summary>The sine for |x| up to pi / 4.</summary>
    [MethodImpl(Inline)]
    public static T SinNearZero(T x)
    {
        T z = x * x;
        T series = Cubic(
            z,
            -0.00019841269836740532,
            2.7557316093198404e-06,
            -2.5051129896450185e-08,
            1.5917988979397435e-10);
        return x * Cubic(z, 1, -0.16666666666666666, 0.008333333333330936, series);
    }

    /// <summary>The cosine for |x| up to pi / 4.</summary>
    [MethodImpl(Inline)]
    public static T CosNearZero(T x)
    {
        T z = x * x;
        T series = Cubic(z, 2.48015872987544e-05, -2.755731726587808e-07, 2.087614504941318e-09, -1.138254464534925e-11);
        return MultiplyAdd(Cubic(z, -0.5, 0.041666666666666664, -0.0013888888888887389, series), z, 1);
    }

    [MethodImpl(Inline)]
    private static T SinAfterQuarterTurns(T x, double turns)
    {
        T k = T.Floor(MultiplyAdd(x, 2 / Math.PI, 0.5));
        T r = MultiplyAdd(k, -1.5893254712295857e-08, MultiplyAdd(k, -1.5707963109016418, x));
        r = MultiplyAdd(k, -6.36831716351095e-25, MultiplyAdd(k, -6.123233932053594e-17, r));
        T quadrant = k + turns - 4 * T.Floor((k + turns) * 0.25);
        T value = T.IfEqual(T.Abs(quadrant - 2), 1, CosNearZero(r), SinNearZero(r));
        return T.IfLess(LargestAngle, T.Abs(x), double.NaN, T.IfLess(quadrant, 2, value, -value));
    }

    /// <summary>Three steps of Horner's rule: a + x (b + x (c + x rest)).</summary>
    [MethodImpl(Inline)]
    private static T Cubic(T x, double a, double b, double c, T rest) =>
        TRounding.MultiplyAdd(TRounding.MultiplyAdd(TRounding.MultiplyAdd(rest, x, c), x, b), x, a);

    [MethodImpl(Inline)]
    private static T MultiplyAdd(T a, T b, T c) => TRounding.MultiplyAdd(a, b, c);

    [MethodImpl(Inline)]
    private static T PowerOfTwo(T k) => T.ShiftLeft(k + (Two52 + 1023), 52);
}
