using MathNet.Numerics.Statistics;

namespace Crt;

public sealed partial record Trial
{
    /// <summary>
    /// Each of the <see cref="Covariates"/> in the two arms, among the individuals analyzed. The difference is divided by
    /// the root of the mean of the arms' variances, and is not finite if neither arm varies.
    /// </summary>
    public ImmutableArray<ColumnBalance> Balance()
    {
        bool[] arms = [.. Clusters.SelectMany(cluster => Enumerable.Repeat(cluster.Treated, cluster.Size))];
        return
        [
            .. Covariates.Select(covariate =>
            {
                double[] control = [.. covariate.Values.Where((_, row) => !arms[row])];
                double[] treated = [.. covariate.Values.Where((_, row) => arms[row])];
                double pooled = Math.Sqrt((control.Variance() + treated.Variance()) / 2);
                return new ColumnBalance(covariate.Name, control.Mean(), treated.Mean(), (treated.Mean() - control.Mean()) / pooled);
            }),
        ];
    }
}
