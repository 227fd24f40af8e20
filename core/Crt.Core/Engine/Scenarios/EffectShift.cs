using System.Text.RegularExpressions;

namespace Crt;

/// <summary>What values a scenario's outcome takes, which decides how its effect is moved.</summary>
internal enum OutcomeForm
{
    /// <summary>A constant is added.</summary>
    Continuous,

    /// <summary>Just enough of the treated are switched.</summary>
    Binary,

    /// <summary>One call of poisson(), whose mean is scaled.</summary>
    Poisson,

    /// <summary>Any other whole number. A constant is added, after which it is no count.</summary>
    Whole,
}

/// <summary>
/// Gives the parameter <c>effect</c> to a scenario that has none, by moving the treated outcomes from the scenario's
/// own effect to that one.
/// </summary>
/// <param name="Written">The scenario as it was.</param>
/// <param name="Estimand">The average that the parameter stands for.</param>
/// <param name="Own">The effect that it had.</param>
/// <param name="Form">The outcome's form.</param>
/// <param name="Control">The mean without treatment, for a binary or a Poisson outcome.</param>
/// <param name="SizeMatters">Whether the estimands may differ.</param>
internal sealed partial record EffectShift(
    ScenarioDefinition Written, Estimand Estimand, double Own, OutcomeForm Form, Maybe<double> Control, bool SizeMatters)
{
    private const string Effect = Scenario.EffectParameter;

    public Maybe<double> ControlRisk => Form == OutcomeForm.Binary ? Control : default;

    public static EffectShift Measure(ScenarioDefinition written, Estimand estimand)
    {
        AnalysisOptions.Require(
            written.Outcome != "N",
            $"The outcome of '{written.Name}' is the cluster's size, which no effect can be added to.");
        var source = new ComputedClusters(new ScenarioModel(written));
        OutcomeForm form = FormOf(written, source.Model.Columns[^1]);
        bool needsControl = form is OutcomeForm.Binary or OutcomeForm.Poisson;
        return new EffectShift(
            written,
            estimand,
            source.Truth(estimand, EffectScale.Difference).Value,
            form,
            needsControl ? ControlMean(written, estimand).Value : default(Maybe<double>),
            source.Model.SizeMayBeInformative);
    }

    /// <summary>The mean outcome without treatment, which is the effect of treatment on (A - 1) y.</summary>
    public static Measure ControlMean(ScenarioDefinition definition, Estimand estimand) =>
        EffectOn($"(A - 1) * {definition.Outcome}", definition, estimand);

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
        double control = Control.Or(0), treated = control + Own;
        AnalysisOptions.Require(
            Form != OutcomeForm.Binary || control + effect is > 0 and < 1,
            $"The outcome of '{Written.Name}' is binary, with a risk of {control:G3} without treatment. "
                + $"An effect of {effect:G6} would make that {control + effect:G3}, which is no risk. "
                + $"Give an effect between {-control:G3} and {1 - control:G3}.");
        AnalysisOptions.Require(
            Form != OutcomeForm.Poisson || (control + effect > 0 && treated > 0),
            $"The outcome of '{Written.Name}' is a count, with a mean of {control:G3} without treatment. "
                + $"With treatment it must be above 0, as written and under the effect of {effect:G6}. "
                + $"Give an effect above {-control:G3}.");
        string change = Invariant($"({Effect} - ({Own}))");
        string Moved(string outcome) => Form switch
        {
            OutcomeForm.Continuous or OutcomeForm.Whole => $"({outcome}) + {change} * A",
            OutcomeForm.Poisson =>
                Invariant($"poisson(({PoissonCall().Match(outcome).Groups["mean"]}) * (1 + A * {change} / {treated}))"),
            OutcomeForm.Binary => effect > Own
                ? Invariant($"max({outcome}, A * bernoulli({change} / {1 - treated}))")
                : Invariant($"min({outcome}, 1 - A * bernoulli(-{change} / {treated}))"),
        };
        string moved = Form == OutcomeForm.Poisson ? Defining(Written, Written.Outcome).Name : Written.Outcome;
        Variable Shifted(Variable variable) =>
            variable.Name == moved ? variable with { Expression = Moved(variable.Expression) } : variable;
        return Written.WithParameter(Effect, effect) with
        {
            ClusterVariables = [.. Written.ClusterVariables.Select(Shifted)],
            IndividualVariables = [.. Written.IndividualVariables.Select(Shifted)],

            // A stated effect is the cluster average.
            Effect = SizeMatters && Estimand == Estimand.IndividualAverage ? "" : Effect,
        };
    }

    /// <summary>Refuses a purpose for which a count must stay a count, if adding a constant has spoiled it.</summary>
    public void RequireKept(string purpose) => AnalysisOptions.Require(
        Form != OutcomeForm.Whole,
        $"The outcome of '{Written.Name}' is a whole number, but not one call of poisson(). Its effect can be moved "
            + $"only by adding a constant, which does not suit {purpose}. Give the scenario a parameter for the effect, "
            + $"and set that.");

    private static OutcomeForm FormOf(ScenarioDefinition written, Node outcome)
    {
        string y = written.Outcome;

        // For a whole number, y (y - 1) is 0 or above. The effect on this is the sum of its means under both arms.
        bool IsOnlyZeroOrOne() => outcome.Range is { Low: >= 0, High: <= 1 }
            || EffectOn($"(2 * A - 1) * {y} * ({y} - 1)", written, Estimand.IndividualAverage).Value == 0;
        return PoissonCall().IsMatch(Defining(written, y).Expression) ? OutcomeForm.Poisson
            : !outcome.IsWhole ? OutcomeForm.Continuous
            : IsOnlyZeroOrOne() ? OutcomeForm.Binary
            : OutcomeForm.Whole;
    }

    /// <summary>A variable; or if it only names an earlier one, that.</summary>
    private static Variable Defining(ScenarioDefinition written, string name)
    {
        Variable[] all = [.. written.ClusterVariables, .. written.IndividualVariables];
        Variable found = all.First(each => each.Name == name);
        while (Array.Find(all, each => each.Name == found.Expression.Trim(' ', '(', ')')) is { } earlier)
        {
            found = earlier;
        }

        return found;
    }

    private static Measure EffectOn(string expression, ScenarioDefinition definition, Estimand estimand)
    {
        string name = $"_measured_{definition.Outcome}";
        ScenarioDefinition measured = definition.WithIndividualVariable(name, expression);
        Scenario scenario = Scenario.Compile(measured with { Outcome = name, Effect = "", Covariates = [] });
        return scenario.Source.Truth(estimand, EffectScale.Difference);
    }

    [GeneratedRegex(@"^[\s(]*poisson\s*\((?<mean>(?>(?:[^()]|(?<open>\()|(?<-open>\)))*))\)[\s)]*$")]
    private static partial Regex PoissonCall();
}
