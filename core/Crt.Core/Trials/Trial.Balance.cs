using System.Text.Json.Serialization;

namespace Crt;

/// <summary>How alike the arms' individuals are in one covariate.</summary>
/// <param name="Name">The covariate's name.</param>
/// <param name="ControlMean">Its mean under control.</param>
/// <param name="TreatedMean">Its mean under treatment.</param>
/// <param name="StandardizedDifference">
/// Treated less control, over the root of the mean of the arms' variances. It is not finite if neither arm varies.
/// </param>
[JsonNumberHandling(JsonNumberHandling.AllowNamedFloatingPointLiterals)]
public sealed record CovariateBalance(
    string Name, double ControlMean, double TreatedMean, double StandardizedDifference);

public sealed partial record Trial
{
    /// <summary>Each of the <see cref="Covariates"/> in the two arms, among the individuals analyzed.</summary>
    public ImmutableArray<CovariateBalance> Balance() =>
    [
        .. Covariates.Select(covariate =>
        {
            (_, double control, double controlVariance) = MomentsOf(covariate.Values, false);
            (_, double treated, double treatedVariance) = MomentsOf(covariate.Values, true);
            double pooled = Math.Sqrt((controlVariance + treatedVariance) / 2);
            return new CovariateBalance(covariate.Name, control, treated, (treated - control) / pooled);
        }),
    ];

    /// <summary>
    /// Of a column in one arm, or in both. A row counts once for each of its trials, and the sum is about the first
    /// value, so that a constant has no variance.
    /// </summary>
    internal (double Count, double Mean, double Variance) MomentsOf(ImmutableArray<double> column, bool? arm)
    {
        (double Value, double Count)[] rows =
        [
            .. Clusters.SelectMany(cluster => Enumerable.Repeat(cluster.Treated, cluster.Size))
                .Index()
                .Where(row => arm != !row.Item)
                .Select(row => (column[row.Index], Trials.IsEmpty ? 1 : Trials[row.Index])),
        ];
        double count = rows.Sum(row => row.Count);
        double mean = rows[0].Value + rows.Sum(row => row.Count * (row.Value - rows[0].Value)) / count;
        return (count, mean, rows.Sum(row => row.Count * (row.Value - mean) * (row.Value - mean)) / (count - 1));
    }
}
