namespace Crt;

/// <summary>What the reader of a logistic, Poisson or GEE analysis should be told.</summary>
internal static class FamilyNotes
{
    /// <summary>With about so many events in an arm, intervals were seen to stray from their level.</summary>
    private const int FewEvents = 10;

    /// <summary>Above this tau², Laplace's method is noticeably off where clusters are small.</summary>
    private const double LargeTau2 = 1;

    public static IEnumerable<string> Of(Trial trial, AnalysisOptions options, Findings findings)
    {
        if (options.Family == Family.Binomial && options.IsOnLinkScale && !trial.Covariates.IsEmpty
            && options.Estimators.Any(estimator => estimator.IsAdjusted))
        {
            yield return "An adjusted odds ratio compares individuals with the same covariates, "
                + "and so tends to be further from 1 than an unadjusted one. "
                + "The standardized risks are those of the whole trial under any adjustment.";
        }

        if (options.Family == Family.Binomial && options.IsOnLinkScale && findings.IrregularStrata)
        {
            yield return "With an intercept for each stratum, every odds ratio is conditional on the stratum.";
        }

        foreach (bool treated in options.Family == Family.Gaussian ? [] : (bool[])[false, true])
        {
            var arm = trial.ClusterTotals().Where(each => each.Cluster.Treated == treated).ToArray();
            double events = arm.Sum(each => each.Total);
            double others =
                options.Family == Family.Binomial ? arm.Sum(each => each.Individuals) - events : double.MaxValue;
            if (Math.Min(events, others) < FewEvents)
            {
                string count = events <= others
                    ? Names.Count((long)events, "event")
                    : $"{Names.Count((long)others, "individual")} without the event";
                yield return $"The {(treated ? "treated" : "control")} arm has only {count}. "
                    + "With so few, any interval is rough; a permutation test (--permutations) keeps its level.";
            }
        }

        if (findings.SkippedMarginal)
        {
            yield return "The standardized means have no intervals, since their jackknife is slow in so large a trial. "
                + "For those, add --estimand individual.";
        }
    }

    /// <summary>Each text is to be followed by the estimators that share it.</summary>
    public static void Remark(
        Trial trial, Estimate estimate, AnalysisOptions options, Findings findings, Action<string> add)
    {
        if (estimate.SetAside > 0)
        {
            add(SetAside(trial, estimate, options, findings));
        }

        if (estimate.WorkingCorrelation == 0 && trial.Individuals > trial.Clusters.Length)
        {
            add("The estimated working correlation is one that the largest cluster cannot have, as often happens "
                + "with strata or cluster-level covariates in the model, so it is set to 0");
        }

        if (options.IsModelBased)
        {
            add(estimate.Estimator.IgnoresClusters
                ? "The model-based SE of a regression on individuals ignores clustering; prefer the default"
                : "The model-based SE holds only if the model does, and can be too small with few clusters"
                    + (options.Family == Family.Poisson ? " or overdispersed counts" : "") + "; prefer the default");
        }

        if (options.Quadrature == 1 && estimate.Components is { HasValue: true, Value.Tau2: > LargeTau2 })
        {
            add("With tau² above 1, Laplace's method can be rough. Check it with --quadrature 15");
        }

        if (options.MarginalIntervals
            && !findings.SkippedMarginal
            && estimate.Marginal is { HasValue: true, Value.Difference.Interval.HasValue: false })
        {
            add("The standardized means have no intervals, "
                + "since the jackknife cannot fit the model without one of the clusters");
        }
    }

    private static string SetAside(Trial trial, Estimate estimate, AnalysisOptions options, Findings findings)
    {
        List<PerfectLevel> levels =
            new PerfectLevels(trial, options.Family).Find(estimate.Estimator.IsAdjusted, findings.IrregularStrata);
        string named = PerfectLevels.Describe(levels);
        string why = levels.Sum(level => level.Individuals) == estimate.SetAside ? named
            : levels.Count > 0 ? $"{named}, and the covariates together predict other outcomes perfectly"
            : "the covariates together predict some outcomes perfectly";
        return $"The model sets aside {Names.Count(estimate.SetAside, "individual")}, since {why}. "
            + $"Its {options.RatioName} is that of the other "
            + Invariant($"{trial.Individuals - estimate.SetAside:N0}, and the standardized means count everybody");
    }
}
