namespace Crt.Kernels;

/// <summary>The dimensions that a trial's workspace depends on.</summary>
/// <param name="Clusters">m, counting any that are absent.</param>
/// <param name="Covariates">p.</param>
/// <param name="Varying">How many of the covariates vary within clusters. Only those have a part in W_i.</param>
/// <param name="Sizes">How many different sizes a cluster can have.</param>
internal readonly record struct TrialShape(int Clusters, int Covariates, int Varying, int Sizes)
{
    /// <summary>A trial of which nothing more is known.</summary>
    public TrialShape(int clusters, int covariates)
        : this(clusters, covariates, covariates, clusters)
    {
    }

    /// <summary>The blocks of all the clusters.</summary>
    public int Blocks => Kernels.Blocks.Of(Clusters);
}
