using System.Collections.Concurrent;
using MathNet.Numerics;

namespace Crt;

/// <summary>Two-sided p-values and critical values from Student's t or the normal, at one confidence level.</summary>
internal sealed class ReferenceDistribution(IntervalKind kind, double level)
{
    private readonly ConcurrentDictionary<int, double> criticalValues = new();

    public double DegreesOfFreedom(double df) => kind == IntervalKind.Normal ? double.PositiveInfinity : df;

    public double PValue(double statistic, double df) => kind == IntervalKind.Normal
        ? SpecialFunctions.Erfc(Math.Abs(statistic) / Constants.Sqrt2)
        : SpecialFunctions.BetaRegularized(df / 2, 0.5, df / (df + statistic * statistic));

    public double Critical(double df) =>
        kind == IntervalKind.Normal ? criticalValues.GetOrAdd(0, Solve(), this)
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
            double move = (PValue(t, df) - (1 - level)) / (2 * MathNet.Numerics.Distributions.StudentT.PDF(0, 1, df, t));
            t += move;
            if (move < 1e-9 * t)
            {
                break;
            }
        }

        return t;
    }
}
