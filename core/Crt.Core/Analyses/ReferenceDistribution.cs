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

    public static ReferenceDistribution Of(AnalysisOptions options) => new(options.Interval, options.Level, options.DegreesOfFreedom);

    public double DegreesOfFreedom(double df) => kind == IntervalKind.Normal ? double.PositiveInfinity : fixedDf.Or(df);

    public double PValue(double statistic, double df) => kind == IntervalKind.Normal
        ? SpecialFunctions.Erfc(Math.Abs(statistic) / Constants.Sqrt2)
        : JointPValue(statistic * statistic, 1, df);

    /// <summary>For a Wald statistic on several constraints: F, or under the normal approximation chi-square.</summary>
    public double JointPValue(double wald, int constraints, double df) => kind == IntervalKind.Normal
        ? SpecialFunctions.GammaUpperRegularized(constraints / 2.0, wald / 2)
        : SpecialFunctions.BetaRegularized(fixedDf.Or(df) / 2, constraints / 2.0, fixedDf.Or(df) / (fixedDf.Or(df) + wald));

    public double Critical(double df) =>
        kind == IntervalKind.Normal || fixedDf.HasValue ? criticalValues.GetOrAdd(0, Solve(), this)
        : df == (int)df ? criticalValues.GetOrAdd((int)df, Solve(), this)
        : Quantile(df);

    /// <summary>The normal critical value, whose square is the likelihood-ratio cutoff.</summary>
    public static double NormalCritical(double level) => Constants.Sqrt2 * SpecialFunctions.ErfInv(level);

    private static Func<int, ReferenceDistribution, double> Solve() => static (df, self) => self.Quantile(df);

    /// <summary>
    /// Newton's method from the normal quantile. The tail is convex, so the steps rise to the root without passing it.
    /// </summary>
    private double Quantile(double df)
    {
        double t = NormalCritical(level);
        for (int step = 0; kind == IntervalKind.T && step < 200; step++)
        {
            double move = (PValue(t, df) - (1 - level)) / (2 * MathNet.Numerics.Distributions.StudentT.PDF(0, 1, fixedDf.Or(df), t));
            t += move;
            if (move < 1e-9 * t)
            {
                break;
            }
        }

        return t;
    }
}
