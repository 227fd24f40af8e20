namespace Crt.Kernels;

/// <summary>What to compute for each trial. Plain numbers throughout, since it is passed to the device.</summary>
internal record struct FitSettings
{
    /// <summary>Bit e is set if <see cref="Estimator"/> e is wanted. Results come in that order.</summary>
    public int Estimators;
    public Variance Variance;
    public Estimand Estimand;
    public EffectScale Scale;
    public FitFlags Flags;

    /// <summary>Re-randomizations for a permutation test of each simulated trial; 0 for none.</summary>
    public int Permutations;

    /// <summary>The probability of treatment; 0 for the share of clusters treated.</summary>
    public double Pi;

    /// <summary>How far the deviance may rise within the ICC's interval; 0 for no interval.</summary>
    public double IccCutoff;

    [MethodImpl(Inline)]
    public readonly bool Has(FitFlags flag) => (Flags & flag) != 0;

    [MethodImpl(Inline)]
    public readonly bool Wants(int estimator) => ((Estimators >> estimator) & 1) != 0;

    /// <summary>How many wanted estimators come before this one: its place among the results.</summary>
    [MethodImpl(Inline)]
    public readonly int Slot(int estimator)
    {
        int slot = 0;
        for (int e = 0; e < estimator; e++)
        {
            slot += (Estimators >> e) & 1;
        }

        return slot;
    }

    public static FitFlags FlagsOf(bool reml, bool fixedCentering, bool stratified) =>
        (reml ? FitFlags.Reml : 0) | (fixedCentering ? FitFlags.FixedCentering : 0) | (stratified ? FitFlags.Stratified : 0);

    public static int Mask(IEnumerable<Estimator> estimators)
    {
        int mask = 0;
        foreach (Estimator estimator in estimators)
        {
            mask |= 1 << (int)estimator;
        }

        return mask;
    }
}

[Flags]
internal enum FitFlags
{
    None = 0,
    Reml = 1,
    FixedCentering = 2,

    /// <summary>The variance accounts for randomization within the clusters' strata.</summary>
    Stratified = 4,
    LogLikelihood = 8,

    /// <summary>Coefficients and influence values are returned too.</summary>
    Details = 16,

    /// <summary>Every lane holds the same trial, so the lanes can share out its jackknife refits.</summary>
    SharedTrial = 32,
}
