namespace Crt.Kernels;

/// <summary>What is regressed, and under which working covariance.</summary>
internal enum Level
{
    /// <summary>Individuals, with a random intercept.</summary>
    Mixed,

    /// <summary>Individuals, as if independent.</summary>
    Individuals,

    ClusterMeans,

    /// <summary>Cluster means scaled by u_i = N_i / mean(N), with u_i - 1 as a further covariate.</summary>
    ClusterTotals,

    /// <summary>Individuals, by estimating equations with an exchangeable working correlation.</summary>
    Exchangeable,
}

internal enum Adjustment
{
    None,

    /// <summary>The covariates.</summary>
    Ancova1,

    /// <summary>The centered covariates, and their products with the arm.</summary>
    Ancova2,
}

/// <summary>
/// A working model. The kernels know only this description; each <see cref="Estimator"/> is a preset of it.
/// </summary>
internal readonly record struct Model(Family Family, Level Level, Adjustment Adjustment)
{
    public bool IsMixed
    {
        [MethodImpl(Inline)]
        get => Level == Level.Mixed;
    }

    /// <summary>Whether it is fitted by the kernels under Generalized, and not by the linear ones.</summary>
    public bool IsGeneralized
    {
        [MethodImpl(Inline)]
        get => Family != Family.Gaussian || Level == Level.Exchangeable;
    }

    /// <summary>The level whose rows it regresses. A working covariance changes the weights, not the rows.</summary>
    public Level Rows
    {
        [MethodImpl(Inline)]
        get => IsMixed || Level == Level.Exchangeable ? Level.Individuals : Level;
    }

    public static Model Of(Estimator estimator) => estimator switch
    {
        Estimator.MixedUnadjusted => Linear(Level.Mixed, Adjustment.None),
        Estimator.MixedAncova1 => Linear(Level.Mixed, Adjustment.Ancova1),
        Estimator.MixedAncova2 => Linear(Level.Mixed, Adjustment.Ancova2),
        Estimator.IndividualUnadjusted => Linear(Level.Individuals, Adjustment.None),
        Estimator.IndividualAncova1 => Linear(Level.Individuals, Adjustment.Ancova1),
        Estimator.IndividualAncova2 => Linear(Level.Individuals, Adjustment.Ancova2),
        Estimator.ClusterUnadjusted => Linear(Level.ClusterMeans, Adjustment.None),
        Estimator.ClusterAncova1 => Linear(Level.ClusterMeans, Adjustment.Ancova1),
        Estimator.ClusterAncova2 => Linear(Level.ClusterMeans, Adjustment.Ancova2),
        Estimator.TotalsAncova2 => Linear(Level.ClusterTotals, Adjustment.Ancova2),
        Estimator.GeeUnadjusted => Linear(Level.Exchangeable, Adjustment.None),
        Estimator.GeeAncova1 => Linear(Level.Exchangeable, Adjustment.Ancova1),
        Estimator.GeeAncova2 => Linear(Level.Exchangeable, Adjustment.Ancova2),
    };

    public static Model Of(Family family, Estimator estimator) => Of(estimator) with { Family = family };

    /// <summary>
    /// The variance that it takes when asked for this one. The influence function's is the linear model's alone, so
    /// in its place each generalized model has the variance that held its coverage.
    /// </summary>
    [MethodImpl(Inline)]
    public VarianceTraits VarianceFor(VarianceTraits asked) =>
        asked != VarianceTraits.None || !IsGeneralized ? asked
        : IsMixed ? VarianceTraits.Jackknife
        : VarianceTraits.Sandwich | VarianceTraits.BiasReduced;

    /// <summary>Whether the kernels can compute a variance for it.</summary>
    public bool Offers(Variance variance) =>
        !IsGeneralized
        || variance.Traits() is VarianceTraits.None or VarianceTraits.ModelBased or VarianceTraits.Jackknife
        || (!IsMixed && variance.Traits().Has(VarianceTraits.Sandwich));

    /// <summary>The columns of this model for a trial with so many covariates.</summary>
    [MethodImpl(Inline)]
    public Design DesignFor(int covariates) => new(Adjustment, Level == Level.ClusterTotals ? covariates + 1 : covariates);

    private static Model Linear(Level level, Adjustment adjustment) => new(Family.Gaussian, level, adjustment);
}
