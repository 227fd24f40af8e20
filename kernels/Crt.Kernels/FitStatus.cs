namespace Crt.Kernels;

/// <summary>Whether a trial could be fitted and, if not, the first reason found. The numbers are stable.</summary>
public enum FitStatus
{
    /// <summary>Fitted.</summary>
    Ok = 0,

    /// <summary>A value is NaN, infinite, or too large to square.</summary>
    NotFinite = 1,

    /// <summary>Every cluster is in the same arm.</summary>
    OneArm = 2,

    /// <summary>The model or the variance leaves no degrees of freedom.</summary>
    TooFewClusters = 3,

    /// <summary>The outcome does not vary.</summary>
    ConstantOutcome = 4,

    /// <summary>The model leaves no residual.</summary>
    PerfectFit = 5,

    /// <summary>No residual variation within clusters, so the mixed model's likelihood has no maximum.</summary>
    NoWithinVariation = 6,

    /// <summary>The jackknife cannot fit the model once some cluster is left out.</summary>
    RefitFailed = 7,

    /// <summary>An arm's mean is outside the range where the ratio or the odds ratio exists.</summary>
    UndefinedScale = 8,

    /// <summary>A scenario drew a cluster size that is not a whole number from 0 to the population.</summary>
    InvalidSize = 9,

    /// <summary>A scenario drew more strata than the limit.</summary>
    TooManyStrata = 10,

    /// <summary>The arm is confounded with covariates or strata, so that no one estimate follows from the data.</summary>
    NotIdentified = 11,

    /// <summary>Nothing has been written to this result, as when the work was cancelled.</summary>
    NotFitted = 12,

    /// <summary>An arm has no events, or nothing but events, so the odds or rate ratio is zero or infinite.</summary>
    NoEvents = 13,

    /// <summary>The arm and the covariates or strata predict some outcomes perfectly, so the effect is infinite.</summary>
    Separation = 14,

    /// <summary>The estimated working correlation is one that the largest cluster cannot have.</summary>
    InvalidCorrelation = 15,

    /// <summary>The iterations did not settle.</summary>
    NotConverged = 16,

    /// <summary>An outcome, a number of trials or an exposure does not suit the family.</summary>
    InvalidOutcome = 17,

    /// <summary>A scenario drew a trial with far more rows than its typical size leaves room for.</summary>
    TooManyRows = 18,

    /// <summary>The estimator does not have this variance, as only a mixed model has Satterthwaite's.</summary>
    VarianceNotOffered = 19,
}
