#nullable disable warnings // A row may name a later one, which is set by the time that its help or rules are read.
using static Crt.Commands;

namespace Crt;

// The options that say how a trial, real or simulated, is analyzed.
internal static partial class Flags
{
    public static readonly OptionRow
        Estimator = Row("--estimator NAME,...|all", Takes.TextList, Model, Analyze, () => Estimators("mixed-ancova1"))
            .In(Simulate, () => Estimators("the scenario's"))
            .In(Power, () => Estimators("those that suit the design"))
            .In(Compare, () => Estimators("all")),
        Family = Row("--family NAME", Takes.Choice, Model, Fitting, () =>
            "gaussian (default); binomial for logistic models, which give an odds ratio; or poisson, for a rate ratio.")
            .Rules(OutcomeSuitsFamily)
            .When(options => options.Family != Crt.Family.Gaussian, asked => asked
                .Excludes(estimator => !estimator.IsOnIndividuals, names =>
                    $"{FamilyOf(asked)} has no {names}, which is least squares on clusters. "
                        + $"Choose a mixed-, individual- or gee- {Estimator}.")
                .Needs(
                    !asked.Options.Variance.NeedsReml,
                    $"{VarianceOf(asked)} is for linear mixed models, not for {FamilyOf(asked)}. Leave out {Variance}.")
                .Excludes(Reml, $"{Reml} is for linear mixed models, not for {FamilyOf(asked)}. Leave it out.")),
        Quadrature = Row("--quadrature Q", Takes.Number, Model, Fitting, () =>
            "Adaptive Gauss-Hermite points for a logistic or Poisson mixed model. "
                + "Default: 1, which is Laplace's method.")
            .When(options => options.Quadrature != 1, asked => asked
                .Needs(
                    asked.Options.Quadrature is >= 1 and <= KernelSettings.MostQuadraturePoints,
                    $"{Quadrature} must be from 1 to {KernelSettings.MostQuadraturePoints} points; "
                        + $"it is {asked.Options.Quadrature}.")
                .Needs(
                    asked.Has(Family) && asked.Options.Estimators.Any(estimator => estimator.IsMixed),
                    $"{Quadrature} is for mixed models under {Family.With("binomial")} or poisson. "
                        + $"Choose such an {Estimator} and {Family}, or leave it out.")),
        Reml = Row("--reml", Takes.Nothing, Model, Fitting, () =>
            "Fit mixed models by REML, as lmer does by default, not ML.")
            .When(options => options.Reml),
        MissingOutcomes = Row("--missing-outcomes drop|weight", Takes.Choice, Gaps, Fitting, () =>
            "Leave out rows without an outcome (default), or allow for them by doubly robust standardization.")
            .When(options => options.MissingOutcomes == Crt.MissingOutcomes.Weight, asked => asked
                .Needs(UsesJackknife(asked), $"{Weighting} {NotJackknife(asked)}")
                .Excludes(Permutations, $"{Weighting} has no permutation test. Leave out {Permutations}.")
                .Excludes(estimator => !estimator.IsOnIndividuals, names =>
                    $"{Weighting} needs a prediction for each individual, which {names} cannot give. "
                        + $"Choose another {Estimator}.")),
        Estimand = Row("--estimand cluster|individual", Takes.Choice, Model, Fitting, () =>
            "Standardize to the cluster-average or the individual-average effect, with the jackknife.")
            .Rules(asked => asked.Needs(
                asked.Given.Choice(Variance, Crt.Variance.Jackknife) == Crt.Variance.Jackknife,
                $"{Estimand} uses the jackknife, not {asked.Given.Text(Variance)}. Leave out {Variance}."))
            .When(options => options.Estimand != Crt.Estimand.Coefficient, asked => asked
                .Needs(UsesJackknife(asked), $"A standardized estimand {NotJackknife(asked)}")
                .Excludes(Permutations,
                    "The permutation test is of the model's coefficient. "
                        + "Leave out either the permutations or the estimand.")),
        Scale = Row("--scale NAME", Takes.Choice, Model, Fitting, () =>
            $"With {Estimand}: difference (default), ratio or odds-ratio.")
            .Rules(asked => asked.Needs(
                asked.Has(Estimand) || asked.Given.Choice<EffectScale>(Scale) == EffectScale.Difference
                    || asked.Given.Choice<MissingOutcomes>(MissingOutcomes) == Crt.MissingOutcomes.Weight,
                $"{NeedsEstimand(asked.Given.Text(Scale))}"))
            .When(options => options.Scale != EffectScale.Difference, asked => asked
                .Needs(
                    asked.Options is not { Family: Crt.Family.Poisson, Scale: EffectScale.OddsRatio },
                    $"{Scale.With("odds-ratio")} needs risks, and {FamilyOf(asked)} gives rates. "
                        + $"Use {Scale.With("ratio")}.")
                .Needs(Estimand, NeedsEstimand(Names.Of(asked.Options.Scale)))),
        Variance = Row("--variance NAME", Takes.Choice, Tests, Fitting, () =>
            $"robust (default), cr2 (recommended), {Variances(variance => variance != Crt.Variance.Cr2)}.")
            .When(options => options.Variance != Crt.Variance.Robust, asked => asked
                .Excludes(estimator => asked.Options.Variance.NeedsReml && !estimator.IsMixed, names =>
                    $"{VarianceOf(asked)} is for mixed models, not for {names}. Choose a mixed- {Estimator}, or cr2.")
                .Needs(
                    !asked.Options.Variance.NeedsReml || !asked.Has(Interval),
                    $"{VarianceOf(asked)} gives a t interval. Leave out {Interval}."), IsOffered),
        SkipMeanIntervals = Row("--skip-mean-intervals", Takes.Nothing, Tests, Analyze, () =>
            $"With {Family}: give the standardized risks or rates without intervals, which take a refit for each cluster.")
            .Rules(asked => asked.Needs(
                asked.Given.Choice<Family>(Family) != Crt.Family.Gaussian && !asked.Has(Estimand)
                    && asked.Given.Choice<MissingOutcomes>(MissingOutcomes) == Crt.MissingOutcomes.Drop,
                $"{SkipMeanIntervals} is for the means beside an odds or rate ratio. "
                    + $"Leave it out, or use {Family.With("binomial")} or poisson without {Estimand} or {MissingOutcomes}.")),
        Level = Row("--level P", Takes.Number, Tests, Fitting, () => "The confidence level. Default: 0.95.")
            .When(options => options.Level != AnalysisOptions.Default.Level, asked => asked.Needs(
                asked.Options.Level is > 0 and < 1,
                $"The level must be between 0 and 1, such as 0.95; it is {asked.Options.Level}.")),
        Df = Row("--df N", Takes.Number, Tests, Fitting, () =>
            "These degrees of freedom, where an analysis plan fixes them.")
            .When(options => options.DegreesOfFreedom.HasValue, asked => asked
                .Needs(
                    asked.Options.DegreesOfFreedom.Value is >= 1 and <= 1e9,
                    $"The degrees of freedom ({Df}) must be from 1 to 1e9; "
                        + $"they are {asked.Options.DegreesOfFreedom.Value}.")
                .Excludes(Interval,
                    $"The normal interval has no degrees of freedom. Leave out either {Df} or {Interval}.")),
        Interval = Row("--interval t|normal", Takes.Choice, Tests, Fitting, () =>
            "The distribution behind intervals and tests. Default: t.")
            .When(options => options.Interval != IntervalKind.T),
        Centering = Row("--centering estimated|fixed", Takes.Choice, Tests, Fitting, () =>
            "Whether ANCOVA2's variance allows for estimating the covariate means. Default: estimated."),
        Margin = Row("--margin D", Takes.Number, Tests, Fitting, () =>
            $"With {Alternative}: the effect to test against, with its sign, or as a ratio where the effect is one. "
                + $"Default: no effect.")
            .When(options => options.Margin.HasValue, asked => asked
                .Needs(Alternative, $"A margin ({Margin}) needs a side. "
                    + $"Add {Alternative.With("greater")} if higher outcomes are better, or less if lower ones are.")
                .Needs(
                    double.IsFinite(asked.Options.NullEffect),
                    $"The margin must be "
                        + $"{(asked.Options.IsRatio ? "a ratio above 0, such as 1.25" : "a finite number")}; "
                        + $"it is {asked.Options.Margin.Value}.")),
        Alternative = Row("--alternative less|greater", Takes.Choice, Tests, Fitting, () =>
            "Test on one side: less if lower outcomes are better. "
                + "It rejects where the interval lies beyond the margin.")
            .When(options => options.Side != 0, asked => asked.Excludes(Permutations,
                $"The permutation test is two-sided. Leave out {Alternative} and {Margin}, "
                    + $"and compare its interval with the margin; or leave out {Permutations}.")),
        Permutations = Row("--permutations B", Takes.Number, Assignment, Fitting, () =>
            "Add a randomization test with B re-assignments, or all of them if there are no more.")
            .When(options => options.Permutations != 0, asked => asked.Needs(
                asked.Options.Permutations is >= 0 and <= Limits.Permutations,
                $"The permutations must be from 0 to {Limits.Permutations:N0}; "
                    + $"they are {asked.Options.Permutations}.")),
        Space = Row("--space FILE", Takes.Text, Assignment, Analyze, () =>
            "Permute only within this space, saved by crt randomize.")
            .When(options => options.Space.HasValue, asked => asked.Needs(
                Permutations, $"A space ({Space}) is for the permutation test. Add {Permutations}, such as 9999.")),
        Seed = Row("--seed S", Takes.Number, Drawing, Simulate | Power | Compare | Generate | Reproduce, () =>
            "The seed of the random numbers. Default: 1.")
            .In(Analyze, () => "The seed of the permutations. Default: 1.", Assignment)
            .In(Randomize, () => "A whole number that decides the allocation. Choose it at random, and record it.",
                Allocation),
        Subgroup = Row("--subgroup COL", Takes.Text, Splitting, Analyze, () =>
            "Add the effect in each level of this column, and the test of interaction, from one model.")
            .When(_ => false, asked => asked // It is set in the trial.
                .Excludes(MissingOutcomes, $"Subgroups ({Subgroup}) are not weighted for missing outcomes. "
                    + $"Leave out {MissingOutcomes}, or analyze each level with {By}.")
                .Excludes(Estimand, $"Subgroups ({Subgroup}) compare the model's coefficients. "
                    + $"Leave out {Estimand}, or analyze each level with {By}.")
                .Needs(
                    !asked.Options.Variance.NeedsReml,
                    $"Subgroups ({Subgroup}) have no test of interaction by {Names.Of(asked.Options.Variance)}. "
                        + $"Use {Variance.With("cr2")}, or model with {Reml}.")
                .Excludes(estimator => estimator.HasProducts, names =>
                    $"Subgroups ({Subgroup}) have one effect in each level, which {names} would vary further. "
                        + $"Choose an ancova1 or unadjusted {Estimator}.")),
        By = Row("--by COL", Takes.Text, Splitting, Analyze, () =>
            "Analyze each value of this column as a trial of its own.")
            .Rules(asked => asked.Needs(
                !asked.Has(Plot) && !asked.Has(Report),
                $"{Plot} and {Report} describe one trial. Leave out {By}, or use {Format.With("csv")}."));

