using Crt.Kernels;

namespace Crt;

/// <summary>The kernels' statuses as problems, each with its remedy.</summary>
internal static class Failures
{
    public static Problem Explain(Estimator estimator, FitStatus status) => Of(estimator, Explain(status));

    /// <summary>A problem in a sentence of its own, about one estimator.</summary>
    public static Problem Of(Estimator estimator, Problem problem) =>
        new(problem.Cause, $"{Names.Of(estimator)} cannot be computed: {problem.Phrase}.");

    public static Problem Explain(FitStatus status)
    {
        (Cause cause, string remedy) = status switch
        {
            FitStatus.OneArm => (Cause.OneArm, ""),
            FitStatus.TooFewClusters => (Cause.TooFewClusters,
                "cr2, cr3 and the jackknife need two in each arm and more than the cluster-level coefficients; the "
                + "other variances need more than all the coefficients. Use fewer covariates or a simpler estimator"),
            FitStatus.ConstantOutcome => (Cause.ConstantOutcome, ""),
            FitStatus.PerfectFit => (Cause.PerfectFit,
                "Check that the outcome is not made from the arm or a covariate"),
            FitStatus.NoWithinVariation => (Cause.NoWithinVariation, "Use a cluster- estimator"),
            FitStatus.RefitFailed => (Cause.RefitFailed, "Use fewer covariates, or the difference scale"),
            FitStatus.UndefinedScale => (Cause.UndefinedScale, "Use the difference scale"),
            FitStatus.InvalidSize => (Cause.InvalidSize, "Use round(), min() or max() in the size"),
            FitStatus.TooManyStrata => (Cause.LimitExceeded, "Round it, or use the matched scheme"),
            FitStatus.NotIdentified => (Cause.NotIdentified,
                "Use fewer covariates, merge their rare levels, or use ANCOVA1 in place of ANCOVA2"),
            FitStatus.NotFinite => (Cause.InvalidData,
                "Look for the log or root of a negative number, a division by zero, "
                    + "or a distribution's parameter out of range"),
            FitStatus.NoEvents => (Cause.NoEvents, "Estimate the difference, with the gaussian family"),
            FitStatus.Separation => (Cause.Separation,
                "Use fewer covariates, merge their rare levels, or use ANCOVA1 in place of ANCOVA2"),
            FitStatus.InvalidCorrelation => (Cause.InvalidCorrelation,
                "Use an individual- estimator, which sets it to 0"),
            FitStatus.NotConverged => (Cause.NotConverged, "Use an individual- estimator, or fewer covariates"),
            FitStatus.InvalidOutcome => (Cause.InvalidOutcome, "Check the outcome, or use the gaussian family"),
            FitStatus.TooManyRows => (Cause.LimitExceeded, "Bound the size with min()"),
            FitStatus.VarianceNotOffered => (Cause.InvalidOption, "Use a mixed- estimator, or cr2"),
            FitStatus.Ok or FitStatus.NotFitted => (Cause.InvalidData, ""),
        };
        return new Problem(cause, remedy.Length == 0 ? StatusText.Of(status) : $"{StatusText.Of(status)}. {remedy}");
    }
}
