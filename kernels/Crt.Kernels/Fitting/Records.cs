namespace Crt.Kernels;

/// <summary>
/// One cluster's summary: its size (0 if absent), arm and stratum number; the means of the covariates and the outcome,
/// less the trial's origin; then the triangle W_i of their centered cross-products.
/// </summary>
internal static class Summary
{
    public const int Size = 0, Arm = 1, Stratum = 2, Means = 3;
}

/// <summary>One cluster as a regression sees it: how many rows it stands for, its arm, its centered covariates and outcome.</summary>
internal static class Row
{
    public const int Size = 0, Arm = 1, Values = 2;
}

/// <summary>One estimator's results. With <see cref="FitFlags.Details"/> the coefficients and influence values follow.</summary>
internal static class Field
{
    public const int Status = 0, Estimate = 1;

    /// <summary>The chosen variance with its degrees of freedom; the robust one where a model-based variance is chosen.</summary>
    public const int RobustVariance = 2, RobustDf = 3;

    public const int ModelVariance = 4, ModelDf = 5;
    public const int Sigma2 = 6, Tau2 = 7, LogLikelihood = 8, IccLow = 9, IccHigh = 10;

    /// <summary>The number, from 1, of the first cluster with leverage 1, or of the one whose refit failed; else 0.</summary>
    public const int Culprit = 11;

    /// <summary>The standardized mean under each arm.</summary>
    public const int ControlMean = 12, TreatedMean = 13;

    /// <summary>The individual-average less the cluster-average effect, and its jackknife variance.</summary>
    public const int SizeContrast = 14, SizeVariance = 15;

    public const int PermutationP = 16;
    public const int Count = 17;
}
