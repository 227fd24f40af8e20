using MathNet.Numerics.Distributions;

namespace Crt;

/// <summary>
/// How many clusters a design's power may really take. The variance of a pilot's cluster means is a chi-square on the
/// pilot's degrees of freedom, fewer if the residuals have heavy tails; and the clusters that a t test needs, less 2,
/// grow in proportion to that variance.
/// </summary>
internal static class PilotUncertainty
{
    private const double Level = 0.95;

    public static Interval Clusters(Scenario scenario, PilotClusters pilot, Estimator estimator)
    {
        PilotFit fit = pilot.Fit(adjusted: estimator.IsAdjusted);
        double df = fit.EffectiveDf, size = pilot.Sample.MeanSize;
        double Needed(double quantile)
        {
            // What the clusters' means leave open is tau², which counts for more in larger clusters.
            double own = fit.VarianceOfMean(size) * df / ChiSquared.InvCDF(df, quantile);
            double tau2 = Math.Max(0, own - fit.Sigma2 / size), planned = tau2 + fit.Sigma2 / pilot.ObservedSize;
            return 2 + (scenario.Clusters - 2) * planned / fit.VarianceOfMean(pilot.ObservedSize);
        }

        int step = SearchAxis.ClusterStep(scenario);
        double low = step * Math.Floor(Needed((1 + Level) / 2) / step);
        double high = step * Math.Ceiling(Needed((1 - Level) / 2) / step);
        return new Interval(Math.Min(scenario.Clusters, Math.Max(low, 4)), Math.Max(scenario.Clusters, high));
    }
}
