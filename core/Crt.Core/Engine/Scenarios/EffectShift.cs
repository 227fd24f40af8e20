using Crt.Kernels;

namespace Crt;

/// <summary>
/// Gives the parameter <c>effect</c> to a scenario that has none, by moving the treated outcomes from the scenario's
/// own effect to that one. A binary outcome stays binary: just enough of the treated are switched.
/// </summary>
/// <param name="Written">The scenario as it was.</param>
/// <param name="Estimand">The average that the parameter stands for.</param>
/// <param name="Own">The effect that it had.</param>
/// <param name="ControlRisk">Present for a binary outcome.</param>
/// <param name="SizeMatters">Whether the estimands may differ.</param>
internal sealed record EffectShift(
    ScenarioDefinition Written, Estimand Estimand, double Own, Maybe<double> ControlRisk, bool SizeMatters)
{
    private const string Effect = Scenario.EffectParameter;

    public static EffectShift Measure(ScenarioDefinition written, Estimand estimand)
    {
        AnalysisOptions.Require(
            written.Outcome != "N",
            $"The outcome of '{written.Name}' is the cluster's size, which no effect can be added to.");
        var source = new ComputedClusters(new ScenarioModel(written));
        bool binary = source.Model.Columns[^1].Operation
            is Operation.Less or Operation.LessOrEqual or Operation.Equal or Operation.NotEqual;
        return new EffectShift(
            written,
            estimand,
            source.Truth(estimand, EffectScale.Difference).Value,
            binary ? ControlMean(written, estimand).Value : default(Maybe<double>),
            source.Model.SizeMayBeInformative);
    }

    /// <summary>The mean outcome without treatment, which is the effect of treatment on (A - 1) y.</summary>
    public static Measure ControlMean(ScenarioDefinition definition, Estimand estimand)
    {
        string name = $"_untreated_{definition.Outcome}";
        ScenarioDefinition untreated = definition.WithIndividualVariable(name, $"(A - 1) * {definition.Outcome}");
        Scenario scenario = Scenario.Compile(untreated with { Outcome = name, Effect = "", Covariates = [] });
        return scenario.Source.Truth(estimand, EffectScale.Difference);
    }

    /// <summary>
    /// The shift for a changed definition, measured again if the change can have moved the scenario's own effect.
    /// </summary>
    public EffectShift Following(ScenarioDefinition changed)
    {
        ScenarioDefinition written = changed with
        {
            Parameters = changed.Parameters.RemoveAll(parameter => parameter.Name == Effect),
            ClusterVariables = Written.ClusterVariables,
            IndividualVariables = Written.IndividualVariables,
            Effect = Written.Effect,
        };
        bool same = written.Size == Written.Size && written.Parameters.SequenceEqual(Written.Parameters);
        return same ? this with { Written = written } : Measure(written, Estimand);
    }

    public ScenarioDefinition To(double effect)
    {
        double control = ControlRisk.Or(0), treated = control + Own;
        AnalysisOptions.Require(
            !ControlRisk.HasValue || control + effect is > 0 and < 1,
            $"The outcome of '{Written.Name}' is binary, with a risk of {control:G3} without treatment. "
                + $"An effect of {effect:G6} would make that {control + effect:G3}, which is no risk. "
                + $"Give an effect between {-control:G3} and {1 - control:G3}.");
        string change = Invariant($"({Effect} - ({Own}))");
        string Moved(string outcome) =>
            !ControlRisk.HasValue ? $"({outcome}) + {change} * A"
            : effect > Own ? Invariant($"max({outcome}, A * bernoulli({change} / {1 - treated}))")
            : Invariant($"min({outcome}, 1 - A * bernoulli(-{change} / {treated}))");
        Variable Shifted(Variable variable) =>
            variable.Name == Written.Outcome ? variable with { Expression = Moved(variable.Expression) } : variable;
        return Written.WithParameter(Effect, effect) with
        {
            ClusterVariables = [.. Written.ClusterVariables.Select(Shifted)],
            IndividualVariables = [.. Written.IndividualVariables.Select(Shifted)],

            // A stated effect is the cluster average.
            Effect = SizeMatters && Estimand == Estimand.IndividualAverage ? "" : Effect,
        };
    }
}
