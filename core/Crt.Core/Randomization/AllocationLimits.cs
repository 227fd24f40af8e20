namespace Crt;

/// <summary>
/// The limits on a randomization, and when it samples. A seed's allocation depends on the latter, which may not change.
/// </summary>
internal static class AllocationLimits
{
    public const int Clusters = 100_000, ConstrainedClusters = 1000, Columns = 100;

    private const int Enumerated = 1_000_000_000, EnumeratedClusters = 64;
    private const int UsualSample = 100_000, LargestSample = 2_000_000;
    private const long SampleCells = 200_000_000;

    public static void RequireClusters(int clusters, bool constrained)
    {
        Limits.Require(
            clusters <= Clusters,
            $"There are {clusters:N0} clusters; the limit for randomization is {Clusters:N0}.");
        Limits.Require(
            !constrained || clusters <= ConstrainedClusters,
            $"There are {clusters:N0} clusters; "
                + $"the limit for constrained randomization is {ConstrainedClusters:N0}. Stratify instead.");
    }

    public static void RequireColumns(int columns) => Limits.Require(
        columns <= Columns,
        $"There are {columns:N0} balance columns, counting categories' levels; the limit is {Columns}. "
            + $"Balance fewer, or merge levels.");

    /// <summary>The sample to score, or null for every allocation.</summary>
    public static AllocationSample? SampleFor(AllocationDesign design, RandomizationOptions options)
    {
        double allocations = design.CountAllocations();
        bool all = allocations <= options.Candidates.Or(IsQuickToEnumerate(design) ? Enumerated : UsualSample);
        AllocationSample? sample = all ? null : new AllocationSample(options.Candidates.Or(UsualSample), options.Seed);
        RequireFeasible(design, sample);
        return sample;
    }

    public static void RequireFeasible(AllocationDesign design, AllocationSample? sample)
    {
        long most = Math.Min(LargestSample, SampleCells / design.Clusters.Length);
        Limits.Require(
            sample is null ? IsQuickToEnumerate(design) || design.CountAllocations() <= most : sample.Size <= most,
            $"The limit on sampled candidates is {most:N0} for {design.Clusters.Length:N0} clusters. "
                + $"Ask for fewer, or leave their number out.");
    }

    private static bool IsQuickToEnumerate(AllocationDesign design) =>
        design.Clusters.Length <= EnumeratedClusters && design.CountAllocations() <= Enumerated;
}
