namespace Crt;

// Why a logistic or Poisson model has no answer for one trial, naming the arm, covariate or cluster at fault.
internal sealed partial class Refusals
{
    private static Phrase Gaussian => Flags.Family.With(Family.Gaussian);

    private Phrase? Eventless() => FirstArm((arm, outcomes) => PerfectLevels.Edge(options.Family, outcomes) is { } edge
        ? $"the {arm} arm has {edge}, so the {options.RatioName} is 0 or infinite. Estimate the difference with "
            + Gaussian + Phrase.If(!trial.Denominators.IsEmpty, ", on a column of risks or rates")
        : null);

    /// <summary>A level whose outcomes are all alike costs the estimate only if the effect depends on it.</summary>
    private Phrase? Separating(Estimator estimator)
    {
        var levels = new PerfectLevels(trial, options.Family);
        foreach (bool? arm in estimator.HasProducts ? (bool?[])[null, false, true] : [])
        {
            if (levels.Find(covariates: true, strata: false, arm) is [PerfectLevel first, ..])
            {
                string where = arm is { } treated ? $"in the {(treated ? "treated" : "control")} arm, " : "";
                return $"{where}{PerfectLevels.Describe([first])} (separation), and ANCOVA2 needs the effect in every "
                    + "level. Use ANCOVA1, or merge that level with another";
            }
        }

        return levels.Find(estimator.IsAdjusted, trial.IsStratified) is [_, ..] found
            ? $"{PerfectLevels.Describe(found)} (separation), and the other rows give no finite {options.RatioName}. "
                + "Merge levels or strata, or use fewer covariates"
            : default(Phrase);
    }

    private Phrase Refit(Estimator estimator)
    {
        Cluster culprit = Culprit(estimator);
        bool holdsAllEvents = trial.ClusterTotals().All(
            each => each.Cluster == culprit || each.Cluster.Treated != culprit.Treated || each.Total == 0);
        string why = holdsAllEvents ? ", which has all the events in its arm" : "";
        Phrase remedy = options.Estimand != Estimand.Coefficient ? Gaussian + " for the difference"
            : Flags.Variance.With(estimator.IsMixed ? Variance.Model : Variance.Cr2);
        bool otherModel = options.Estimand == Estimand.Coefficient && estimator.IsMixed;
        return $"the jackknife cannot fit the model without cluster '{culprit.Id}'{why}. "
            + $"Use fewer covariates, {(otherModel ? "a gee- or individual- estimator, " : "")}or {remedy}";
    }
}
