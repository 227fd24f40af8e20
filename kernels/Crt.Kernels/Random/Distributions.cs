namespace Crt.Kernels;

/// <summary>Uniform and normal draws, in bulk.</summary>
internal static class Distributions<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>Uniforms for a run of clusters, <paramref name="each"/> (a multiple of 4) per cluster.</summary>
    [MethodImpl(Stage)]
    public static void FillUniform(TMemory generator, int stream, int cluster, int clusters, int each, TMemory target)
    {
        Philox<T, TMemory>.Fill(generator, stream, cluster, clusters, each >> 1, target, 1);
        for (int left = clusters * each; left > 0; left--, target = target.At(1))
        {
            target[0] = Uniform(target[0]);
        }
    }

    /// <summary>Standard normals for a run of clusters, <paramref name="each"/> (a multiple of 4) per cluster.</summary>
    [MethodImpl(Stage)]
    public static void FillNormal(TMemory generator, int stream, int cluster, int clusters, int each, TMemory target)
    {
        Philox<T, TMemory>.Fill(generator, stream, cluster, clusters, each >> 2, target, 2);

        // Two short loops keep more pairs in flight than one long one.
        TMemory pair = target;
        for (int left = clusters * each; left > 0; left -= 2, pair = pair.At(2))
        {
            pair[1] = SquaredRadius(pair[0]);
        }

        pair = target;
        for (int left = clusters * each; left > 0; left -= 2, pair = pair.At(2))
        {
            Rotate(pair[0], pair[1], out T first, out T second);
            pair[0] = first;
            pair[1] = second;
        }
    }

    /// <summary>A uniform on the open interval (0, 1) from the top 52 bits of a word.</summary>
    [MethodImpl(Inline)]
    public static T Uniform(T word) =>
        T.AddBits(T.ShiftRight(word, 12), 1) - 0.99999999999999989;

    /// <summary>One standard normal from a word.</summary>
    [MethodImpl(Inline)]
    public static T Normal(T word)
    {
        Rotate(word, SquaredRadius(word), out T first, out _);
        return first;
    }

    /// <summary>Box-Muller's -2 log u, with u from the low 40 bits. The largest normal is therefore 7.54.</summary>
    [MethodImpl(Inline)]
    private static T SquaredRadius(T word) =>
        -2 * Elementary<T>.LogOfNormal(T.Blend(0x000F_FFFF_FFFF_F000, T.ShiftLeft(word, 12), T.FromBits(Elementary<T>.OneBits | 0x800)) - 1);

    /// <summary>Box-Muller's angle: the top bit picks a half plane, and the next 23 give half the angle within it.</summary>
    [MethodImpl(Inline)]
    private static void Rotate(T word, T squaredRadius, out T first, out T second)
    {
        T oneToTwo = T.Blend(0x000F_FFFF_E000_0000, T.ShiftRight(word, 11), T.FromBits(Elementary<T>.OneBits | 0x1000_0000));
        T half = (oneToTwo - 1.5) * (Math.PI / 2), radius = T.Blend(1UL << 63, word, T.Sqrt(squaredRadius));
        T sine = Elementary<T>.SinNearZero(half);
        T chord = (radius + radius) * sine;
        first = T.MultiplyAdd(-chord, sine, radius);
        second = chord * Elementary<T>.CosNearZero(half);
    }
}
