using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Crt;

/// <summary>
/// The design-effect formula: a cluster's mean has variance sigma² / n + (1 + cv²) tau², which is the total variance
/// times (1 + ((1 + cv²) n - 1) ICC) / n, and the test is a z test. An adjusted estimator gets the adjusted components.
/// </summary>
internal static class TextbookPower
{
    /// <summary>
    /// A design's numbers are used as given. Any other scenario's are measured on its pilot or on one large draw.
    /// </summary>
    public static Func<Estimator, Maybe<double>> For(Scenario scenario, Simulation simulation)
    {
        // The formula is for a difference.
        // It stands beside a test of no effect on the link's scale where that is known.
        AnalysisOptions analysis = simulation.Options.Analysis;
        bool byDifference =
            !analysis.IsRatio || (analysis.IsOnLinkScale && scenario.IsDesign && analysis.NullEffect == 0);
        double effect = analysis.IsRatio ? scenario.ValueOf(Scenario.EffectParameter).Or(0) : simulation.Effect.Value;
        Func<Estimator, Maybe<double>> variance = byDifference ? VarianceOf(scenario, simulation) : _ => default;
        double critical = ReferenceDistribution.NormalCritical(analysis.Level);
        return estimator => variance(estimator).Map(perCluster =>
        {
            double shift = (effect - analysis.NullEffect) / Math.Sqrt(perCluster / scenario.Clusters);
            double above = Normal.CDF(0, 1, shift - critical), below = Normal.CDF(0, 1, -shift - critical);
            return analysis.Side > 0 ? above : analysis.Side < 0 ? below : above + below;
        });
    }

    /// <summary>Each estimator's variance times the number of clusters, where the formula applies.</summary>
    private static Func<Estimator, Maybe<double>> VarianceOf(Scenario scenario, Simulation simulation)
    {
        if (scenario.PiVaries || scenario.Source is GeneratedClusters)
        {
            return _ => default;
        }

        if (scenario.IsDesign)
        {
            return estimator => OfDesign(TrialDesign.Of(scenario.Definition), estimator.IsAdjusted);
        }

        if (scenario.Source is PilotClusters pilot)
        {
            return estimator => OfPilot(pilot, simulation.Effect.Value, estimator.IsAdjusted);
        }

        return Measured(scenario);
    }

    private static double OfMean(double sigma2, double tau2, double size, double cv) =>
        sigma2 / size + (1 + cv * cv) * tau2;

    private static double OfDesign(TrialDesign design, bool adjusted) =>
        (design.VarianceIn(1) / design.Pi + design.VarianceIn(0) / (1 - design.Pi))
        * OfMean(
            (1 - design.Icc) * (adjusted ? 1 - design.R2Individual : 1),
            design.Icc * (adjusted ? 1 - design.R2Cluster : 1),
            design.ClusterSize * (1 - design.Dropout),
            design.SizeCv);

    private static double OfPilot(PilotClusters pilot, double effect, bool adjusted)
    {
        double Relative(int arm) => pilot.Risks is { } risks ? risks.RelativeVariance(arm * effect) : 1;
        PilotFit fit = pilot.Fit(adjusted);
        double cv = pilot.Sample.Each(cluster => cluster.Size).StandardDeviation() / pilot.Sample.MeanSize;
        return (Relative(1) / pilot.AssumedPi + Relative(0) / (1 - pilot.AssumedPi))
            * fit.Dispersion
            * OfMean(fit.Sigma2, fit.Tau2, pilot.ObservedSize, cv);
    }

    private static Func<Estimator, Maybe<double>> Measured(Scenario scenario)
    {
        double pi = scenario.Pi;
        Result<Trial> sample = scenario
            .WithClusters((int)Math.Clamp(2e5 / scenario.Source.TypicalRows, 50, 5000))
            .Bind(large => large.Generate(0, 1))
            .Bind(drawn => Trial.Create(drawn.Data));
        var mixedModels = new AnalysisOptions
        {
            Recommend = false,
            Estimators = [Estimator.MixedUnadjusted, Estimator.MixedAncova1, Estimator.MixedAncova2],
        };
        Result<Analysis> fits = sample.Bind(trial => trial.Analyze(mixedModels));
        static Estimator Mixed(Estimator estimator) =>
            estimator.HasProducts ? Estimator.MixedAncova2
            : estimator.IsAdjusted ? Estimator.MixedAncova1
            : Estimator.MixedUnadjusted;
        double Variance(Trial trial, VarianceComponents components)
        {
            double[] sizes = [.. trial.Clusters.Select(cluster => (double)cluster.Size)];
            return OfMean(components.Sigma2, components.Tau2, sizes.Mean(), sizes.StandardDeviation() / sizes.Mean())
                / (pi * (1 - pi));
        }

        return estimator => fits
            .Bind(analysis => analysis.For(Mixed(estimator)).Map(fit => Variance(analysis.Trial, fit.Components.Value)))
            .Match(variance => variance, _ => default(Maybe<double>));
    }
}