    public static Phrase Weighting => $"Weighting for missing outcomes ({MissingOutcomes.With("weight")})";

    private static string Estimators(string usual) => "mixed-, individual-, cluster- or gee- with "
        + $"unadjusted, ancova1 or ancova2; or totals-ancova2. Default: {usual}.";

    /// <summary>The names of those that can be chosen in place of the default.</summary>
    private static string Variances(Func<Variance, bool> wanted) => Names.Either(
        Enum.GetValues<Variance>().Except([Crt.Variance.Robust]).Where(wanted).Select(each => Names.Of(each)).Order());

    private static Phrase FamilyOf(OptionRules asked) => Family.With(asked.Options.Family);

    private static Phrase VarianceOf(OptionRules asked) => Variance.With(asked.Options.Variance);

    private static Phrase NeedsEstimand(string scale) =>
        $"{Scale.With(scale)} needs {Estimand.With("cluster")} or {Estimand.With("individual")}.";

    private static bool UsesJackknife(OptionRules asked) =>
        asked.Options.Variance is Crt.Variance.Robust or Crt.Variance.Jackknife;

    private static Phrase NotJackknife(OptionRules asked) =>
        $"uses the jackknife, not {Names.Of(asked.Options.Variance)}. Leave out {Variance}.";

    private static void IsOffered(OptionRules asked)
    {
        AnalysisOptions options = asked.Options;
        bool SuitsAll(Variance variance) => options.Estimators.All(estimator => options.Offers(estimator, variance));
        IEnumerable<string> kinds = AnalysisOptions.AllEstimatorsOf(options.Family)
            .Where(estimator => options.Offers(estimator, options.Variance))
            .Select(estimator => Names.Of(estimator).Split('-')[0] + "-");
        asked.Excludes(estimator => !options.Offers(estimator, options.Variance), names =>
            $"{VarianceOf(asked)} does not apply to {names}{Phrase.If(asked.Has(Family), " under " + FamilyOf(asked))}."
                + $" Use {Variances(SuitsAll)}; or an {Estimator} that begins with {Names.Either(kinds.Distinct())}.");
    }

    private static void OutcomeSuitsFamily(OptionRules asked)
    {
        Family family = asked.Given.Choice<Family>(Family);
        if (family == Crt.Family.Binomial)
        {
            NeedsRisk(asked);
        }
        else if (family == Crt.Family.Poisson && !asked.Has(ControlRate))
        {
            NeedsCount(asked);
        }
    }
}
