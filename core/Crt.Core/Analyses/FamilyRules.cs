using static Crt.AnalysisOptions;

namespace Crt;

/// <summary>Refuses an option, or a trial's data, that does not go with the family or with a GEE.</summary>
internal static class FamilyRules
{
    public static void Check(AnalysisOptions options)
    {
        string family = $"--family {Names.Of(options.Family)}";
        bool linear = options.Family == Family.Gaussian;
        string[] coarse = options.NamesWhere(estimator => !linear && !estimator.IsOnIndividuals);
        Require(
            coarse.Length == 0,
            $"{family} has no {Names.Some(coarse)}, which is least squares on clusters. "
                + $"Choose a mixed-, individual- or gee- --estimator.");
        Require(
            linear || !options.Variance.NeedsReml,
            $"--variance {Names.Of(options.Variance)} is for linear mixed models, not for {family}. "
                + $"Leave out --variance.");
        Require(linear || !options.Reml, $"--reml is for linear mixed models, not for {family}. Leave it out.");

        string[] lacking = options.NamesWhere(estimator => !options.Offers(estimator, options.Variance));
        string under = linear ? "" : $" under {family}";
        string remedy = options.Estimators.Any(estimator => estimator.IsMixed && options.IsGeneralized(estimator))
            ? "A logistic or Poisson mixed model takes jackknife or model; "
                + "individual- and gee- take cr0, cr2 and cr3 too"
            : "Use cr2, cr0, cr3, jackknife or model";
        Require(
            lacking.Length == 0,
            $"--variance {Names.Of(options.Variance)} does not apply to {Names.Some(lacking)}{under}. {remedy}.");

        Require(
            options.Quadrature is >= 1 and <= KernelSettings.MostQuadraturePoints,
            $"--quadrature must be from 1 to {KernelSettings.MostQuadraturePoints} points; "
                + $"it is {options.Quadrature}.");
        Require(
            options.Quadrature == 1 || (!linear && options.Estimators.Any(estimator => estimator.IsMixed)),
            $"--quadrature is for mixed models under --family binomial or poisson. "
                + $"Choose such an --estimator and --family, or leave it out.");
        Require(
            options.Family != Family.Poisson || options.Scale != EffectScale.OddsRatio,
            $"--scale odds-ratio needs risks, and {family} gives rates. Use --scale ratio.");
    }

    /// <summary>Why the trial cannot be analyzed with these options at all, or null.</summary>
    public static Problem? Against(Trial trial, AnalysisOptions options)
    {
        string? message =
            !trial.Trials.IsEmpty && options.Family != Family.Binomial
                ? "Events out of a total (--trials) need --family binomial. Add that, or leave out --trials."
            : !trial.Exposure.IsEmpty && options.Family != Family.Poisson
                ? "Person-time (--exposure) needs --family poisson. Add that, or leave out --exposure."
            : !trial.Denominators.IsEmpty && options.MissingOutcomes == MissingOutcomes.Weight
                ? "Weighting for missing outcomes (--missing-outcomes weight) needs a row for each individual, "
                    + "without --trials or --exposure. Leave one out."
            : null;
        return message is not null ? new Problem(Cause.InvalidOption, message) : Unsuited(trial, options.Family);
    }

    private static Problem? Unsuited(Trial trial, Family family)
    {
        int row = trial.FirstUnsuited(family);
        if (row < 0)
        {
            return null;
        }

        int end = 0;
        Cluster cluster = trial.Clusters.First(each => (end += each.Size) > row);
        (string needs, string remedy) =
            family == Family.Poisson ? ("whole counts from 0", "Correct it, or use --family gaussian.")
            : trial.Trials.IsEmpty
                ? ("0 or 1", "If a row is events out of a total, add --trials; for counts use --family poisson.")
            : ("whole numbers of events from 0", "If the column is a proportion, multiply it by the trials.");
        remedy = CodeWording.Remedy(trial.OutcomeName, trial.Outcome.AsSpan(), trial.Outcome[row]) ?? remedy;
        return new Problem(
            Cause.InvalidOutcome,
            Invariant($"The outcome '{trial.OutcomeName}' is {trial.Outcome[row]} in cluster '{cluster.Id}', ")
                + $"but --family {Names.Of(family)} needs {needs}. {remedy}");
    }
}
