namespace Crt;

/// <summary>
/// Says why an estimator has no answer for one trial, in that trial's terms and with a remedy that works on it.
/// </summary>
internal sealed partial class Refusals(
    Trial trial, AnalysisOptions options, Findings findings, CancellationToken cancellation)
{
    /// <summary>
    /// Words a refusal; and makes one of an estimate that would depend on which level of a factor is named first.
    /// </summary>
    public Result<Estimate> Review(Estimator estimator, Result<Estimate> result)
    {
        Problem? general = (result as Refusal<Estimate>)?.Problem;
        if (general?.Cause == Cause.LimitExceeded)
        {
            return general;
        }

        Problem? problem =
            general?.Cause is null or Cause.NotIdentified or Cause.RefitFailed ? ConfoundedLevel(estimator) : null;
        problem ??= general is null ? null : new Problem(general.Cause, Reason(estimator, general));
        return problem is null ? result : Failures.Of(estimator, problem);
    }

    private Phrase Reason(Estimator estimator, Problem general) => general.Cause switch
    {
        Cause.TooFewClusters => TooFewClusters(estimator),
        Cause.UndefinedScale => ArmWithoutRatio() ?? WithCodes(general.Phrase),
        Cause.NotIdentified when trial.IsStratified && StratumCount.Of(trial).All(stratum => stratum.HasOneArm) =>
            "every stratum has only one arm, so the effect cannot be told apart from the strata. "
                + "Check the strata column",
        Cause.NoEvents => Eventless() ?? general.Phrase,
        Cause.Separation => Separating(estimator) ?? general.Phrase,
        Cause.NoWithinVariation when options.Family != Family.Gaussian =>
            "in every cluster either all or none have the event, so tau² is infinite. Use an individual- estimator",
        Cause.RefitFailed when options.Family != Family.Gaussian => Refit(estimator),
        Cause.RefitFailed => general.Phrase + $" (it fails without cluster '{Culprit(estimator).Id}')",
        _ => general.Phrase,
    };

    /// <summary>A code such as -99 or 9 can take a mean out of the scale's range.</summary>
    private Phrase WithCodes(Phrase message) =>
        SuspectedCodes.In(trial.Outcome.AsSpan()) is [var code, ..]
            ? message + ". " + CodeWording.Advice(trial.OutcomeName, trial.Outcome.AsSpan(), code.Value)!.WithoutStop()
            : message;

    private Cluster Culprit(Estimator estimator) =>
        findings.Culprits.Find(culprit => culprit.Estimator == estimator).Cluster;

    private Phrase TooFewClusters(Estimator estimator)
    {
        int m = trial.Clusters.Length, treated = trial.TreatedClusters;
        string variance = Names.Of(options.VarianceOf(estimator));
        string lead = Invariant($"there are too few clusters (the trial has {m} clusters, {treated} of them treated)");
        bool needsTwo = options.VarianceOf(estimator).NeedsTwoInEachArm;
        if (!needsTwo && options.Offers(estimator, Variance.Cr2) && Works(estimator, Variance.Cr2))
        {
            return $"{lead} for the {variance} variance, which needs more clusters than coefficients. Use cr2 "
                + $"({Flags.Variance.With(Variance.Cr2)}), for which individual-level covariates use up no clusters";
        }

        StratumCount[] compared = [.. StratumCount.Of(trial).Where(stratum => !stratum.HasOneArm)];
        bool lone = Math.Min(compared.Sum(stratum => stratum.Treated), compared.Sum(stratum => stratum.Controls)) < 2;
        if (lone && trial.IsStratified)
        {
            return $"{lead}: the strata that have both arms need two clusters in each between them. Merge strata";
        }

        if (lone && needsTwo)
        {
            return $"{lead}: {variance} needs two in each arm";
        }

        return $"{lead}: the model needs more clusters than cluster-level coefficients"
            + (trial.IsStratified ? ", with one for each stratum where it adjusts for them" : "")
            + ". Use fewer cluster-level covariates or a simpler estimator";
    }

    private bool Works(Estimator estimator, Variance variance)
    {
        AnalysisOptions other = options with { Estimators = [estimator], Variance = variance, IccInterval = false };
        return ModelFits.Of([trial], other, cancellation)[0].Results[0].IsSuccess && ConfoundedLevel(estimator) is null;
    }

    /// <summary>What is wrong with the treated arm's outcomes, or else the control arm's; null if nothing.</summary>
    private Phrase? FirstArm(Func<string, IEnumerable<double>, Phrase?> fault) =>
        fault("treated", trial.OutcomesIn(true)) ?? fault("control", trial.OutcomesIn(false));

    private Phrase? ArmWithoutRatio() => FirstArm((arm, outcomes) => outcomes.All(outcome => outcome == 0)
        ? $"the {arm} arm has no events, so the {Names.Of(options.Scale)} has no finite logarithm. "
            + $"Use the difference scale"
        : options.Scale == EffectScale.OddsRatio && outcomes.All(outcome => outcome == 1)
        ? $"everyone in the {arm} arm has the event, so its odds are infinite. Use the ratio or the difference scale"
        : default(Phrase));

    /// <summary>
    /// With two levels, dropping the one redundant column leaves one model. With more, it equates the level with
    /// whichever comes first or last, and so with a name.
    /// </summary>
    private Problem? ConfoundedLevel(Estimator estimator)
    {
        // The jackknife leaves out a cluster, so it needs one to spare.
        int needed = options.VarianceOf(estimator) == Variance.Jackknife ? 2 : 1;
        foreach (Factor factor in trial.Factors.Where(factor => factor.Levels.Length > 2 && estimator.IsAdjusted))
        {
            (int Controls, int Treated)[] clusters = factor.CountClusters(trial.Clusters);
            if (Array.TrueForAll(clusters, level => level.Controls == 0 || level.Treated == 0))
            {
                return new Problem(
                    Cause.NotIdentified,
                    $"every level of '{factor.Name}' is in one arm only, "
                        + "so the effect cannot be told apart from it. Leave it out");
            }

            int rare = Array.FindIndex(clusters, level => Math.Min(level.Controls, level.Treated) < needed);
            if (estimator.HasProducts && rare >= 0)
            {
                string where = Math.Min(clusters[rare].Controls, clusters[rare].Treated) == 0
                    ? $"is in the {(clusters[rare].Treated == 0 ? "control" : "treated")} arm only"
                    : "has a single cluster in one arm, which the jackknife would leave out";
                return new Problem(
                    Cause.NotIdentified,
                    $"level '{factor.Levels[rare]}' of '{factor.Name}' {where}, "
                        + "and ANCOVA2 needs the effect in every level. Merge that level with another, or use ANCOVA1");
            }
        }

        return null;
    }
}
