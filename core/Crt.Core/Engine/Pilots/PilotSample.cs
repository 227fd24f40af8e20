using MathNet.Numerics.LinearAlgebra;

namespace Crt;

/// <summary>One of a pilot's clusters. Its variables are the covariates and then the outcome.</summary>
/// <param name="Size">Its rows.</param>
/// <param name="Treated">Its arm.</param>
/// <param name="Means">The variables' means, less the pilot's first row.</param>
/// <param name="Products">Their centered cross-products, which are exactly 0 for a variable that is constant.</param>
internal sealed record PilotCluster(int Size, bool Treated, Vector<double> Means, Matrix<double> Products)
{
    public double Outcome => Means[^1];
}

/// <summary>A pilot's clusters by stratum; without strata they form one.</summary>
internal sealed class PilotSample
{
    private PilotSample(PilotCluster[][] strata, bool isStratified)
    {
        (Strata, IsStratified) = (strata, isStratified);
        Clusters = [.. strata.SelectMany(stratum => stratum)];
        Within = Clusters.Select(cluster => cluster.Products).Aggregate((sum, products) => sum + products);
        WithinDf = Clusters.Sum(cluster => cluster.Size - 1);
        MeanSize = Clusters.Average(cluster => cluster.Size);
    }

    public PilotCluster[][] Strata { get; }

    public bool IsStratified { get; }

    /// <summary>The strata that were left out.</summary>
    public string[] LoneStrata { get; private init; } = [];

    /// <summary>One stratum's clusters after another's.</summary>
    public PilotCluster[] Clusters { get; }

    /// <summary>The cross-products within clusters, summed.</summary>
    public Matrix<double> Within { get; }

    public int WithinDf { get; }

    public int BetweenDf => Clusters.Length - Strata.Length;

    public int Covariates => Within.RowCount - 1;

    public double MeanSize { get; }

    /// <summary>A stratum of one cluster says nothing of how clusters differ within strata, and is left out.</summary>
    public static PilotSample Of(Trial pilot, bool withCovariates)
    {
        ImmutableArray<double>[] columns =
            [.. pilot.Covariates.Where(_ => withCovariates).Select(covariate => covariate.Values), pilot.Outcome];
        PilotCluster Summary(int i, Cluster own) => Summarize(own, pilot.Rows.Starts.Span[i], columns);
        PilotCluster[][] strata =
        [
            .. pilot.Clusters.Index()
                .GroupBy(entry => entry.Item.Stratum, entry => Summary(entry.Index, entry.Item))
                .Select(stratum => stratum.ToArray())
                .Where(stratum => stratum.Length > 1),
        ];
        if (strata.Length == 0)
        {
            throw new ProblemException(
                Cause.TooFewClusters,
                "Each of the pilot's strata holds one cluster, so none shows how clusters differ. "
                    + "Leave out the strata.");
        }

        IEnumerable<string> lone = pilot.Clusters
            .CountBy(cluster => cluster.Stratum)
            .Where(count => count.Value == 1)
            .Select(count => count.Key);
        return new PilotSample(strata, pilot.IsStratified) { LoneStrata = [.. lone] };
    }

    /// <summary>Each cluster's value less the weighted mean of its stratum's.</summary>
    public Vector<double> WithinStrata(IEnumerable<double> values, Vector<double> weights)
    {
        Vector<double> own = Vector<double>.Build.DenseOfEnumerable(values);
        return own - StratumTotals(own.PointwiseMultiply(weights)).PointwiseDivide(StratumTotals(weights));
    }

    /// <summary>For each cluster, the sum of its stratum's values.</summary>
    public Vector<double> StratumTotals(Vector<double> values)
    {
        var totals = new List<double>(values.Count);
        foreach (PilotCluster[] stratum in Strata)
        {
            totals.AddRange(Enumerable.Repeat(values.SubVector(totals.Count, stratum.Length).Sum(), stratum.Length));
        }

        return Vector<double>.Build.DenseOfEnumerable(totals);
    }

    public Vector<double> Each(Func<PilotCluster, double> value) =>
        Vector<double>.Build.DenseOfEnumerable(Clusters.Select(value));

    private static PilotCluster Summarize(Cluster cluster, int first, ImmutableArray<double>[] columns)
    {
        Matrix<double> rows = Matrix<double>.Build.Dense(
            cluster.Size, columns.Length, (j, v) => columns[v][first + j] - columns[v][first]);
        Vector<double> shifts = rows.ColumnSums() / cluster.Size;
        rows.MapIndexedInplace((_, v, value) => value - shifts[v], Zeros.Include);
        Vector<double> means =
            shifts.MapIndexed((v, shift) => columns[v][first] - columns[v][0] + shift, Zeros.Include);
        return new PilotCluster(cluster.Size, cluster.Treated, means, rows.TransposeThisAndMultiply(rows));
    }
}
