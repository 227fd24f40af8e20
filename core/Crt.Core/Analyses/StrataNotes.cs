namespace Crt;

/// <summary>Says what was done about a trial's strata, where it was more than narrowing the variance.</summary>
internal static class StrataNotes
{
    /// <summary>
    /// Shares treated that are this far apart could be by design, although rounding can explain them.
    /// </summary>
    private const double NoticeableGap = 0.2;

    public static void AddTo(List<string> notes, Trial trial, AnalysisOptions options, bool adjusted)
    {
        if (!trial.IsStratified)
        {
            AddUndeclaredPairs(notes, trial, options);
            return;
        }

        StratumCount[] strata = StratumCount.Of(trial);
        StratumCount[] compared = Array.FindAll(strata, stratum => !stratum.HasOneArm);
        StratumCount least = compared.MinBy(stratum => stratum.Share)!;
        StratumCount most = compared.MaxBy(stratum => stratum.Share)!;
        static string Describe(StratumCount count) =>
            Invariant($"{count.Treated} of {count.Clusters} in '{count.Name}'");
        string range = $"from {Describe(least)} to {Describe(most)}";
        int surplus = Math.Abs(strata.Sum(stratum => stratum.Treated - stratum.Controls));
        if (OneArm(strata) is { } oneArm)
        {
            notes.Add(oneArm);
        }
        else if (adjusted)
        {
            bool couldBeEven = !options.Pi.HasValue && strata.All(each => Math.Abs(each.Treated - each.Controls) < 2);
            notes.Add($"The share treated differs between strata, {range}. "
                + "So the estimate is adjusted for the strata: each has its own intercept."
                + (couldBeEven ? " That is not needed if the allocation was 1:1, which --pi 0.5 would say." : ""));
        }
        else if (most.Share > least.Share && !options.Pi.HasValue && surplus > 1)
        {
            notes.Add($"The share treated ranges {range}, which was taken for the rounding of a 1:1 allocation. "
                + "If the allocation was another, the interval can cover less than it says: give it with --pi, "
                + "or name the strata as a covariate too.");
        }
        else if (most.Share - least.Share > NoticeableGap)
        {
            notes.Add($"The share treated ranges {range}, which rounding can explain. "
                + "If it differed by design, name the strata as a covariate too.");
        }

        if (adjusted && most.Share - least.Share > NoticeableGap && options.Estimand == Estimand.Coefficient)
        {
            notes.Add("Strata with more even arms weigh more in the coefficient. "
                + "If the effect differs between strata, an estimand (--estimand) gives its plain average.");
        }

        if (adjusted && options.UsesRobust)
        {
            notes.Add("The robust variance assumes one share treated in all strata, so cr2 is used in its place.");
        }

        if (adjusted && options.Pi.HasValue)
        {
            notes.Add("The given pi is not used, except to tell whether the allocation was 1:1: "
                + "each stratum has its own share treated.");
        }

        if (!adjusted && options.IsModelBased)
        {
            notes.Add("The model-based SE does not use the strata.");
        }
    }

    /// <summary>Null if every stratum has both arms.</summary>
    public static string? OneArm(StratumCount[] strata)
    {
        string[] names = [.. strata.Where(stratum => stratum.HasOneArm).Select(stratum => stratum.Name)];
        if (names.Length == 0)
        {
            return null;
        }

        int compared = strata.Length - names.Length;
        bool pairs = strata.All(stratum => stratum.Clusters <= 2 && (stratum.Clusters == 1 || !stratum.HasOneArm));
        bool one = names.Length == 1;
        string have = one ? "has" : "have";
        string which = pairs
            ? $"{(one ? "Pair" : "Pairs")} {Names.Some(names)} {have} lost a cluster, which leaves one arm."
            : $"{(one ? "Stratum" : "Strata")} {Names.Some(names)} {have} only one arm.";
        string rest = pairs
            ? Names.Count(compared, "complete pair")
            : Invariant($"{compared:N0} {(compared == 1 ? "stratum" : "strata")} with both");
        return $"{which} So each {(pairs ? "pair" : "stratum")} has its own intercept, "
            + $"and the arms are compared in the {rest}.";
    }

    /// <summary>The jackknife leaves out pairs only if it is told of them.</summary>
    private static void AddUndeclaredPairs(List<string> notes, Trial trial, AnalysisOptions options)
    {
        bool leavesOut = options.Estimators.Any(estimator => options.VarianceOf(estimator) == Variance.Jackknife);
        foreach (Factor factor in leavesOut ? trial.Factors : [])
        {
            if (factor.CountClusters(trial.Clusters).Count(level => level == (1, 1)) > factor.Levels.Length / 2)
            {
                notes.Add($"The levels of '{factor.Name}' are pairs of clusters, "
                    + "and leaving out one cluster of a pair makes the SE too large. "
                    + "If they were randomized as pairs, name it as the strata too (--strata).");
            }
        }
    }
}
