namespace Crt.Kernels;

/// <summary>
/// Critical values for scoring. A quantile costs more than a fit, so they are kept on a grid of degrees of freedom,
/// whose neighbours nearly always settle a test between them. Safe to use from several threads.
/// </summary>
/// <param name="quantile">The critical value for any degrees of freedom, infinity included. It never rises.</param>
internal sealed class CriticalValues(Func<double, double> quantile)
{
    private const int StepsPerDf = 8;

    /// <summary>The last step, which stands for infinitely many degrees of freedom.</summary>
    private const int Last = 256 * StepsPerDf;

    private readonly double[] grid = new double[Last + 1];

    /// <summary>A value that decides the tests of both differences as the exact critical value does.</summary>
    [MethodImpl(Inline)]
    public double For(double df, double variance, double difference, double otherDifference)
    {
        int step = double.ConvertToIntegerNative<int>(df * StepsPerDf);
        return (uint)step < Last && step == df * StepsPerDf && grid[step] > 0
            ? grid[step]
            : Settle(df, variance, difference, otherDifference);
    }

    /// <summary>The nodes of a <see cref="CriticalCurve"/>.</summary>
    public IEnumerable<double> Curve() =>
        Enumerable.Range(0, CriticalCurve.Nodes)
            .Select(node => Math.Log(quantile((double)CriticalCurve.NodesPerUnit / node)));

    [MethodImpl(Stage)]
    private double Settle(double df, double variance, double difference, double otherDifference)
    {
        if (!(df >= 1))
        {
            return df > 0 ? quantile(df) : double.NaN;
        }

        int below = (int)Math.Min(df * StepsPerDf, Last - 1);
        double largest = At(below);
        double least = below == df * StepsPerDf ? largest : At(below + 1);
        return IsOpen(difference) || IsOpen(otherDifference) ? quantile(df) : largest;

        bool IsOpen(double d) => d * d > least * least * variance && d * d <= largest * largest * variance;
    }

    private double At(int step) => grid[step] > 0
        ? grid[step]
        : grid[step] = quantile(step == Last ? double.PositiveInfinity : (double)step / StepsPerDf);
}
