using Crt.Kernels;

namespace Crt;

/// <summary>Makes a trial of rows that need none of <see cref="TrialAssembly"/>'s work.</summary>
internal static class GroupedRows
{
    /// <summary>
    /// The caller has seen both arms, an outcome that varies, and complete, finite rows grouped by cluster.
    /// </summary>
    public static Trial Of(
        ImmutableArray<Cluster> clusters, NumericCovariate outcome, ImmutableArray<NumericCovariate> covariates)
    {
        int[] starts = new int[clusters.Length + 1];
        bool[] treated = new bool[clusters.Length];
        for (int i = 0; i < clusters.Length; i++)
        {
            starts[i + 1] = starts[i] + clusters[i].Size;
            treated[i] = clusters[i].Treated;
        }

        var columns = new ReadOnlyMemory<double>[covariates.Length + 1];
        for (int c = 0; c < columns.Length; c++)
        {
            columns[c] = (c < covariates.Length ? covariates[c] : outcome).Values.AsMemory();
        }

        return new Trial
        {
            Clusters = clusters,
            OutcomeName = outcome.Name,
            Outcome = outcome.Values,
            Covariates = covariates,
            Rows = new TrialRows(starts, treated, new int[clusters.Length], columns),
        };
    }
}
