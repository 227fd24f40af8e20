namespace Crt;

/// <summary>A categorical covariate, as it stands among a trial's columns.</summary>
/// <param name="Name">The covariate's name.</param>
/// <param name="Levels">The reference level, which has no column, and then the level of each column.</param>
/// <param name="FirstColumn">Where its columns start in <see cref="Trial.Covariates"/>.</param>
/// <param name="Codes">Each row's level, as its place in <paramref name="Levels"/>.</param>
internal sealed record Factor(string Name, ImmutableArray<string> Levels, int FirstColumn, ImmutableArray<int> Codes)
{
    public int EndColumn => FirstColumn + Levels.Length - 1;

    /// <summary>For each level, the clusters in each arm that have it.</summary>
    public (int Controls, int Treated)[] CountClusters(ImmutableArray<Cluster> clusters)
    {
        var counts = new (int Controls, int Treated)[Levels.Length];
        int[] lastSeenIn = new int[Levels.Length];
        for (int i = 0, row = 0; i < clusters.Length; row += clusters[i++].Size)
        {
            foreach (int code in Codes.AsSpan(row, clusters[i].Size))
            {
                if (lastSeenIn[code] != i + 1)
                {
                    lastSeenIn[code] = i + 1;
                    (clusters[i].Treated ? ref counts[code].Treated : ref counts[code].Controls)++;
                }
            }
        }

        return counts;
    }
}
