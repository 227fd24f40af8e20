namespace Crt;

/// <summary>
/// Names the options that change nothing beside the others. They are not refused, since scripts may pass them.
/// </summary>
internal static class IdleOptions
{
    /// <summary>For checked options.</summary>
    public static IEnumerable<string> Notes(AnalysisOptions options)
    {
        if (options.Reml && !options.Estimators.Any(estimator => estimator.IsMixed))
        {
            yield return "REML (--reml) is for mixed models, so it does not change these estimators.";
        }

        if (options.Centering == Centering.Fixed && !UsesCentering(options))
        {
            yield return "Fixed centering (--centering) changes only the robust "
                + "and the cr variances of ANCOVA2, so not these.";
        }

        if (options.PermutationSeed != AnalysisOptions.Default.PermutationSeed && options.Permutations == 0)
        {
            yield return "The seed (--seed) is that of the permutations, and none are asked for.";
        }
    }

    /// <summary>For a pi that the user gave, which a scenario's own is not.</summary>
    public static IEnumerable<string> OfPi(AnalysisOptions options)
    {
        bool usedByVariance = options.Variance == Variance.Robust && !options.Estimators.All(options.IsGeneralized);
        if (options.Estimand == Estimand.Coefficient && !usedByVariance)
        {
            yield return "The given pi (--pi) is for the robust variance and for standardization, "
                + "so it does not change this interval.";
        }
    }

    private static bool UsesCentering(AnalysisOptions options) =>
        options.Estimators.Any(estimator => estimator.HasProducts)
        && !options.IsModelBased
        && options.EffectiveVariance != Variance.Jackknife;
}
