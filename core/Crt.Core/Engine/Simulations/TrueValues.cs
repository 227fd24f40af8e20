namespace Crt;

/// <summary>What each of a simulation's estimators is scored against, on the scale of inference.</summary>
internal static class TrueValues
{
    /// <summary>The Monte Carlo standard errors from the hypothesis at which true values have a ratio worth using.</summary>
    private const double ClearOfZero = 10;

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
            !analysis.IsOnLinkScale ? shared.Value
            : ArmDoesNothing(scenario) ? default
            : LimitingCoefficient.Of(scenario, analysis, estimator, options.Stratified);
        return [.. analysis.Estimators.Select(Own), .. options.CustomEstimators.Select(_ => shared.Value)];
    }

    /// <summary>
    /// How many times as far from the hypothesis an estimator's true value is as the first's, where they are different
    /// quantities; and otherwise 1. An odds ratio grows with all that it is conditional on, and its standard error with it.
    /// A rate ratio does not. It is absent unless both true values are clearly on one side of the hypothesis.
    /// </summary>
    public static Maybe<double> Stretch(
        Scenario scenario, AnalysisOptions analysis, IReadOnlyList<Measure> truths, int place)
    {
        (bool OnCluster, bool OnCovariates) Conditioning(int e) => e < analysis.Estimators.Length
            ? (analysis.Estimators[e].IsMixed, analysis.Estimators[e].IsAdjusted && !scenario.Definition.Covariates.IsEmpty)
            : default;
        double Distance(int e) => truths[e].Value - analysis.NullEffect;
        bool IsClear(int e) => Math.Sign(Distance(0)) * Distance(e) > ClearOfZero * truths[e].Mcse;
        bool ofOdds = analysis is { Family: Family.Binomial, IsOnLinkScale: true };
        return !ofOdds || Conditioning(0) == Conditioning(place) ? 1
            : IsClear(0) && IsClear(place) ? Distance(place) / Distance(0)
            : default(Maybe<double>);
    }

    /// <summary>Whether the arm changes nothing that is analyzed, so that every ratio is exactly 1.</summary>
    private static bool ArmDoesNothing(Scenario scenario) => scenario.Source is ComputedClusters { Model: var model }
        ? !model.Size.MovesWithArm && !model.Columns.Any(column => column.MovesWithArm)
        : scenario.ValueOf(Scenario.EffectParameter) == 0;
}
