using Crt.Kernels;

namespace Crt;

/// <summary>The kernels' statuses, in words.</summary>
internal static class Failures
{
    public static Problem Explain(Estimator estimator, FitStatus status, string detail = "") =>
        Explain(status) with { Message = $"{Names.Of(estimator)} cannot be computed: {Explain(status).Message}{detail}." };

    public static Problem Explain(FitStatus status) => new(status switch
    {
        FitStatus.OneArm => Cause.OneArm,
        FitStatus.TooFewClusters => Cause.TooFewClusters,
        FitStatus.ConstantOutcome => Cause.ConstantOutcome,
        FitStatus.PerfectFit => Cause.PerfectFit,
        FitStatus.NoWithinVariation => Cause.NoWithinVariation,
        FitStatus.RefitFailed => Cause.RefitFailed,
        FitStatus.UndefinedScale => Cause.UndefinedScale,
        FitStatus.InvalidSize => Cause.InvalidSize,
        FitStatus.TooManyStrata => Cause.LimitExceeded,
        _ => Cause.InvalidData,
    }, StatusText.Of(status));
}
