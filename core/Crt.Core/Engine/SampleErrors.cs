using MathNet.Numerics.Statistics;

namespace Crt;

/// <summary>Standard errors from a list of values, for what is computed outside the kernels.</summary>
internal static class SampleErrors
{
    /// <summary>The mean of independent values, with its standard error.</summary>
    public static Measure Mean(double[] values) =>
        new(values.Mean(), values.StandardDeviation() / Math.Sqrt(values.Length));
}
