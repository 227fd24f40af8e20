namespace Crt;

// Remarks on one estimate. They have no full stop, since the estimators that share one are named after it.
internal static partial class NoteOn
{
    public static Note CovariateDropped(string column, bool afterStrata) => Info(
        $"Covariate '{column}' is constant or collinear with {(afterStrata ? "the strata and " : "")}"
            + $"the columns before it, and was dropped");

    public static Note TermDropped(string term) =>
        Info($"The term '{term}' cannot be estimated, as when the covariate is constant in one arm, and was dropped");

    public static Note FullLeverage(string cluster) => Warning(
        $"Cluster '{cluster}' has leverage 1: it alone determines a coefficient, as when it is the only one in a "
            + $"category, so that part of its residual is 0 and is left out of the variance. "
            + $"Merge or drop that covariate");

    /// <summary>The planned options, if there are any, are those that the recommended interval does not use.</summary>
    public static Note DefaultIntervalDiffers(bool narrower, bool unevenSizes, Phrase? planned)
    {
        string gap = !narrower ? "wider than the recommended one, which charges each covariate only for its leverage"
            : "narrower than the recommended one, and covers less than it says " + (unevenSizes
                ? "where cluster sizes differ by arm"
                : "with few clusters, unequal arms or cluster-level covariates");
        return Warning($"The default interval is {gap}. " + (planned is null
            ? (Phrase)$"Report the recommended one ({Cr2})"
            : $"The recommended one also does not use {planned}. If the analysis plan fixes that, report both"));
    }

    public static Note PlannedIntervalDiffers(bool narrower, Phrase planned) => Warning(
        $"The interval is {(narrower ? "narrower" : "wider")} than the recommended one because of {planned}, "
            + $"which that does not use. If the analysis plan fixes it, keep to the plan"
            + $"{(narrower ? " and report both, since the narrower can cover less than it says" : "")}");

    public static Note FewDegreesOfFreedom(double own, Phrase option) => Warning(
        $"The variance has only {own:0.#} degrees of freedom, so with {option} the interval can cover less than it "
            + $"says. Leave that out; or if the analysis plan fixes it, report both");

    public static Note ModelSeOfAncova2() => Warning(
        "The model-based SE of ANCOVA2 ignores the variation in the effect, and can be wrong at any allocation; "
            + "prefer the robust SE");

    public static Note ModelSeAtBoundary(bool satterthwaite) => Warning(
        "The fit is at the boundary tau² = 0, where " + (satterthwaite
            ? "Satterthwaite's degrees of freedom count individuals, as in lmerTest; prefer kenward-roger or cr2"
            : "the model-based SE can be too large; prefer the robust SE"));

    public static Note ModelSeIgnoresClusters(bool leastSquares) => Warning(leastSquares
        ? "The model-based SE of least squares on individuals ignores clustering; prefer the robust SE"
        : "The model-based SE of a regression on individuals ignores clustering; prefer the default");

    public static Note ModelSeNeedsModel(bool counts) => Warning(
        $"The model-based SE holds only if the model does, and can be too small with few clusters"
            + $"{(counts ? " or overdispersed counts" : "")}; prefer the default");

    /// <summary>The levels may account for all of those who were set aside, for some of them, or for none.</summary>
    public static Note IndividualsSetAside(long count, long others, List<PerfectLevel> levels, string ratio)
    {
        string why = levels.Sum(level => level.Individuals) == count ? PerfectLevels.Describe(levels)
            : levels.Count == 0 ? "the covariates together predict some outcomes perfectly"
            : $"{PerfectLevels.Describe(levels)}, and the covariates together predict other outcomes perfectly";
        return Warning($"The model sets aside {Names.Count(count, "individual")}, since {why}. "
            + $"Its {ratio} is that of the other {others:N0}, and the standardized means count everybody");
    }

    public static Note WorkingCorrelationZero() => Info(
        "The estimated working correlation is one that the largest cluster cannot have, as often happens "
            + "with strata or cluster-level covariates in the model, so it is set to 0");

    public static Note LaplaceRough() =>
        Warning($"With tau² above 1, Laplace's method can be rough. Check it with {Flags.Quadrature.With("15")}");

    public static Note MarginalIntervalsFailed() => Warning("The standardized means have no intervals, "
        + "since the jackknife cannot fit the model without one of the clusters");

    public static Note NoTippingPoint(bool treatedComplete, string target) => Info(treatedComplete
        ? "The treated arm has no missing outcome, so there is no tipping point"
        : $"There is no tipping point, since the interval reaches {target} as it is");

    /// <summary>The shift may take the mean to a value that the outcome, named by its kind, cannot have.</summary>
    public static Note TippingPoint(string target, double shift, string? impossibleFor) => Info(
        $"Tipping point: the interval would reach {target} if the treated arm's missing outcomes were on average "
            + $"{Math.Abs(shift):G3} {(shift < 0 ? "lower" : "higher")} than predicted"
            + $"{(impossibleFor is null ? "" : $", which a {impossibleFor} cannot be")}");
}
