namespace Crt;

/// <summary>
/// Sets a scenario's effect from a ratio or an odds ratio, by the difference that it makes to the control mean.
/// </summary>
internal static class RelativeEffect
{
    public static Scenario Set(Scenario scenario, double ratio, Estimand estimand, EffectScale scale)
    {
        string words = Names.Of(scale).Replace('-', ' ');
        AnalysisOptions.Require(
            ratio > 0 && double.IsFinite(ratio),
            $"On the {words} scale the effect is the {words} itself, above 0, and 1 for no effect; it is {ratio}.");
        scenario = scenario.Adjustable(estimand);
        scenario.Shift?.RequireKept("a ratio");
        AnalysisOptions.Require(
            scale == EffectScale.Ratio || scenario.ControlRisk.HasValue || !scenario.ControlMean.HasValue,
            $"An odds ratio needs a binary outcome, and this one is a count. Give a rate ratio.");
        AnalysisOptions.Require(
            scenario.Source is not PilotClusters || scenario.ControlMean.HasValue,
            $"A pilot's outcome is resampled as continuous unless it is binary, so it takes no {words}. "
                + $"Give the effect as a difference in means.");
        Measure control = ControlMean(scenario, estimand);
        double mean = control.Value;
        string range = scale == EffectScale.Ratio ? "above 0" : "above 0 and below 1";
        AnalysisOptions.Require(
            mean > 4 * control.Mcse && (scale == EffectScale.Ratio || mean < 1),
            $"The {words} needs a control mean {range}, and '{scenario.Name}' does not give one. "
                + $"Use a binary outcome or a count, or the difference scale.");
        double treated = scale == EffectScale.Ratio ? ratio * mean : ratio * mean / (1 - mean + ratio * mean);
        AnalysisOptions.Require(
            !scenario.ControlRisk.HasValue || treated < 1,
            $"A ratio of {ratio} would take the control risk of {mean:G3} to {treated:G3}, which is no risk. "
                + $"Give one below {1 / mean:G3}.");
        Scenario changed = scenario.WithEffect(treated - mean, estimand, EffectScale.Difference).OrThrow();
        if (changed is { IsDesign: false, Shift: null, Source: ComputedClusters })
        {
            // A parameter of the scenario's own need not be a difference in means.
            Measure found = changed.Source.Truth(estimand, scale);
            AnalysisOptions.Require(
                Math.Abs(found.Value - Math.Log(ratio)) <= 0.001 + 5 * found.Mcse,
                $"The parameter 'effect' of '{scenario.Name}' is not a difference in means, "
                    + $"so no value for it follows from the {words}. Set the parameter itself.");
        }

        return changed;
    }

    /// <summary>The mean without treatment; 0 where the scenario cannot tell it.</summary>
    private static Measure ControlMean(Scenario scenario, Estimand estimand) => scenario switch
    {
        { ControlMean.HasValue: true } => new Measure(scenario.ControlMean.Value, 0),
        { IsDesign: false, Source: ComputedClusters } => EffectShift.ControlMean(scenario.Definition, estimand),
        _ => default,
    };
}
