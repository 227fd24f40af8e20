namespace Crt;

/// <summary>Refuses a trial's data that do not go with the family.</summary>
internal static class FamilyRules
{
    /// <summary>Why the trial cannot be analyzed with these options at all, or null.</summary>
    public static Problem? Against(Trial trial, AnalysisOptions options)
    {
        Phrase Lacks(string lead, OptionRow row, string verb, Family family) =>
            $"{lead} ({row}) {verb} {Named(family)}. Add that, or leave out {row}.";
        Phrase? message =
            !trial.Trials.IsEmpty && options.Family != Family.Binomial
                ? Lacks("Events out of a total", Flags.Trials, "need", Family.Binomial)
            : !trial.Exposure.IsEmpty && options.Family != Family.Poisson
                ? Lacks("Person-time", Flags.Exposure, "needs", Family.Poisson)
            : !trial.Denominators.IsEmpty && options.MissingOutcomes == MissingOutcomes.Weight
                ? Flags.Weighting + $" needs a row for each individual, without {Flags.Trials} or {Flags.Exposure}. "
                    + "Leave one out."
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
        string needs = family == Family.Poisson ? "whole counts from 0"
            : trial.Trials.IsEmpty ? "0 or 1"
            : "whole numbers of events from 0";
        Phrase remedy = family == Family.Poisson ? $"Correct it, or use {Named(Family.Gaussian)}."
            : !trial.Trials.IsEmpty ? (Phrase)"If the column is a proportion, multiply it by the trials."
            : $"If a row is events out of a total, add {Flags.Trials}; for counts use {Named(Family.Poisson)}.";
        remedy = CodeWording.Advice(trial.OutcomeName, trial.Outcome.AsSpan(), trial.Outcome[row]) ?? remedy;
        return new Problem(
            Cause.InvalidOutcome,
            $"The outcome '{trial.OutcomeName}' is {trial.Outcome[row]} in cluster '{cluster.Id}', "
                + $"but {Named(family)} needs {needs}. {remedy}");
    }

    private static Phrase Named(Family family) => Flags.Family.With(family);
}
