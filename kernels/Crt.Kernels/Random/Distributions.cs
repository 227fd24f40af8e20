namespace Crt.Kernels;

/// <summary>
/// Uniform and normal draws, in bulk. Vectors pass over memory once for each step, which keeps the CPU's pipelines
/// full. A single lane, as on a GPU, finishes each block in registers and writes only its draws.
/// </summary>
internal static class Distributions<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>Uniforms for a run of clusters, <paramref name="each"/> (a multiple of 4) per cluster.</summary>
    [MethodImpl(Stage)]
    public static void FillUniform(TMemory generator, int stream, int cluster, int clusters, int each, TMemory target)
    {
        if (T.Width == 1)
        {
            FillByBlock(generator, stream, cluster, clusters, each >> 1, target, normal: false);
            return;
        }

        Philox<T, TMemory>.Fill(generator, stream, cluster, clusters, each >> 1, target, 1);
        for (int left = clusters * each; left > 0; left--, target = target.At(1))
        {
            target[0] = Uniform(target[0]);
        }
    }

    /// <summary>
    /// Standard normals for a run of clusters, <paramref name="each"/> (a multiple of 4) per cluster. They are the one
    /// part of a scenario that is fused, since they are most of its work: their last bits depend on the back end.
    /// </summary>
    [MethodImpl(Stage)]
    public static void FillNormal(TMemory generator, int stream, int cluster, int clusters, int each, TMemory target)
    {
        if (T.Width == 1)
        {
            FillByBlock(generator, stream, cluster, clusters, each >> 2, target, normal: true);
            return;
        }

        FillRadii(generator, stream, cluster, clusters, each, target);
        RotateAll(clusters * each, target);
    }

    /// <summary>
    /// Writes a word and its squared radius where each pair of normals will be. Turning them in a second short loop
    /// keeps more pairs in flight than one long one would.
    /// </summary>
    [MethodImpl(Stage)]
    public static void FillRadii(TMemory generator, int stream, int cluster, int clusters, int each, TMemory pairs)
    {
        Philox<T, TMemory>.Fill(generator, stream, cluster, clusters, each >> 2, pairs, 2);
        for (int left = clusters * each; left > 0; left -= 4, pairs = pairs.At(4))
        {
            Twin<T> radii = BoxMuller<Twin<T>, Fused<Twin<T>>>.SquaredRadius(new(pairs[0], pairs[2]));
            pairs[1] = radii.First;
            pairs[3] = radii.Second;
        }
    }

    /// <summary>The normals of two neighbouring pairs that <see cref="FillRadii"/> wrote.</summary>
    [MethodImpl(Inline)]
    public static void Rotate(TMemory pairs, out Twin<T> first, out Twin<T> second) =>
        BoxMuller<Twin<T>, Fused<Twin<T>>>.Rotate(new(pairs[0], pairs[2]), new(pairs[1], pairs[3]), out first, out second);

    /// <summary>A uniform on the open interval (0, 1) from the top 52 bits of a word.</summary>
    [MethodImpl(Inline)]
    public static T Uniform(T word) =>
        T.AddBits(T.ShiftRight(word, 12), 1) - 0.99999999999999989;

    /// <summary>A word's two normals, as <see cref="FillNormal"/> gives them.</summary>
    [MethodImpl(Inline)]
    public static void Normals(T word, out T first, out T second) =>
        BoxMuller<T, Fused<T>>.Rotate(word, BoxMuller<T, Fused<T>>.SquaredRadius(word), out first, out second);

    /// <summary>One standard normal from a word, with the same bits on every back end.</summary>
    [MethodImpl(Inline)]
    public static T Normal(T word)
    {
        BoxMuller<T, Unfused<T>>.Rotate(word, BoxMuller<T, Unfused<T>>.SquaredRadius(word), out T first, out _);
        return first;
    }

    [MethodImpl(Stage)]
    private static void RotateAll(int count, TMemory target)
    {
        for (int left = count; left > 0; left -= 4, target = target.At(4))
        {
            Rotate(target, out Twin<T> first, out Twin<T> second);
            target[0] = first.First;
            target[1] = second.First;
            target[2] = first.Second;
            target[3] = second.Second;
        }
    }

    [MethodImpl(Inline)]
    private static void FillByBlock(
        TMemory generator, int stream, int first, int clusters, int blocks, TMemory target, bool normal)
    {
        var key = new Philox<T, TMemory>.Key(generator);
        for (int cluster = first; cluster < first + clusters; cluster++)
        {
            for (int block = 0; block < blocks; block++)
            {
                key.Draw(block, cluster, stream, out T word, out T nextWord);
                target = Store(nextWord, Store(word, target, normal), normal);
            }
        }
    }

    /// <summary>Writes a word's two normals or its one uniform, and returns the place after them.</summary>
    [MethodImpl(Inline)]
    private static TMemory Store(T word, TMemory target, bool normal)
    {
        if (!normal)
        {
            target[0] = Uniform(word);
            return target.At(1);
        }

        Normals(word, out T first, out T second);
        target[0] = first;
        target[1] = second;
        return target.At(2);
    }
}
