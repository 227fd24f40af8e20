namespace Crt.Reports;

/// <summary>Which estimate a report is about.</summary>
internal static class MainEstimate
{
    /// <summary>
    /// The first that was asked for. Asking for all expresses no choice, so the default estimator leads then.
    /// </summary>
    public static Estimate Of(Analysis analysis) =>
        analysis.Options.Estimators.SequenceEqual(AnalysisOptions.AllEstimatorsOf(analysis.Options.Family))
            ? analysis.For(Estimator.MixedAncova1).Match(estimate => estimate, _ => analysis.Estimates[0])
            : analysis.Estimates[0];
}
