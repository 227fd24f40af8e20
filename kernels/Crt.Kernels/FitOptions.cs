namespace Crt.Kernels;

/// <summary>The options of <see cref="BatchFit.Run"/>. The defaults are those of <c>crt analyze</c>.</summary>
public sealed record FitOptions
{
    /// <summary>
    /// The working distribution. All but the Gaussian take the mixed, individual and GEE estimators alone.
    /// </summary>
    public Family Family { get; init; }

    /// <summary>The adaptive Gauss-Hermite points of a logistic or Poisson mixed model. 1 is Laplace's method.</summary>
    public int Quadrature { get; init; } = 1;

    /// <summary>
    /// How the standard error is estimated. The default stands for the jackknife in a logistic or Poisson mixed model,
    /// and for cr2 in those families' other models and in every GEE.
    /// </summary>
    public Variance Variance { get; init; }

    /// <summary>Whether mixed models use REML rather than ML.</summary>
    public bool Reml { get; init; }

    /// <summary>Whether ANCOVA2's variance treats the covariate means as known.</summary>
    public bool FixedCentering { get; init; }

    /// <summary>The design's probability of treatment, or 0 for each trial's share of clusters treated.</summary>
    public double Pi { get; init; }

    /// <summary>Where the kernels run.</summary>
    public Backend Backend { get; init; } = Backend.Simd;
}
