namespace Crt.Kernels;

/// <summary>What each status means, and the remedy.</summary>
internal static class StatusText
{
    public static string Of(FitStatus status) =>
        status switch
        {
            FitStatus.Ok => "the trial was fitted",
            FitStatus.OneArm => "every cluster is in the same arm",
            FitStatus.TooFewClusters =>
                "there are too few clusters: the model needs more clusters than coefficients, and cr2, cr3 and the jackknife need two in each arm. Use fewer covariates or a simpler estimator",
            FitStatus.ConstantOutcome => "the outcome is constant",
            FitStatus.PerfectFit =>
                "the model fits the outcome exactly, which leaves no variance to estimate. Check that the outcome is not made from the arm or a covariate",
            FitStatus.NoWithinVariation =>
                "the outcome does not vary within clusters once the covariates are in, so the likelihood has no maximum. Use a cluster- estimator",
            FitStatus.RefitFailed =>
                "the jackknife cannot compute the estimate with one of the clusters left out. Use fewer covariates, or the difference scale",
            FitStatus.UndefinedScale => "a ratio needs both arms' means above 0, and an odds ratio needs them below 1 too. Use the difference scale",
            FitStatus.InvalidSize => "a cluster's size is not a whole number from 0 to the population. Use round(), min() or max() in the size",
            FitStatus.TooManyStrata => "the strata variable takes more than 5,000 values. Round it, or use the matched scheme",
            _ =>
                "a value is not a finite number. Look for the log or root of a negative number, a division by zero, or a distribution's parameter out of range",
        };
}
