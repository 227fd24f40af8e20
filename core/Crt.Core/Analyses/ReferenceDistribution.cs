using System.Collections.Concurrent;
using MathNet.Numerics;

namespace Crt;

/// <summary>Two-sided p-values and critical values from Student's t or the normal, at one confidence level.</summary>
/// <param name="kind">Which of the two.</param>
/// <param name="level">The confidence level.</param>
/// <param name="fixedDf">Degrees of freedom that take the place of any that are passed.</param>
internal sealed class ReferenceDistribution(IntervalKind kind, double level, Maybe<double> fixedDf = default)
{
    private readonly ConcurrentDictionary<int, double> criticalValues = new();
    private readonly double normal = NormalCritical(level);

    public static ReferenceDistribution Of(AnalysisOptions options) =>
        new(options.Interval, options.Level, options.DegreesOfFreedom);

    public double DegreesOfFreedom(double df) => kind == IntervalKind.Normal ? double.PositiveInfinity : fixedDf.Or(df);

    public double PValue(double statistic, double df) => kind == IntervalKind.Normal
        ? SpecialFunctions.Erfc(Math.Abs(statistic) / Constants.Sqrt2)
        : JointPValue(statistic * statistic, 1, df);

    /// <summary>
    /// For a Wald statistic on q constraints: F(q, df), or under the normal approximation chi-square. Where the whole
    /// matrix of their covariances is estimated from the clusters, the statistic is Hotelling's T², and
    /// T² / q × (df - q + 1) / df is F(q, df - q + 1). The p-value is NaN if that leaves no degrees of freedom.
    /// </summary>
    public double JointPValue(double wald, int constraints, double df, bool hotelling = false)
    {
        double used = fixedDf.Or(df), left = hotelling ? used - constraints + 1 : used;
        return kind == IntervalKind.Normal ? SpecialFunctions.GammaUpperRegularized(constraints / 2.0, wald / 2)
            : hotelling && left <= 0 ? double.NaN
            : SpecialFunctions.BetaRegularized(left / 2, constraints / 2.0, used / (used + wald));
    }

    public double Critical(double df) =>
        kind == IntervalKind.Normal || fixedDf.HasValue ? criticalValues.GetOrAdd(0, Solve(), this)
        : df == (int)df ? criticalValues.GetOrAdd((int)df, Solve(), this)
        : Quantile(df);

    /// <summary>The normal critical value, whose square is the likelihood-ratio cutoff.</summary>
    public static double NormalCritical(double level) => Constants.Sqrt2 * SpecialFunctions.ErfInv(level);

    private static Func<int, ReferenceDistribution, double> Solve() => static (df, self) => self.Quantile(df);

    /// <summary>
    /// The first terms of Fisher's expansion of t in powers of 1 / df, from the normal quantile z (Abramowitz and
    /// Stegun, 26.7.5).
    /// </summary>
    private static double Expansion(double z, double df)
    {
        double s = z * z;
        double first = (s + 1) / 4;
        double second = ((5 * s + 16) * s + 3) / 96;
        double third = (((3 * s + 19) * s + 17) * s - 15) / 384;
        double fourth = ((((79 * s + 776) * s + 1482) * s - 1920) * s - 945) / 92160;
        return z * (1 + (first + (second + (third + fourth / df) / df) / df) / df);
    }

    /// <summary>
    /// Newton's method. The tail is convex, so after the first step they rise to the root without passing it.
    /// </summary>
    private double Quantile(double df)
    {
        if (kind == IntervalKind.Normal)
        {
            return normal;
        }

        double t = fixedDf.Or(df) > normal * normal + 1 ? Expansion(normal, fixedDf.Or(df)) : normal;
        for (int step = 0; step < 200; step++)
        {
            double move = (PValue(t, df) - (1 - level))
                / (2 * MathNet.Numerics.Distributions.StudentT.PDF(0, 1, fixedDf.Or(df), t));
            t += move;
            if (Math.Abs(move) < 1e-7 * t)
            {
                break;
            }
        }

        return t;
    }
}
