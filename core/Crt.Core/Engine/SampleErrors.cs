using MathNet.Numerics.Statistics;

namespace Crt;

/// <summary>Standard errors from a list of values, for what is computed outside the kernels.</summary>
internal static class SampleErrors
{
    /// <summary>The mean of independent values, with its standard error.</summary>
    public static Measure Mean(double[] values) =>
        new(values.Mean(), values.StandardDeviation() / Math.Sqrt(values.Length));

    /// <summary>
    /// The root of (U - 1) / U times the refits' sum of squares about their mean, for U units that compare the arms.
    /// </summary>
    public static double Jackknife(IEnumerable<double> refits, int units)
    {
        double[] values = [.. refits];
        return Math.Sqrt(values.PopulationVariance() * (units - 1) * ((double)values.Length / units));
    }
}
