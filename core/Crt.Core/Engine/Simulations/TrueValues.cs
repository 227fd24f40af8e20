namespace Crt;

/// <summary>What each of a simulation's estimators is scored against, on the scale of inference.</summary>
internal static class TrueValues
{
    /// <summary>
    /// The scenario's effect whatever the estimator: under a logit or log link, the marginal one over individuals.
    /// </summary>
    public static Measure Shared(Scenario scenario, AnalysisOptions analysis) =>
        scenario.Source.Truth(
            analysis.IsOnLinkScale ? Estimand.IndividualAverage : analysis.Estimand, analysis.ScaleOfEffect);

    /// <summary>For the built-in estimators and then the custom ones, which have the shared value.</summary>
    public static Measure[] Of(Scenario scenario, SimulationOptions options)
    {
        AnalysisOptions analysis = options.Analysis;
        var shared = new Lazy<Measure>(() => Shared(scenario, analysis));
        Measure Own(Estimator estimator) =>
            analysis.IsOnLinkScale
                ? LimitingCoefficient.Of(scenario, analysis.Family, estimator, options.Stratified)
                : shared.Value;
        return [.. analysis.Estimators.Select(Own), .. options.CustomEstimators.Select(_ => shared.Value)];
    }
}
