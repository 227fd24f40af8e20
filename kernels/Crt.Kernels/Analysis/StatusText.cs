namespace Crt.Kernels;

/// <summary>What each status means. The remedy is for the caller to give, in the words of its own options.</summary>
internal static class StatusText
{
    public static string Of(FitStatus status) => status switch
    {
        FitStatus.Ok => "the trial was fitted",
        FitStatus.NotFinite => "a value is not a finite number",
        FitStatus.OneArm => "every cluster is in the same arm",
        FitStatus.TooFewClusters => "there are too few clusters for the model or its variance",
        FitStatus.ConstantOutcome => "the outcome is constant",
        FitStatus.PerfectFit => "the model fits the outcome exactly, which leaves no variance to estimate",
        FitStatus.NoWithinVariation =>
            "the outcome does not vary within clusters once the covariates are in, so the likelihood has no maximum",
        FitStatus.RefitFailed => "the jackknife cannot compute the estimate with one of the clusters left out",
        FitStatus.UndefinedScale =>
            "a ratio needs events and a mean above 0 in both arms, and an odds ratio needs both means below 1 too",
        FitStatus.InvalidSize => "a cluster's size is not a whole number from 0 to the population",
        FitStatus.TooManyStrata => "the strata variable takes more than 5,000 values",
        FitStatus.NotIdentified => "the effect cannot be told apart from the covariates or the strata",
        FitStatus.NotFitted => "the trial has not been fitted",
        FitStatus.NoEvents => "an arm has no events, or nothing but events, so the ratio is zero or infinite",
        FitStatus.Separation =>
            "the arm and the covariates or strata predict some outcomes perfectly (separation), so the effect is infinite",
        FitStatus.InvalidCorrelation => "the estimated working correlation is one that the largest cluster cannot have",
        FitStatus.TooManyRows =>
            "the trial has over eight times its typical rows, "
                + "which a logistic, Poisson or weighted fit has no room for",
        FitStatus.VarianceNotOffered => "only a mixed model has Satterthwaite's and Kenward and Roger's variances",
        FitStatus.NotConverged => "the fit did not converge",
        FitStatus.InvalidOutcome =>
            "an outcome does not suit the family: binomial takes 0 and 1, or whole events out of whole trials, and "
            + "poisson takes whole counts from 0, with no events where there is no exposure",
    };
}
