using MathNet.Numerics.Statistics;

namespace Crt;

/// <summary>Standard errors from a list of values, for what is computed outside the kernels.</summary>
internal static class SampleErrors
{
    /// <summary>The mean of independent values, with its standard error.</summary>
    public static Measure Mean(double[] values) =>
        new(values.Mean(), values.StandardDeviation() / Math.Sqrt(values.Length));

    /// <summary>From U refits: the root of (U - 1) / U times their sum of squares about their mean.</summary>
    public static double Jackknife(IEnumerable<double> refits)
    {
        double[] values = [.. refits];
        return Math.Sqrt(values.PopulationVariance() * (values.Length - 1));
    }
}
