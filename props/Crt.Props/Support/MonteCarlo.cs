using MathNet.Numerics.Statistics;

namespace Crt.Props;

/// <summary>
/// Comparisons within Monte Carlo error. Each allows 5 standard errors, which chance passes 6 times in ten million; a
/// run makes under 3,000 of them, so a new seed raises a false alarm in under 1 run of 500. The theorems are limits, so
/// simulations use <see cref="Clusters"/> clusters and also allow <see cref="Finite"/> for what is left of order 1 / m.
/// </summary>
internal static class MonteCarlo
{
    public const double Errors = 5, Finite = 0.02;
    public const int Clusters = 400, Replicates = 3000;

    public static SimulationOptions Options(params Estimator[] estimators) =>
        new() { Replicates = Replicates, Seed = Law.Seed, Analysis = AnalysisOptions.Default.WithEstimators(estimators) };

    public static void Near(double expected, Measure actual, double allowance, string what) =>
        Close.Absolute(expected, actual.Value, Errors * actual.Mcse + allowance, what);

    public static void Above(double bound, Measure actual, string what) =>
        Assert.True(actual.Value - Errors * actual.Mcse > bound, $"{what}: {actual} is not clearly above {bound}");

    /// <summary>
    /// Each estimator's limits from a large draw. Their spread is estimated from 128 trials, enough to take it as
    /// known.
    /// </summary>
    public static Dictionary<Estimator, RankedEstimator> Compare(this Scenario scenario, params Estimator[] estimators) =>
        scenario.Compare(new ComparisonOptions { Estimators = [.. estimators], Clusters = 1 << 19, Seed = Law.Seed })
            .OrThrow()
            .Ranking.ToDictionary(ranked => ranked.Limit.Estimator);

    public static Measure Variance(this RankedEstimator ranked) => new(ranked.Limit.Variance, ranked.VarianceMcse);

    /// <summary>
    /// A difference, with the error of independent draws, which is at least that of draws that share their random
    /// numbers.
    /// </summary>
    public static Measure Minus(this Measure a, Measure b) => new(a.Value - b.Value, double.Hypot(a.Mcse, b.Mcse));

    /// <summary>
    /// The estimator centers on the truth, is normal, and has the spread and the coverage that its robust variance
    /// says.
    /// </summary>
    public static void IsValid(Scenario scenario, params Estimator[] estimators)
    {
        var run = new SimulationRun(scenario, Options(estimators));
        var tally = run.NewTally();
        var estimates = run.Replicates(tally, _ => { }, default)
            .ToLookup(replicate => replicate.Estimator, replicate => replicate.Result.OrThrow().Estimate);
        foreach (var result in run.Summarize(tally).Results)
        {
            var (name, se) = (result.Estimator, result.EmpiricalSe.Value);
            Near(0, result.Bias.Value, 2 * Finite * se.Value, $"{name} bias");
            var skewness = new Measure(estimates[name].Skewness(), Math.Sqrt(6.0 / Replicates));
            var kurtosis = new Measure(estimates[name].Kurtosis(), Math.Sqrt(24.0 / Replicates));
            var coverage = result.RobustCoverage.Value with { Mcse = Math.Sqrt(0.95 * 0.05 / Replicates) };
            Near(0, skewness, 5 * Finite, $"{name} skewness");
            Near(0, kurtosis, 10 * Finite, $"{name} excess kurtosis");
            Near(result.MeanRobustSe.Value.Value, se, Finite * se.Value, $"{name} SE");
            Near(0.95, coverage, Finite / 4, $"{name} coverage");
        }
    }
}
