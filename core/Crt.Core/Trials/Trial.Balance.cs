using System.Text.Json.Serialization;
using MathNet.Numerics.Statistics;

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
                double[] control = [.. covariate.Values.Where((_, row) => !arms[row])];
                double[] treated = [.. covariate.Values.Where((_, row) => arms[row])];
                double pooled = Math.Sqrt((control.Variance() + treated.Variance()) / 2);
                return new CovariateBalance(covariate.Name, control.Mean(), treated.Mean(), (treated.Mean() - control.Mean()) / pooled);
            }),
        ];
    }
}
