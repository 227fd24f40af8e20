namespace Crt.Kernels;

/// <summary>The options of <see cref="BatchFit.Run"/>. The defaults are those of <c>crt analyze</c>.</summary>
public sealed record FitOptions
{
    /// <summary>How the standard error is estimated.</summary>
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
