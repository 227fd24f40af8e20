namespace Crt;

/// <summary>What one estimator tends to as the number of clusters, m, grows.</summary>
/// <param name="Estimator">The estimator.</param>
/// <param name="Variance">The limit of m times its variance.</param>
/// <param name="ModelVariance">The limit of m times its model-based variance.</param>
/// <param name="Sigma2">The limit of sigma², for a mixed model.</param>
/// <param name="Tau2">The limit of tau², for a mixed model.</param>
/// <param name="Coefficients">The limits of the working model's coefficients.</param>
public sealed partial record Limit(
    Estimator Estimator,
    double Variance,
    double ModelVariance,
    Maybe<double> Sigma2,
    Maybe<double> Tau2,
    ImmutableArray<Coefficient> Coefficients);
