using System.Buffers;

namespace Crt.Kernels;

/// <summary>Fits batches of trials straight from spans.</summary>
public static class BatchFit
{
    /// <summary>The most covariate columns that a trial may have.</summary>
    public const int MostCovariates = 500;

    /// <summary>The most points that <see cref="FitOptions.Quadrature"/> may have.</summary>
    public const int MostQuadraturePoints = 50;

    /// <summary>
    /// Fits each estimator to each trial. A trial that cannot be fitted gets its own status and does not affect the
    /// others. A constant or collinear covariate is dropped. Safe to call from several threads at once.
    /// </summary>
    /// <param name="batch">The trials.</param>
    /// <param name="estimators">The estimators to compute.</param>
    /// <param name="options">The variance and the fitting method.</param>
    /// <param name="results">Receives trial t's result for estimator e at t * estimators.Length + e.</param>
    /// <param name="cancellation">
    /// Stops the work early, by <see cref="OperationCanceledException"/>. The trials that were not reached are then
    /// <see cref="FitStatus.NotFitted"/>.
    /// </param>
    /// <exception cref="ArgumentException">The spans do not fit together, or an option is out of range.</exception>
    public static unsafe void Run(
        TrialBatch batch,
        ReadOnlySpan<Estimator> estimators,
        FitOptions options,
        Span<FitResult> results,
        CancellationToken cancellation = default)
    {
        FitSettings settings = Settings(estimators, options, !batch.Strata.IsEmpty);
        int covariates = Check(batch), trials = batch.TrialStarts.Length - 1, rows = batch.Outcome.Length;
        Require(
            results.Length == (long)trials * estimators.Length,
            "results must have one entry for each trial and estimator.");
        Require(
            batch.Denominators.IsEmpty || (batch.Denominators.Length == rows && options.Family != Family.Gaussian),
            "Denominators must be empty, or in the binomial and Poisson families as long as Outcome.");
        int[] slots = Array.ConvertAll(estimators.ToArray(), settings.Models.SlotOf);
        results.Clear();

        fixed (int* starts = batch.ClusterStarts, strata = batch.Strata)
        fixed (bool* treated = batch.Treated)
        fixed (double* outcome = batch.Outcome, x = batch.Covariates, denominators = batch.Denominators)
        fixed (FitResult* target = results)
        {
            var columns = new ReadOnlyMemory<double>[covariates + 1];
            for (int c = 0; c <= covariates; c++)
            {
                columns[c] = Borrow(c < covariates ? x + (long)c * rows : outcome, rows);
            }

            Memory<int> allStarts = Borrow(starts, batch.ClusterStarts.Length);
            Memory<int> allStrata = Borrow(strata, batch.Strata.Length);
            Memory<bool> allTreated = Borrow(treated, batch.Treated.Length);
            var all = new TrialRows[trials];
            for (int t = 0; t < trials; t++)
            {
                int first = batch.TrialStarts[t], m = batch.TrialStarts[t + 1] - first;
                all[t] = new TrialRows(
                    allStarts.Slice(first, m + 1),
                    allTreated.Slice(first, m),
                    allStrata.IsEmpty ? default : allStrata.Slice(first, m),
                    columns);
            }

            ReadOnlyMemory<double> allDenominators = Borrow(denominators, batch.Denominators.Length);
            var source = TrialSource.Of(all, Array.ConvertAll(all, _ => allDenominators), options.Family);
            Require(source.WorkspaceLength(settings) <= FitPlan.LongestWorkspace,
                "A trial's clusters and covariates need more than 1 GiB. Use fewer covariates.");
            Memory<FitResult> output = Borrow(target, results.Length);
            options.Backend.Fit(source, settings, (trial, found) =>
            {
                for (int e = 0; e < slots.Length; e++)
                {
                    output.Span[trial * slots.Length + e] = found.Result(slots[e]);
                }
            }, cancellation);
        }
    }

