namespace Crt;

/// <summary>Sends each estimator to the linear kernels or to their generalized siblings.</summary>
internal static class ModelFits
{
    /// <summary>Fits every estimator of the options, which have been checked, to every trial.</summary>
    public static Findings[] Of(Trial[] trials, AnalysisOptions options, CancellationToken cancellation)
    {
        ImmutableArray<Estimator> linear = options.Estimators.RemoveAll(options.IsGeneralized);
        if (linear.Length == options.Estimators.Length)
        {
            return TrialBatches.Fit(trials, options, cancellation);
        }

        Findings[] all = Array.ConvertAll(trials, _ => new Findings(options.Estimators.Length));
        void Include(ImmutableArray<Estimator> some, Func<Trial[], AnalysisOptions, CancellationToken, Findings[]> fit)
        {
            int[] places = [.. some.Select(estimator => options.Estimators.IndexOf(estimator))];
            Findings[] parts = some.IsEmpty ? [] : fit(trials, options with { Estimators = some }, cancellation);
            foreach ((Findings whole, Findings part) in all.Zip(parts))
            {
                whole.Include(part, places);
            }
        }

        Include(linear, TrialBatches.Fit);
        Include(options.Estimators.RemoveRange(linear), GeneralizedBatches.Fit);
        return all;
    }
}
