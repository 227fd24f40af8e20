namespace Crt.Kernels;

internal static partial class Samplers<T, TMemory>
{
    /// <summary>Binomial, at a cost that does not grow with the trials: it counts whichever outcome is the rarer.</summary>
    [MethodImpl(Stage)]
    public static T Binomial(TMemory generator, int row, int cluster, int stream, T trials, T p)
    {
        T valid = IsBinomial(trials, p);
        T rarer = Min(p, 1 - p);
        T few = valid * Less(trials * rarer, 10);
        T count = double.NaN;
        if (T.Any(few))
        {
            Philox<T, TMemory>.Draw(generator, row, cluster, stream, out T word, out _);
            count = Select(few, BinomialByInversion(few, trials, rarer, Distributions<T, TMemory>.Uniform(word)), count);
        }

        T many = valid - few;
        if (T.Any(many))
        {
            count = Select(many, BinomialByRejection(generator, row, cluster, stream, many, trials, rarer), count);
        }

        return T.IfLess(0.5, p, trials - count, count);
    }

    /// <summary>Binomial, trial by trial. Rows are drawn with this, so that a seed keeps meaning the same trial.</summary>
    [MethodImpl(Stage)]
    public static T BinomialByCounting(TMemory generator, int row, int cluster, int stream, T trials, T p)
    {
        T valid = IsBinomial(trials, p) * Less(trials, 100_001);
        trials = Select(valid, trials, 0);
        T count = 0;
        for (int done = 0, most = T.Largest(trials); done < most; done += 2)
        {
            Uniforms(generator, row, cluster, stream + done * Generator.Attempt, out T first, out T second);
            count += Less(done, trials) * Less(first, p);
            count += Less(done + 1, trials) * Less(second, p);
        }

        return Select(valid, count, double.NaN);
    }

    [MethodImpl(Inline)]
    private static T IsBinomial(T trials, T p) =>
        Equal(trials, T.Floor(T.Abs(trials))) * IsFinite(trials) * Equal(p, Max(Min(p, 1), 0));

    /// <summary>For n p below 10, with P(k) = P(k - 1) (n - k + 1) p / (k (1 - p)).</summary>
    [MethodImpl(Inline)]
    private static T BinomialByInversion(T wanted, T n, T p, T uniform)
    {
        T odds = p / (1 - p);
        T term = Reproducible<T>.Exp(n * Log(1 - p));
        T left = Select(wanted, uniform - term, 0);
        T count = 0;
        for (int k = 1; k < 64 && T.Any(left); k++)
        {
            count += Less(0, left);
            term *= odds * (n - (k - 1)) / k;
            left = T.IfLess(0, left, left - term, 0);
        }

        return Min(count, n);
    }

    /// <summary>For n p from 10 and p up to a half: Hörmann's (1993) transformed rejection with squeeze, BTRS.</summary>
    [MethodImpl(Stage)]
    private static T BinomialByRejection(TMemory generator, int row, int cluster, int stream, T pending, T n, T p)
    {
        T sd = T.Sqrt(n * p * (1 - p));
        T b = 1.15 + 2.53 * sd;
        T a = 0.0248 * b + 0.01 * p - 0.0873;
        T count = double.NaN;
        for (int attempt = 1; attempt < MostAttempts && T.Any(pending); attempt++)
        {
            Uniforms(generator, row, cluster, stream + attempt * Generator.Attempt, out T first, out T v);
            T u = first - 0.5;
            T edge = 0.5 - T.Abs(u);
            T k = T.Floor((2 * a / edge + b) * u + n * p + 0.5);
            T possible = pending * Less(-1, k) * Less(k, n + 1);
            T accepted = possible * Less(0.07, edge) * Less(v, 0.92 - 4.2 / b);
            if (T.Any(possible - accepted))
            {
                T hat = v * (2.83 + 5.1 / b) * sd / (a / (edge * edge) + b);
                accepted = Max(accepted, possible * IsBelowBinomial(hat, Select(possible, k, 0), n, p));
            }

            count = Select(accepted, k, count);
            pending -= accepted;
        }

        return count;
    }

    /// <summary>Whether a height is below P(k) / P(m) = m! (n - m)! / (k! (n - k)!) odds^(k - m), for the mode m.</summary>
    [MethodImpl(Stage)]
    private static T IsBelowBinomial(T height, T k, T n, T p)
    {
        T mode = T.Floor((n + 1) * p);
        T shifted = LogShiftedFactorial(mode) + LogShiftedFactorial(n - mode)
            - LogShiftedFactorial(k) - LogShiftedFactorial(n - k);
        T shifts = Shift(mode) * Shift(n - mode) / (Shift(k) * Shift(n - k));
        return Less(Log(height * shifts), shifted + (k - mode) * Log(p / (1 - p)));
    }
}
