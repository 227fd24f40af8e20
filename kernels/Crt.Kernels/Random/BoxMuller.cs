namespace Crt.Kernels;

/// <summary>Two standard normals from one 64-bit word: r cos(t) and r sin(t), with r^2 = -2 log u and t uniform.</summary>
internal static class BoxMuller<T, TRounding>
    where T : unmanaged, ILane<T>
    where TRounding : struct, IRounding<T>
{
    private const ulong OneBits = Elementary<T, TRounding>.OneBits;

    /// <summary>-2 log u, with u from the low 40 bits. The largest normal is therefore 7.54.</summary>
    [MethodImpl(Inline)]
    public static T SquaredRadius(T word)
    {
        // As the last bits of 4096 they count in 2^-40. Half of that more keeps u from 0.
        T uniform = T.Overlay(0xFF_FFFF_FFFF, word, 4096) - (4096 - 1.0 / (1L << 41));
        return Elementary<T, TRounding>.LogOfNormal(uniform, scale: -2);
    }

    /// <summary>The top bit picks a half plane, and the next 23 give half the angle within it.</summary>
    [MethodImpl(Inline)]
    public static void Rotate(T word, T squaredRadius, out T first, out T second)
    {
        T oneToTwo = T.Overlay(0x000F_FFFF_E000_0000, T.ShiftRight(word, 11), T.FromBits(OneBits | 0x1000_0000));
        T half = (oneToTwo - 1.5) * (Math.PI / 2);
        T radius = T.Overlay(1UL << 63, word, T.Sqrt(squaredRadius));
        T sine = Elementary<T, TRounding>.SinNearZero(half);
        T chord = (radius + radius) * sine;
        first = TRounding.SubtractProduct(chord, sine, radius);
        second = chord * Elementary<T, TRounding>.CosNearZero(half);
    }
}
