namespace Crt;

/// <summary>
/// A working model and an adjustment. ANCOVA1 adds the covariates; ANCOVA2 also their products with the arm.
/// </summary>
public enum Estimator
{
    /// <summary>Random intercept, no covariates.</summary>
    MixedUnadjusted,

    /// <summary>Random intercept and covariates: <c>lmer(y ~ A + x + (1 | cluster))</c>.</summary>
    MixedAncova1,

    /// <summary>Random intercept, centered covariates and their products with the arm.</summary>
    MixedAncova2,

    /// <summary>Least squares or a plain logistic or Poisson regression on individuals, no covariates.</summary>
    IndividualUnadjusted,

    /// <summary>The same regression on individuals, with covariates.</summary>
    IndividualAncova1,

    /// <summary>The same regression on individuals, with centered covariates and their products with the arm.</summary>
    IndividualAncova2,

    /// <summary>Least squares on cluster means, no covariates.</summary>
    ClusterUnadjusted,

    /// <summary>Least squares on cluster means, with covariates.</summary>
    ClusterAncova1,

    /// <summary>Least squares on cluster means, with centered covariates and their products with the arm.</summary>
    ClusterAncova2,

    /// <summary>ANCOVA2 on scaled cluster totals, with cluster size as a further covariate.</summary>
    TotalsAncova2,

    /// <summary>Estimating equations with an exchangeable working correlation, no covariates.</summary>
    GeeUnadjusted,

    /// <summary>Estimating equations and covariates: <c>geeglm(y ~ A + x, corstr = "exchangeable")</c>.</summary>
    GeeAncova1,

    /// <summary>Estimating equations, centered covariates and their products with the arm.</summary>
    GeeAncova2,
}