    private static FitSettings Settings(ReadOnlySpan<Estimator> estimators, FitOptions options, bool stratified)
    {
        Require(
            !estimators.IsEmpty && Array.TrueForAll(estimators.ToArray(), Enum.IsDefined),
            "estimators must name at least one of the estimators, and nothing else.");
        Require(Enum.IsDefined(options.Variance), "variance is not one of the known variances.");
        Require(options.Pi is >= 0 and < 1, "pi must be above 0 and below 1, or 0 for the share of clusters treated.");
        Require(Enum.IsDefined(options.Family), "family is not one of the known families.");
        var models = ModelList.Of(options.Family, estimators);
        bool linear = options.Family == Family.Gaussian;
        Require(
            linear || !models.Any(model => model.Rows != Level.Individuals),
            "estimators of cluster means and totals are for the Gaussian family alone.");
        Require(linear || !options.Reml, "reml is for the Gaussian family alone.");
        Require(
            !models.Any(model => !model.Offers(options.Variance)),
            "variance must be the default, model or the jackknife for a logistic or Poisson mixed model, "
                + "and one of those or cr0, cr2 or cr3 for the other models of those families and for a GEE.");
        bool integrates = !linear && models.Any(model => model.IsMixed);
        Require(
            options.Quadrature == 1 || (integrates && options.Quadrature is > 1 and <= MostQuadraturePoints),
            $"quadrature must be 1, or for a logistic or Poisson mixed model up to {MostQuadraturePoints}.");
        return new FitSettings
        {
            Models = models,
            Quadrature = options.Quadrature,
            Method = options.Variance.Traits(),
            Pi = options.Pi,
            Flags = FitSettings.FlagsOf(options.Reml, options.FixedCentering, stratified) | FitFlags.LogLikelihood,
        };
    }

    /// <summary>
    /// The kernels do not check bounds, so every offset is checked here. Returns the number of covariates.
    /// </summary>
    private static int Check(TrialBatch batch)
    {
        int rows = batch.Outcome.Length;
        int clusters = batch.Treated.Length;
        int covariates = rows == 0 ? 0 : batch.Covariates.Length / rows;
        Require(
            batch.Covariates.Length == covariates * rows,
            "Covariates must hold whole columns, each as long as Outcome.");
        Require(covariates <= MostCovariates, $"There are more than {MostCovariates} covariates.");
        Require(
            Partitions(batch.TrialStarts, clusters),
            "TrialStarts must rise from 0 to the number of clusters, the length of Treated.");
        Require(batch.ClusterStarts.Length == clusters + 1 && Partitions(batch.ClusterStarts, rows),
            "ClusterStarts must have one entry more than Treated, and rise from 0 to the length of Outcome.");
        Require(batch.Strata.IsEmpty || batch.Strata.Length == clusters, "Strata must be empty or as long as Treated.");
        for (int t = 0; t + 1 < batch.TrialStarts.Length; t++)
        {
            int first = batch.TrialStarts[t], m = batch.TrialStarts[t + 1] - first;
            Require(batch.Strata.IsEmpty || m == 0 || !batch.Strata.Slice(first, m).ContainsAnyExceptInRange(0, m - 1),
                "Strata must be numbered from 0 to below each trial's number of clusters.");
        }

        return covariates;
    }

    [MethodImpl(Stage)]
    internal static bool Partitions(ReadOnlySpan<int> starts, int total)
    {
        int falls = 0;
        for (int i = 1; i < starts.Length; i++)
        {
            falls |= starts[i] | (starts[i] - starts[i - 1]);
        }

        return !starts.IsEmpty && starts[0] == 0 && starts[^1] == total && falls >= 0;
    }

    internal static void Require(bool holds, string message)
    {
        if (!holds)
        {
            throw new ArgumentException(message);
        }
    }

    private static unsafe Memory<T> Borrow<T>(T* start, int length) where T : unmanaged =>
        new Borrowed<T>(start, length).Memory;

    /// <summary>A pinned span, in a form that can cross to other threads.</summary>
    private sealed unsafe class Borrowed<T>(T* start, int length) : MemoryManager<T>
        where T : unmanaged
    {
        public override Span<T> GetSpan() => new(start, length);

        public override MemoryHandle Pin(int elementIndex = 0) => new(start + elementIndex);

        public override void Unpin()
        {
        }

        protected override void Dispose(bool disposing)
        {
        }
    }
}
