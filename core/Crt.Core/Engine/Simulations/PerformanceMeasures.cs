using Crt.Kernels;

namespace Crt;

/// <summary>
/// Performance measures and their Monte Carlo standard errors, from one estimator's sums. None assumes normality.
/// </summary>
internal static class PerformanceMeasures
{
    /// <summary>
    /// Fills in the measures of a performance that has its estimator and failures. The stretch is
    /// <see cref="TrueValues.Stretch"/>.
    /// </summary>
    public static Performance Of(
        Performance named, double[] sums, AnalysisOptions options, double truthMcse, Maybe<double> stretch)
    {
        double n = sums[Sums.Fitted];
        bool builtIn = named.Estimator != CustomEstimator.Label;
        Performance performance = named with { Replicates = (int)n };
        if (n < 2)
        {
            return performance;
        }

        var error = Moments.Of(sums.AsSpan(Sums.Fitted));
        double sd = Math.Sqrt(error.Variance * n / (n - 1));
        double modelled = builtIn && options.Estimand == Estimand.Coefficient ? n : 0;

        // A generalized model computes no robust variance beside a model-based one.
        double robust = builtIn && options.IsModelBased && options.IsGeneralized(named.Estimator) ? 0 : n;
        return performance with
        {
            Bias = new Measure(error.Mean, Math.Sqrt(sd * sd / n + truthMcse * truthMcse)),
            EmpiricalSe = new Measure(sd, sd / 2 * Math.Sqrt(Math.Max(0, error.Kurtosis - (n - 3) / (n - 1)) / n)),
            MeanRobustSe = Mean(sums[Sums.RobustSe], sums[Sums.RobustSe + 1], robust),
            MeanModelSe = Mean(sums[Sums.ModelSe], sums[Sums.ModelSe + 1], modelled),
            RobustCoverage = Share(sums[Sums.RobustCovers], robust),
            ModelCoverage = Share(sums[Sums.ModelCovers], modelled),
            Power = Share(sums[Sums.Rejects], n),
            PermutationPower = Share(sums[Sums.PermutationRejects], builtIn && options.Permutations > 0 ? n : 0),
            SizeTestPower = Share(sums[Sums.SizeRejects], sums[Sums.SizeTests]),
            RelativeEfficiency = stretch.HasValue ? Efficiency(sums, stretch.Value) : default,
        };
    }

    private static Maybe<Measure> Mean(double sum, double squares, double n) => n < 2
        ? default(Maybe<Measure>)
        : new Measure(sum / n, Math.Sqrt(Math.Max(0, squares - sum * sum / n) / (n - 1) / n));

    private static Maybe<Measure> Share(double count, double n) =>
        n < 2 ? default(Maybe<Measure>) : new Measure(count / n, Math.Sqrt(count * (n - count) / n) / n);

    /// <summary>
    /// By the delta method, the log of a ratio of variances has variance (kurtosis a + kurtosis b - 2 cokurtosis) / n.
    /// </summary>
    private static Maybe<Measure> Efficiency(double[] sums, double stretch)
    {
        double n = sums[Sums.First];
        Moments a = Moments.Of(sums.AsSpan(Sums.First)), b = Moments.Of(sums.AsSpan(Sums.Own));
        if (n < 2 || !(a.Variance * b.Variance > 0))
        {
            return default;
        }

        double ab = sums[Sums.Cross] / n;
        double aab = sums[Sums.Cross + 1] / n;
        double abb = sums[Sums.Cross + 2] / n;
        double aabb = sums[Sums.Cross + 3] / n;
        double joint = aabb - 2 * b.Mean * aab - 2 * a.Mean * abb + 4 * a.Mean * b.Mean * ab
            + b.Mean * b.Mean * a.Variance + a.Mean * a.Mean * b.Variance - Math.Pow(a.Mean * b.Mean, 2);
        double ratio = stretch * stretch * a.Variance / b.Variance;
        double spread = a == b ? 0 : a.Kurtosis + b.Kurtosis - 2 * joint / (a.Variance * b.Variance);
        return new Measure(ratio, ratio * Math.Sqrt(Math.Max(0, spread) / n));
    }

    private readonly record struct Moments(double Mean, double Variance, double Kurtosis)
    {
        /// <summary>From a count and the sums of the first four powers.</summary>
        public static Moments Of(ReadOnlySpan<double> sums)
        {
            double mean = sums[1] / sums[0], second = sums[2] / sums[0], variance = Math.Max(0, second - mean * mean);
            double fourth =
                sums[4] / sums[0] - 4 * mean * sums[3] / sums[0] + 6 * mean * mean * second - 3 * Math.Pow(mean, 4);
            return new Moments(mean, variance, variance * variance > 0 ? fourth / (variance * variance) : 0);
        }
    }
}
