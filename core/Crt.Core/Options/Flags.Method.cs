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
            "gaussian (default); binomial for logistic models, which give an odds ratio; or poisson, for a rate ratio."),
        Quadrature = Row("--quadrature Q", Takes.Number, Model, Fitting, () =>
            "Adaptive Gauss-Hermite points for a logistic or Poisson mixed model. Default: 1, which is Laplace's method."),
        Reml = Row("--reml", Takes.Nothing, Model, Fitting, () =>
            "Fit mixed models by REML, as lmer does by default, not ML."),
        Estimand = Row("--estimand cluster|individual", Takes.Choice, Model, Fitting, () =>
            "Standardize to the cluster-average or the individual-average effect, with the jackknife."),
        Scale = Row("--scale NAME", Takes.Choice, Model, Fitting, () =>
            $"With {Estimand}: difference (default), ratio or odds-ratio."),
        Variance = Row("--variance NAME", Takes.Choice, Tests, Fitting, () =>
            "robust (default), cr2 (recommended), cr0, cr3, jackknife, model, model-df, satterthwaite or kenward-roger."),
        Level = Row("--level P", Takes.Number, Tests, Fitting, () => "The confidence level. Default: 0.95."),
        Df = Row("--df N", Takes.Number, Tests, Fitting, () =>
            "These degrees of freedom, where an analysis plan fixes them."),
        Interval = Row("--interval t|normal", Takes.Choice, Tests, Fitting, () =>
            "The distribution behind intervals and tests. Default: t."),
        Centering = Row("--centering estimated|fixed", Takes.Choice, Tests, Fitting, () =>
            "Whether ANCOVA2's variance allows for estimating the covariate means. Default: estimated."),
        Margin = Row("--margin D", Takes.Number, Tests, Fitting, () =>
            $"With {Alternative}: the effect to test against, with its sign, or as a ratio where the effect is one. "
                + $"Default: no effect."),
        Alternative = Row("--alternative less|greater", Takes.Choice, Tests, Fitting, () =>
            "Test on one side: less if lower outcomes are better. It rejects where the interval lies beyond the margin."),
        Strata = Row("--strata COL", Takes.Text, Assignment, Analyze, () =>
            "The column of randomization strata or matched pairs. "
                + "Where their shares treated differ, the estimate is adjusted too.")
            .In(Simulate, () => "The scenario's strata variable, to have the analysis account for it.", value: "NAME")
            .In(Power, () => "A pilot's column, or a scenario's variable, of strata to randomize and analyze within.",
                Design, "NAME")
            .In(Randomize, () => "Randomize within the values of this column: strata or matched pairs.", Allocation),
        Pi = Row("--pi P", Takes.NumberList, Assignment, Analyze, () =>
            "The design's probability of treatment. Default: the share of clusters treated.")
            .In(Simulate, () => "The probability of treatment that the variance assumes. Default: the scenario's.")
            .In(Power, () => "The share of clusters treated. Default: 0.5, or the scenario's.", Design, "P,...")
            .In(Randomize, () => "The share of the clusters to treat. Default: 0.5.", Allocation),
        Permutations = Row("--permutations B", Takes.Number, Assignment, Fitting, () =>
            "Add a randomization test with B re-assignments, or all of them if there are no more."),
        Space = Row("--space FILE", Takes.Text, Assignment, Analyze, () =>
            "Permute only within this space, saved by crt randomize."),
        Seed = Row("--seed S", Takes.Number, Drawing, Simulate | Power | Compare | Generate | Reproduce, () =>
            "The seed of the random numbers. Default: 1.")
            .In(Analyze, () => "The seed of the permutations. Default: 1.", Assignment)
            .In(Randomize, () => "A whole number that decides the allocation. Choose it at random, and record it.",
                Allocation),
        Subgroup = Row("--subgroup COL", Takes.Text, Splitting, Analyze, () =>
            "Add the effect in each level of this column, and the test of interaction, from one model."),
        By = Row("--by COL", Takes.Text, Splitting, Analyze, () =>
            "Analyze each value of this column as a trial of its own."),
        MissingOutcomes = Row("--missing-outcomes drop|weight", Takes.Choice, Gaps, Fitting, () =>
            "Leave out rows without an outcome (default), or allow for them by doubly robust standardization.");

    private static string Estimators(string usual) =>
        $"mixed-, individual-, cluster- or gee- with unadjusted, ancova1 or ancova2; or totals-ancova2. Default: {usual}.";
}
