using MathNet.Numerics.Distributions;

namespace Crt.Tests.Support;

/// <summary>A simulated trial of uneven clusters in groups, to which a test adds covariates of either level.</summary>
internal sealed class LayeredTrial
{
    private readonly Normal normal;
    private readonly int[] clusterOf, groupOf;

    /// <param name="seed">The seed.</param>
    /// <param name="groups">Each group's arms, such as "011" for a control and two treated clusters.</param>
    public LayeredTrial(int seed, IEnumerable<string> groups)
    {
        var random = new Random(seed);
        normal = new Normal(random);
        var clusters = groups.SelectMany((arms, group) => arms.Select(arm => (Group: group, Treated: arm == '1'))).ToArray();
        clusterOf =
            [.. Enumerable.Range(0, clusters.Length).SelectMany(cluster => Enumerable.Repeat(cluster, random.Next(1, 8)))];
        groupOf = Array.ConvertAll(clusterOf, cluster => clusters[cluster].Group);
        Data = TrialData.Of(
            clusterOf.Select(cluster => $"c{cluster:D3}"),
            clusterOf.Select(cluster => clusters[cluster].Treated),
            Sum(Draw(groupOf), Draw(clusterOf), Draw(Enumerable.Range(0, clusterOf.Length))).Select(y => 2 * y + 5));
    }

    public TrialData Data { get; private set; }

    /// <summary>Each row's group.</summary>
    public IEnumerable<string> Groups => groupOf.Select(group => $"g{group:D2}");

    /// <summary>The trial's rows outside some clusters.</summary>
    public static Trial Without(Trial trial, Func<Cluster, bool> left)
    {
        var kept = trial.Clusters.SelectMany(cluster => Enumerable.Repeat(!left(cluster), cluster.Size)).ToArray();
        IEnumerable<T> Kept<T>(IEnumerable<T> column) => column.Where((_, row) => kept[row]);
        var rows = trial.Clusters.SelectMany(cluster => Enumerable.Repeat(cluster, cluster.Size)).ToArray();
        var data = TrialData.Of(Kept(rows).Select(row => row.Id), Kept(rows).Select(row => row.Treated), Kept(trial.Outcome));
        return Trial.Create(trial.Covariates.Aggregate(data, (each, x) => each.WithCovariate(x.Name, Kept(x.Values)))).OrThrow();
    }

    /// <summary>Adds a prognostic covariate for each letter: c for a cluster-level one, i for an individual-level one.</summary>
    public LayeredTrial With(string levels)
    {
        foreach (var level in levels)
        {
            var x = level == 'c' ? Draw(clusterOf) : Sum(Draw(clusterOf), Draw(Enumerable.Range(0, clusterOf.Length)));
            Data = Data.WithCovariate($"{level}{Data.Covariates.Length}", x) with { Outcome = [.. Sum([.. Data.Outcome], x)] };
        }

        return this;
    }

    private static double[] Sum(params double[][] terms) => [.. terms[0].Select((_, row) => terms.Sum(term => term[row]))];

    /// <summary>One normal value for each unit, repeated on its rows.</summary>
    private double[] Draw(IEnumerable<int> unitOfRow)
    {
        var values = normal.Samples().Take(unitOfRow.Max() + 1).ToArray();
        return [.. unitOfRow.Select(unit => values[unit])];
    }
}
