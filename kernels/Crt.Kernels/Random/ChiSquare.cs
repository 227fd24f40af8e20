namespace Crt.Kernels;

internal static partial class Samplers<T, TMemory>
{
    /// <summary>
    /// Chi-square on whole degrees of freedom, and 0 on none or fewer. It is twice a <see cref="Gamma"/>, whose first
    /// attempt takes a normal and a uniform that were drawn in bulk, and seldom needs a logarithm.
    /// </summary>
    [MethodImpl(Inline)]
    public static T ChiSquare(TMemory generator, int row, int cluster, int stream, T df, T normal, T uniform)
    {
        T d = 0.5 * Max(df, 2) - 1.0 / 3;
        T t = normal / T.Sqrt(9 * d);
        T root = 1 + t;
        T value = 2 * d * root * root * root;

        // The log of the chance of acceptance is -3 d times the integral of s^3 / (1 + s) from 0 to t, so that chance
        // is at least 1 - 3 d t^4 / (4 min(1, 1 + t)).
        T doubtful = T.IfLess(0.75 * d * (t * t) * (t * t), (1 - uniform) * Min(root, 1), 0, Less(1, df));
        if (T.Any(doubtful))
        {
            T rejected = doubtful * Not(GammaAccepts(d, root * root * root, normal, uniform));
            if (T.Any(rejected))
            {
                value = Select(rejected, 2 * Gamma(generator, row, cluster, stream, rejected * 0.5 * df), value);
            }
        }

        return T.IfLess(1, df, value, T.IfEqual(df, 1, normal * normal, 0));
    }
}
