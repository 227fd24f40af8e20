namespace Crt.Props;

/// <summary>Comparisons that allow only rounding.</summary>
internal static class Exact
{
    public const double Rounding = 1e-7;

    public static AnalysisOptions All { get; } = new() { Estimators = AnalysisOptions.AllEstimators };

    public static Limit Of(this Population population, Estimator estimator) => population.Limits()[(int)estimator];

    /// <summary>Asserts that the asymptotic variances never rise from one estimator to the next.</summary>
    public static void NoWorse(Population population, params Estimator[] estimators)
    {
        var limits = population.Limits();
        Assert.All(estimators.Zip(estimators.Skip(1)), pair =>
            Assert.True(
                limits[(int)pair.Second].Variance <= limits[(int)pair.First].Variance * (1 + Rounding),
                $"{limits[(int)pair.Second]} is worse than {limits[(int)pair.First]}"));
    }

    public static void Equal(Population population, params Estimator[] estimators) =>
        NoWorse(population, [.. estimators, estimators[0]]);

    public static Estimate[] Estimates(this TrialData data, AnalysisOptions options) =>
        [.. Trial.Create(data).Bind(trial => trial.Analyze(options)).OrThrow().Results.Select(result => result.Result.OrThrow())];

    /// <summary>Asserts that the second estimate is the first times a factor, in its standard error too.</summary>
    public static void Scaled(Estimate expected, Estimate actual, double factor = 1)
    {
        var se = Math.Abs(factor) * expected.StandardError;
        Close.Absolute(factor * expected.Value, actual.Value, Rounding * se, $"{actual.Estimator} estimate");
        Close.Relative(se, actual.StandardError, Rounding, $"{actual.Estimator} SE");
        Close.Relative(expected.DegreesOfFreedom, actual.DegreesOfFreedom, Rounding, $"{actual.Estimator} df");
    }
}
