namespace Crt.Kernels;

/// <summary>What to compute for each trial. Plain numbers throughout, since it is passed to the device.</summary>
internal record struct FitSettings
{
    public ModelList Models;
    public VarianceTraits Method;
    public Estimand Estimand;
    public EffectScale Scale;
    public FitFlags Flags;

    /// <summary>How many of the last models are wanted only for their standard errors.</summary>
    public int Auxiliary;

    /// <summary>How many of the first covariates are effects too, such as the arm's products with subgroups.</summary>
    public int FurtherEffects;

    /// <summary>Re-randomizations for a permutation test of each simulated trial; 0 for none.</summary>
    public int Permutations;

    /// <summary>
    /// The adaptive Gauss-Hermite points of a logistic or Poisson mixed model; 0 or 1 for Laplace's method.
    /// </summary>
    public int Quadrature;

    /// <summary>The probability of treatment; 0 for the share of clusters treated.</summary>
    public double Pi;

    /// <summary>How far the deviance may rise within the ICC's interval; 0 for no interval.</summary>
    public double IccCutoff;

    public Decision Decision;

    /// <summary>How many coefficients get a covariance.</summary>
    public readonly int Effects
    {
        [MethodImpl(Inline)]
        get => 1 + FurtherEffects;
    }

    public readonly bool IsStandardized
    {
        [MethodImpl(Inline)]
        get => Estimand != Estimand.Coefficient;
    }

    /// <summary>Whether mixed models are fitted by REML: by choice, or because the variance is defined for it.</summary>
    public readonly bool IsReml
    {
        [MethodImpl(Inline)]
        get => Has(FitFlags.Reml) || Method.Has(VarianceTraits.MixedModelTest);
    }

    /// <summary>Whether the analysis may read a cluster's own W_i, and not only their total in each arm.</summary>
    public readonly bool ReadsEachWithin =>
        Method.Has(~(VarianceTraits.ModelBased | VarianceTraits.Inflated | VarianceTraits.MixedModelTest))
        || Has(FitFlags.Stratified | FitFlags.Recommended)
        || Permutations > 0
        || Models.IsGeneralized;

    [MethodImpl(Inline)]
    public readonly bool Has(FitFlags flag) => (Flags & flag) != 0;

    public static FitFlags FlagsOf(bool reml, bool fixedCentering, bool stratified) =>
        (reml ? FitFlags.Reml : 0)
        | (fixedCentering ? FitFlags.FixedCentering : 0)
        | (stratified ? FitFlags.Stratified : 0);
}

[Flags]
internal enum FitFlags
{
    None = 0,
    Reml = 1,
    FixedCentering = 2,

    /// <summary>The analysis accounts for randomization within the clusters' strata.</summary>
    Stratified = 4,
    LogLikelihood = 8,

    /// <summary>Coefficients and influence values are returned too.</summary>
    Details = 16,

    /// <summary>Every lane holds the same trial, so the lanes can share out its jackknife refits.</summary>
    SharedTrial = 32,

    /// <summary>The details hold the recommended variance too.</summary>
    Recommended = 64,

    /// <summary>Each cluster comes with the level of a categorical covariate, which adjusted models absorb.</summary>
    Factor = 128,

    /// <summary>Only the permutation test's statistic is wanted.</summary>
    Statistic = 256,

    /// <summary>
    /// A logistic or Poisson fit gives its standardized means too, with their contrasts' jackknife variances.
    /// </summary>
    Marginal = 512,

    /// <summary>The trial stands for a limit, in which rounding a stratum's number treated changes nothing.</summary>
    LargeStrata = 1024,

    /// <summary>The details hold each cluster's part of CR2, which gives any contrast its degrees of freedom.</summary>
    SandwichParts = 2048,
}
