namespace Crt;

/// <summary>Why an input was refused or an estimator could not be computed. Later releases may add causes.</summary>
public enum Cause
{
    /// <summary>An option is out of range, or does not go with another.</summary>
    InvalidOption,

    /// <summary>A value is missing, malformed or not finite.</summary>
    InvalidData,

    /// <summary>A file cannot be opened, read or written.</summary>
    InvalidFile,

    /// <summary>No column, sheet, parameter or scenario has that name.</summary>
    UnknownName,

    /// <summary>The input can be read in more than one way.</summary>
    Ambiguous,

    /// <summary>The input is past a documented limit.</summary>
    LimitExceeded,

    /// <summary>A scenario has a mistake.</summary>
    InvalidScenario,

    /// <summary>The treatment or the stratum differs between rows of one cluster.</summary>
    VariesWithinCluster,

    /// <summary>Every cluster is in the same arm.</summary>
    OneArm,

    /// <summary>The model or the variance leaves no degrees of freedom.</summary>
    TooFewClusters,

    /// <summary>The outcome does not vary.</summary>
    ConstantOutcome,

    /// <summary>The model leaves no residual.</summary>
    PerfectFit,

    /// <summary>The outcome has no residual variation within clusters, so the likelihood has no maximum.</summary>
    NoWithinVariation,

    /// <summary>A drawn cluster size is not a whole number from 0 to the population.</summary>
    InvalidSize,

    /// <summary>An arm's mean is outside the range where the ratio or the odds ratio exists.</summary>
    UndefinedScale,

    /// <summary>The model cannot be fitted once some cluster is left out.</summary>
    RefitFailed,

    /// <summary>
    /// The arm is confounded with covariates or strata, so that no one estimate follows from the data.
    /// </summary>
    NotIdentified,

    /// <summary>A custom estimator threw an exception.</summary>
    EstimatorThrew,

    /// <summary>A generator threw an exception.</summary>
    GeneratorThrew,

    /// <summary>An arm has no events, or nothing but events, so the odds or rate ratio is zero or infinite.</summary>
    NoEvents,

    /// <summary>A covariate or a stratum predicts some outcomes perfectly, so a coefficient is infinite.</summary>
    Separation,

    /// <summary>The estimated working correlation is one that the largest cluster cannot have.</summary>
    InvalidCorrelation,

    /// <summary>The iterations did not settle.</summary>
    NotConverged,

    /// <summary>The outcome does not suit the family.</summary>
    InvalidOutcome,
}
