namespace Crt.Kernels;

/// <summary>
/// Draws that take a varying number of random blocks. Each attempt has a counter of its own, so a lane's value does
/// not depend on how long its neighbours take, and nothing is fused, so it has the same bits on every back end. A
/// parameter out of range gives NaN.
/// </summary>
internal static partial class Samplers<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    private const int MostAttempts = 1000;
    private const double LargestPoissonMean = 1e9;

    /// <summary>Gamma with scale 1, by Marsaglia and Tsang (2000). A shape below 1 uses G(a) = G(a + 1) U^(1/a).</summary>
    [MethodImpl(Stage)]
    public static T Gamma(TMemory generator, int row, int cluster, int stream, T shape)
    {
        T pending = Less(0, shape) * IsFinite(shape), small = pending * Less(shape, 1);
        T d = shape + small - 1.0 / 3, c = 1 / T.Sqrt(9 * d);
        T value = double.NaN;
        for (int attempt = 1; attempt < MostAttempts && T.Any(pending); attempt++)
        {
            Philox<T, TMemory>.Draw(
                generator,
                row,
                cluster,
                stream + attempt * Generator.Attempt,
                out T first,
                out T second);
            T x = Distributions<T, TMemory>.Normal(first);
            T root = c * x + 1;
            T v = root * root * root;
            T accepted = pending * GammaAccepts(d, v, x, Distributions<T, TMemory>.Uniform(second));
            value = Select(accepted, d * v, value);
            pending -= accepted;
        }

        if (T.Any(small))
        {
            Philox<T, TMemory>.Draw(generator, row, cluster, stream, out T word, out _);
            value = Select(small, value * Reproducible<T>.Exp(Log(Distributions<T, TMemory>.Uniform(word)) / shape), value);
        }

        return value;
    }

    /// <summary>
    /// Poisson: by inversion below a mean of 10, and from there by Hörmann's (1993) transformed rejection.
    /// </summary>
    [MethodImpl(Stage)]
    public static T Poisson(TMemory generator, int row, int cluster, int stream, T mean)
    {
        T valid = Not(Less(mean, 0)) * Less(mean, LargestPoissonMean), small = valid * Less(mean, 10);
        T value = double.NaN;
        if (T.Any(small))
        {
            Philox<T, TMemory>.Draw(generator, row, cluster, stream, out T word, out _);
            T term = Reproducible<T>.Exp(-mean), left = Distributions<T, TMemory>.Uniform(word) - term, count = 0;
            for (int k = 1; k < 64 && T.Any(small * Less(0, left)); k++)
            {
                count += Less(0, left);
                term *= mean / k;
                left -= term;
            }

            value = Select(small, count, value);
        }

        T pending = valid - small, b = 0.931 + 2.53 * T.Sqrt(mean), a = 0.02483 * b - 0.059;
        for (int attempt = 1; attempt < MostAttempts && T.Any(pending); attempt++)
        {
            Uniforms(generator, row, cluster, stream + attempt * Generator.Attempt, out T first, out T second);
            T u = first - 0.5, edge = 0.5 - T.Abs(u);
            T k = T.Floor((2 * a / edge + b) * u + mean + 0.43);
            T hat = second * (1.1239 + 1.1328 / (b - 3.4)) / (a / (edge * edge) + b);
            T accepted = pending * Less(-1, k) * Less(Log(hat), k * Log(mean) - mean - LogFactorial(k));
            value = Select(accepted, k, value);
            pending -= accepted;
        }

        return value;
    }

    /// <summary>The two uniforms at one address.</summary>
    [MethodImpl(Inline)]
    public static void Uniforms(TMemory generator, int row, int cluster, int stream, out T first, out T second)
    {
        Philox<T, TMemory>.Draw(generator, row, cluster, stream, out T word, out T nextWord);
        first = Distributions<T, TMemory>.Uniform(word);
        second = Distributions<T, TMemory>.Uniform(nextWord);
    }

    /// <summary>Marsaglia and Tsang's test of the candidate d v, which was made from the normal x.</summary>
    [MethodImpl(Stage)]
    private static T GammaAccepts(T d, T v, T x, T uniform)
    {
        Twin<T> logs = Reproducible<Twin<T>>.LogOfNormal(new(uniform, v));
        return Less(0, v) * Less(logs.First, 0.5 * x * x + d * (1 - v + logs.Second));
    }

    [MethodImpl(Inline)]
    private static T LogFactorial(T k) => LogShiftedFactorial(k) - Log(Shift(k));

    /// <summary>log (k + 8)!, by Stirling's series at k + 9, where four terms are good to 1e-11.</summary>
    [MethodImpl(Stage)]
    private static T LogShiftedFactorial(T k)
    {
        T x = k + 9, inverse = 1 / x, square = inverse * inverse;
        T series = inverse * (1.0 / 12 - square * (1.0 / 360 - square * (1.0 / 1260 - square * (1.0 / 1680))));
        return (x - 0.5) * Reproducible<T>.LogOfNormal(x) - x + 0.91893853320467274 + series;
    }

    /// <summary>(k + 8)! / k!.</summary>
    [MethodImpl(Inline)]
    private static T Shift(T k) => (k + 1) * (k + 2) * (k + 3) * (k + 4) * (k + 5) * (k + 6) * (k + 7) * (k + 8);

    [MethodImpl(Stage)]
    private static T Log(T x) => Reproducible<T>.Log(x);
}
