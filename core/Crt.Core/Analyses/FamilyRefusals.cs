namespace Crt;

/// <summary>
/// Says why a logistic or Poisson model has no answer for one trial, naming the arm, covariate or cluster at fault.
/// </summary>
internal sealed class FamilyRefusals(Trial trial, AnalysisOptions options, Findings findings)
{
    private const string UseDifference = "Estimate the difference with --family gaussian";

    private string Ratio => options.Family == Family.Binomial ? "odds ratio" : "rate ratio";

    public string Reason(Estimator estimator, Problem general) => general.Cause switch
    {
        Cause.NoEvents => Eventless() ?? general.Message,
        Cause.Separation => Separating(estimator) ?? general.Message,
        Cause.NoWithinVariation =>
            "in every cluster either all or none have the event, so tau² is infinite. Use an individual- estimator",
        _ => Refit(estimator),
    };

    private string? Eventless()
    {
        foreach (bool treated in (ReadOnlySpan<bool>)[true, false])
        {
            if (Edge(trial.OutcomesIn(treated)) is { } edge)
            {
                string remedy = trial.Denominators.IsEmpty
                    ? UseDifference
                    : UseDifference + ", on a column of risks or rates";
                return $"the {(treated ? "treated" : "control")} arm has {edge}, "
                    + $"so the {Ratio} is 0 or infinite. {remedy}";
            }
        }

        return null;
    }

    /// <summary>The usual cause is one level of a covariate, or one stratum, whose outcomes are all alike.</summary>
    private string? Separating(Estimator estimator)
    {
        Cluster[] clusterOf = [.. trial.Clusters.SelectMany(cluster => Enumerable.Repeat(cluster, cluster.Size))];
        double Mean(int row) => trial.Denominators.IsEmpty
            ? trial.Outcome[row]
            : trial.Outcome[row] / trial.Denominators[row];
        string? Among(Func<int, string> group) => Enumerable.Range(0, clusterOf.Length)
            .GroupBy(group, Mean)
            .Select(rows => Edge(rows) is { } edge
                ? $"{rows.Key} has {edge} (separation), so a coefficient is infinite"
                : null)
            .FirstOrDefault(text => text is not null);
        string Arm(int row) => clusterOf[row].Treated ? "treated" : "control";

        foreach (Func<int, string> level in estimator.IsAdjusted ? Levels() : [])
        {
            if (Among(level) is { } found)
            {
                return $"{found}. Merge that level with another, or leave the covariate out";
            }

            if (estimator.HasProducts && Among(row => $"in the {Arm(row)} arm, {level(row)}") is { } inArm)
            {
                return $"{inArm}. Use ANCOVA1, or merge that level with another";
            }
        }

        return trial.IsStratified && Among(row => $"stratum '{clusterOf[row].Stratum}'") is { } stratum
            ? $"{stratum}. Merge it with another stratum, or leave its rows out"
            : null;
    }

    /// <summary>For each categorical or two-valued covariate, a row's level in words.</summary>
    private IEnumerable<Func<int, string>> Levels()
    {
        foreach (Factor factor in trial.Factors)
        {
            yield return row => $"level '{factor.Levels[factor.Codes[row]]}' of '{factor.Name}'";
        }

        static bool IsTwoValued(NumericCovariate column) => column.Values.Distinct().Take(3).Count() == 2;
        foreach (NumericCovariate covariate in trial.Covariates.Where(IsTwoValued))
        {
            yield return row => Invariant($"the value {covariate.Values[row]} of '{covariate.Name}'");
        }
    }

    private string Refit(Estimator estimator)
    {
        Cluster culprit = findings.Culprits.Find(each => each.Estimator == estimator).Cluster;
        bool holdsAllEvents = trial.ClusterTotals().All(
            each => each.Cluster == culprit || each.Cluster.Treated != culprit.Treated || each.Total == 0);
        string why = holdsAllEvents ? ", which has all the events in its arm" : "";
        string remedy =
            options.Estimand != Estimand.Coefficient ? "Use fewer covariates, or --family gaussian for the difference"
            : estimator.IsMixed ? "Use fewer covariates, a gee- or individual- estimator, or --variance model"
            : "Use fewer covariates, or --variance cr2";
        return $"the jackknife cannot fit the model without cluster '{culprit.Id}'{why}. {remedy}";
    }

    private string? Edge(IEnumerable<double> means) =>
        means.All(mean => mean == 0) ? "no events"
        : options.Family == Family.Binomial && means.All(mean => mean == 1) ? "nothing but events"
        : null;
}
