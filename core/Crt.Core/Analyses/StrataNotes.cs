namespace Crt;

/// <summary>Says what was done about a trial's strata, where it was more than narrowing the variance.</summary>
internal static class StrataNotes
{
    /// <summary>
    /// Shares treated that are this far apart could be by design, although rounding can explain them.
    /// </summary>
    private const double NoticeableGap = 0.2;

    public static IEnumerable<Note?> Of(Trial trial, AnalysisOptions options, bool adjusted)
    {
        if (!trial.IsStratified)
        {
            return UndeclaredPairs(trial, options);
        }

        StratumCount[] strata = StratumCount.Of(trial);
        StratumCount[] compared = Array.FindAll(strata, stratum => !stratum.HasOneArm);
        StratumCount least = compared.MinBy(stratum => stratum.Share)!;
        StratumCount most = compared.MaxBy(stratum => stratum.Share)!;
        int surplus = Math.Abs(strata.Sum(stratum => stratum.Treated - stratum.Controls));
        bool couldBeEven = !options.Pi.HasValue && strata.All(each => Math.Abs(each.Treated - each.Controls) < 2);
        bool assumedEven = !options.Pi.HasValue && surplus > 1, apart = most.Share - least.Share > NoticeableGap;
        return
        [
            OneArm(strata) is { } oneArm ? oneArm
                : adjusted ? NoteOn.AdjustedForStrata(least, most, couldBeEven)
                : most.Share > least.Share && assumedEven ? NoteOn.EvenAllocationAssumed(least, most)
                : apart ? NoteOn.SharesRounded(least, most)
                : null,
            adjusted && apart && options.Estimand == Estimand.Coefficient ? NoteOn.StrataWeighUnequally() : null,
            adjusted && options.UsesRobust ? NoteOn.Cr2ForStrata() : null,
            adjusted && options.Pi.HasValue ? NoteOn.PiUnusedInStrata() : null,
            !adjusted && options.IsModelBased ? NoteOn.ModelSeIgnoresStrata() : null,
        ];
    }

    /// <summary>Null if every stratum has both arms.</summary>
    public static Note? OneArm(StratumCount[] strata)
    {
        string[] names = [.. strata.Where(stratum => stratum.HasOneArm).Select(stratum => stratum.Name)];
        bool pairs = strata.All(stratum => stratum.Clusters <= 2 && (stratum.Clusters == 1 || !stratum.HasOneArm));
        return names.Length == 0 ? null : NoteOn.OneArmStrata(names, strata.Length - names.Length, pairs);
    }

    /// <summary>The jackknife leaves out pairs only if it is told of them.</summary>
    private static IEnumerable<Note> UndeclaredPairs(Trial trial, AnalysisOptions options) =>
        from factor in trial.Factors
        where options.Estimators.Any(estimator => options.VarianceOf(estimator) == Variance.Jackknife)
        where factor.CountClusters(trial.Clusters).Count(level => level == (1, 1)) > factor.Levels.Length / 2
        select NoteOn.UndeclaredPairs(factor.Name);
}
