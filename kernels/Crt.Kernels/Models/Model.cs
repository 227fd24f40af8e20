namespace Crt.Kernels;

/// <summary>The outcome's working distribution and link.</summary>
internal enum Family
{
    /// <summary>The linear model, which needs only the clusters' summaries.</summary>
    Gaussian,
}

/// <summary>What is regressed, and under which working covariance.</summary>
internal enum Level
{
    /// <summary>Individuals, with a random intercept.</summary>
    Mixed,

    /// <summary>Individuals, by least squares.</summary>
    Individuals,

    ClusterMeans,

    /// <summary>Cluster means scaled by u_i = N_i / mean(N), with u_i - 1 as a further covariate.</summary>
    ClusterTotals,
}

internal enum Adjustment
{
    None,

    /// <summary>The covariates.</summary>
    Ancova1,

    /// <summary>The centered covariates, and their products with the arm.</summary>
    Ancova2,
}

/// <summary>A working model. The kernels know only this description; each <see cref="Estimator"/> is a preset of it.</summary>
internal readonly record struct Model(Family Family, Level Level, Adjustment Adjustment)
{
    public bool IsMixed
    {
        [MethodImpl(Inline)]
        get => Level == Level.Mixed;
    }

    /// <summary>The level whose rows it regresses. A random intercept changes the weights, not the rows.</summary>
    public Level Rows
    {
        [MethodImpl(Inline)]
        get => IsMixed ? Level.Individuals : Level;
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
    };

    /// <summary>The columns of this model for a trial with so many covariates.</summary>
    [MethodImpl(Inline)]
    public Design DesignFor(int covariates) => new(Adjustment, Level == Level.ClusterTotals ? covariates + 1 : covariates);

    private static Model Linear(Level level, Adjustment adjustment) => new(Family.Gaussian, level, adjustment);
}
