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
public sealed record CovariateBalance(string Name, double ControlMean, double TreatedMean, double StandardizedDifference);

public sealed partial record Trial
{
    /// <summary>Each of the <see cref="Covariates"/> in the two arms, among the individuals analyzed.</summary>
    public ImmutableArray<CovariateBalance> Balance()
    {
        bool[] arms = [.. Clusters.SelectMany(cluster => Enumerable.Repeat(cluster.Treated, cluster.Size))];
        return
        [
            .. Covariates.Select(covariate =>
            {
                (double control, double controlVariance) = MomentsOf(covariate, row => !arms[row]);
                (double treated, double treatedVariance) = MomentsOf(covariate, row => arms[row]);
                double pooled = Math.Sqrt((controlVariance + treatedVariance) / 2);
                return new CovariateBalance(covariate.Name, control, treated, (treated - control) / pooled);
            }),
        ];
    }

    /// <summary>A row counts once for each of its trials. The sum is about the first value, so a constant has no variance.</summary>
    private (double Mean, double Variance) MomentsOf(NumericCovariate covariate, Func<int, bool> included)
    {
        (double Value, double Count)[] rows =
        [
            .. Enumerable.Range(0, Outcome.Length).Where(included).Select(row => (covariate.Values[row], Trials.IsEmpty ? 1 : Trials[row])),
        ];
        double count = rows.Sum(row => row.Count);
        double mean = rows[0].Value + rows.Sum(row => row.Count * (row.Value - rows[0].Value)) / count;
        return (mean, rows.Sum(row => row.Count * (row.Value - mean) * (row.Value - mean)) / (count - 1));
    }
}
