using Crt.Kernels;

namespace Crt;

/// <summary>Compares a back end with the SIMD path, replicate by replicate.</summary>
internal static class Agreement
{
    public const double Tolerance = 1e-9;

    /// <summary>All ten estimators by ML and by REML, and between them each kind of variance.</summary>
    public static readonly AnalysisOptions[] Methods =
    [
        new() { Estimators = AnalysisOptions.AllEstimators },
        new() { Estimators = AnalysisOptions.AllEstimators, Reml = true, Variance = Variance.Cr2 },
        new() { Estimators = [Estimator.MixedAncova1], Estimand = Estimand.IndividualAverage },
    ];

    public static double LargestDifference(Scenario scenario, SimulationOptions options, Backend other)
    {
        FitResult[] On(Backend backend) =>
            new SimulationRun(scenario, options with { Analysis = options.Analysis with { Backend = backend } }).Fits(
                1,
                options.Replicates,
                null,
                default);
        return On(Backend.Simd).Zip(On(other), Difference).Aggregate(Math.Max);
    }

    /// <summary>
    /// The largest gap in any field, relative to its size, or for one that can be near 0, to its natural scale. It is
    /// infinite if the statuses differ, or a field is NaN in only one.
    /// </summary>
    public static double Difference(FitResult a, FitResult b) =>
        a.Status != b.Status
            ? double.PositiveInfinity
            : Enumerable
                .Range(0, Field.Count)
                .Max(field =>
                {
                    double scale = field switch
                    {
                        Field.Estimate or Field.SizeContrast or Field.ControlMean or Field.TreatedMean => a.StandardError,
                        Field.SizeVariance => a[Field.RobustVariance],
                        Field.Tau2 => a.Sigma2,
                        Field.IccLow or Field.IccHigh or Field.LogLikelihood => 1,
                        _ => 0,
                    };
                    double gap = a[field].Equals(b[field]) ? 0 : Math.Abs(a[field] - b[field]) / Math.Max(Math.Abs(a[field]), scale);
                    return double.IsNaN(gap) ? double.PositiveInfinity : gap;
                });
}
