using static Crt.AnalysisOptions;

namespace Crt;

/// <summary>Refuses a value out of range, and a combination in which one option would have no effect.</summary>
internal static class OptionRules
{
    public static void Check(AnalysisOptions options)
    {
        CheckValues(options);
        FamilyRules.Check(options);
        CheckWeighting(options);
        CheckEstimand(options);
        CheckTest(options);
    }

    /// <summary>For a trial that has a subgroup.</summary>
    public static void CheckSubgroups(AnalysisOptions options)
    {
        const string Subgroups = "Subgroups (--subgroup)";
        Require(
            options.MissingOutcomes == MissingOutcomes.Drop,
            $"{Subgroups} are not weighted for missing outcomes. "
                + $"Leave out --missing-outcomes, or analyze each level with --by.");
        Require(
            options.Estimand == Estimand.Coefficient,
            $"{Subgroups} compare the model's coefficients. Leave out --estimand, or analyze each level with --by.");
        Require(
            !options.Variance.NeedsReml,
            $"{Subgroups} have no test of interaction by {Names.Of(options.Variance)}. "
                + $"Use --variance cr2, or model with --reml.");
        string[] interacted = options.NamesWhere(estimator => estimator.HasProducts);
        Require(
            interacted.Length == 0,
            $"{Subgroups} have one effect in each level, which {Names.Some(interacted)} would vary further. "
                + $"Choose an ancova1 or unadjusted --estimator.");
    }

    private static void CheckValues(AnalysisOptions options)
    {
        Require(
            options.Level is > 0 and < 1,
            $"The level must be between 0 and 1, such as 0.95; it is {options.Level}.");
        Require(options.Pi.Or(0.5) is > 0 and < 1, $"pi must be between 0 and 1; it is {options.Pi.Or(0)}.");
        Require(
            options.Permutations is >= 0 and <= Limits.Permutations,
            $"The permutations must be from 0 to {Limits.Permutations:N0}; they are {options.Permutations}.");
        Names.RequireDefined(options.Centering);
        Names.RequireDefined(options.Interval);
        Names.RequireDefined(options.Estimand);
        Names.RequireDefined(options.Scale);
        Names.RequireDefined(options.Alternative);
        Names.RequireDefined(options.MissingOutcomes);
        foreach (Estimator estimator in options.Estimators)
        {
            Names.RequireDefined(estimator);
        }
    }

    private static void CheckWeighting(AnalysisOptions options)
    {
        if (options.MissingOutcomes != MissingOutcomes.Weight)
        {
            return;
        }

        const string Weighting = "Weighting for missing outcomes (--missing-outcomes weight)";
        Require(
            options.Variance is Variance.Robust or Variance.Jackknife,
            $"{Weighting} uses the jackknife, not {Names.Of(options.Variance)}. Leave out --variance.");
        Require(options.Permutations == 0, $"{Weighting} has no permutation test. Leave out --permutations.");
        string[] coarse = options.NamesWhere(estimator => !estimator.IsOnIndividuals);
        Require(
            coarse.Length == 0,
            $"{Weighting} needs a prediction for each individual, which {Names.Some(coarse)} cannot give. "
                + $"Choose another --estimator.");
    }

    private static void CheckEstimand(AnalysisOptions options)
    {
        bool standardized = options.Estimand != Estimand.Coefficient;
        Require(
            standardized || options.Scale == EffectScale.Difference,
            $"The {Names.Of(options.Scale)} scale needs an estimand: choose cluster or individual.");
        Require(
            !standardized || options.Variance is Variance.Robust or Variance.Jackknife,
            $"A standardized estimand uses the jackknife, not {Names.Of(options.Variance)}. Leave the variance out.");
        Require(
            !standardized || options.Permutations == 0,
            $"The permutation test is of the model's coefficient. Leave out either the permutations or the estimand.");
    }

    private static void CheckTest(AnalysisOptions options)
    {
        string[] unmixed = options.NamesWhere(estimator => !estimator.IsMixed);
        Require(
            !options.Variance.NeedsReml || unmixed.Length == 0,
            $"--variance {Names.Of(options.Variance)} is for mixed models, not for {Names.Some(unmixed)}. "
                + $"Choose a mixed- --estimator, or cr2.");
        Require(
            !options.Variance.NeedsReml || options.Interval == IntervalKind.T,
            $"--variance {Names.Of(options.Variance)} gives a t interval. Leave out --interval.");
        Require(
            !options.Space.HasValue || options.Permutations > 0,
            $"A space (--space) is for the permutation test. Add --permutations, such as 9999.");
        double df = options.DegreesOfFreedom.Or(1);
        Require(df is >= 1 and <= 1e9, $"The degrees of freedom (--df) must be from 1 to 1e9; they are {df}.");
        Require(
            !options.DegreesOfFreedom.HasValue || options.Interval == IntervalKind.T,
            $"The normal interval has no degrees of freedom. Leave out either --df or --interval.");
        Require(
            !options.Margin.HasValue || options.Side != 0,
            $"A margin (--margin) needs a side. "
                + $"Add --alternative greater if higher outcomes are better, or less if lower ones are.");
        string margin = options.IsRatio ? "a ratio above 0, such as 1.25" : "a finite number";
        Require(double.IsFinite(options.NullEffect), $"The margin must be {margin}; it is {options.Margin.Or(0)}.");
        Require(
            options.Side == 0 || options.Permutations == 0,
            $"The permutation test is two-sided. Leave out --alternative and --margin, "
                + $"and compare its interval with the margin; or leave out --permutations.");
    }
}
