namespace Crt;

/// <summary>Inference on the same estimate by the variance that holds its coverage in the most designs.</summary>
/// <param name="Variance">cr2, or the jackknife for a standardized estimand.</param>
/// <param name="StandardError">For a ratio or an odds ratio, that of its logarithm.</param>
/// <param name="DegreesOfFreedom">Those of the t distribution behind the interval and the test.</param>
/// <param name="Interval">The confidence interval.</param>
/// <param name="PValue">Of the same hypothesis as the estimate's own.</param>
/// <param name="Differs">
/// Whether it tells another story than the estimate's own interval: its width differs by more than 5%, or only one of
/// the two tests rejects.
/// </param>
public sealed partial record RecommendedInterval(
    Variance Variance, double StandardError, double DegreesOfFreedom, Interval Interval, double PValue, bool Differs);
