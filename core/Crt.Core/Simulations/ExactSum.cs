using System.Numerics;
using System.Runtime.CompilerServices;

namespace Crt;

/// <summary>
/// A sum of finite doubles without rounding, so that it does not depend on their order: what makes results identical
/// for any threads and shards. It is a whole number of units of 2^-1074, in 32-bit digits whose carries wait.
/// </summary>
internal sealed class ExactSum
{
    private const int Bias = 1074;

    /// <summary>Room for every double, and for the carries of 2^31 additions.</summary>
    private readonly long[] digits = new long[68];

    /// <summary>The sum is Mantissa * 2^Exponent, with an odd mantissa unless it is 0.</summary>
    public (BigInteger Mantissa, int Exponent) Exact
    {
        get
        {
            BigInteger units = 0;
            for (int d = digits.Length - 1; d >= 0; d--)
            {
                units = (units << 32) + digits[d];
            }

            int zeros = units.IsZero ? Bias : (int)BigInteger.TrailingZeroCount(units);
            return (units >> zeros, zeros - Bias);
        }
    }

    public double Value
    {
        get
        {
            (BigInteger mantissa, int exponent) = Exact;
            int excess = (int)Math.Max(0, mantissa.GetBitLength() - 62);
            return Math.ScaleB((long)(mantissa >> excess), exponent + excess);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        long bits = BitConverter.DoubleToInt64Bits(value), sign = bits < 0 ? -1 : 1;
        int field = (int)(bits >> 52) & 0x7FF, shift = Math.Max(field - 1, 0);
        ulong mantissa = ((ulong)bits & ((1UL << 52) - 1)) | (field == 0 ? 0 : 1UL << 52);
        ulong upper = mantissa >> (32 - (shift & 31));
        digits[shift >> 5] += sign * (uint)(mantissa << (shift & 31));
        digits[(shift >> 5) + 1] += sign * (uint)upper;
        digits[(shift >> 5) + 2] += sign * (long)(upper >> 32);
    }

    /// <summary>
    /// Adds another sum's <see cref="Exact"/> value, or returns false if no sum of doubles has that value.
    /// </summary>
    public bool TryAdd(BigInteger mantissa, int exponent)
    {
        if (exponent < -Bias || exponent + mantissa.GetBitLength() > 1024)
        {
            return false;
        }

        BigInteger units = BigInteger.Abs(mantissa) << (exponent + Bias);
        for (int d = 0; !units.IsZero; d++, units >>= 32)
        {
            digits[d] += mantissa.Sign * (long)(units & uint.MaxValue);
        }

        return true;
    }
}
