namespace Crt.Kernels.Native;

/// <summary>Checks a call's arguments, groups its rows by cluster, and fits them.</summary>
internal static unsafe class RowBatch
{
    public static void Fit(
        Data* data, int* trialStarts, int trials, int* estimators, int count, Options* options, Result* results)
    {
        BatchFit.Require(
            data is not null && trialStarts is not null && estimators is not null && (results is not null || trials == 0),
            "data, trial_starts, estimators and results must not be NULL.");
        (int rows, int covariates) = (data->Rows, data->Covariates);
        BatchFit.Require(
            rows >= 0 && covariates is >= 0 and <= BatchFit.MostCovariates && (long)rows * covariates <= Array.MaxLength,
            "rows must be at least 0, covariates from 0 to 500, and their product below 2^31.");
        bool hasColumns = data->Cluster is not null && data->Treated is not null && data->Outcome is not null;
        BatchFit.Require(
            rows == 0 || (hasColumns && (covariates == 0 || data->X is not null)),
            "cluster, treated and outcome must not be NULL, nor x if there are covariates.");
        BatchFit.Require(
            count is >= 1 and <= 13 && trials >= 0 && (long)trials * count < Array.MaxLength,
            "n_estimators must be from 1 to 13, n_trials at least 0, and their product below 2^31.");
        var starts = new ReadOnlySpan<int>(trialStarts, trials + 1);
        BatchFit.Require(BatchFit.Partitions(starts, rows), "trial_starts must rise from 0 to rows.");
        Options given = Widened(options);
        FitOptions checkedOptions = Read(given);

        var groups = new RowGroups(*data, starts);
        var fits = new FitResult[trials * count];
        BatchFit.Run(new TrialBatch
        {
            TrialStarts = groups.TrialStarts,
            ClusterStarts = groups.ClusterStarts,
            Treated = groups.Treated,
            Strata = groups.Strata,
            Outcome = groups.Arrange(new ReadOnlySpan<double>(data->Outcome, rows)),
            Denominators = given.Denominator is null
                ? []
                : groups.Arrange(new ReadOnlySpan<double>(given.Denominator, rows)),
            Covariates = groups.Arrange(new ReadOnlySpan<double>(data->X, rows * covariates)),
        }, new ReadOnlySpan<Estimator>(estimators, count), checkedOptions, fits);

        for (int r = 0; r < fits.Length; r++)
        {
            int fault = groups.Faults[r / count];
            double Unless(double value) => fault == Status.Ok ? value : double.NaN;
            ref readonly FitResult fit = ref fits[r];
            results[r] = new Result
            {
                Status = fault == Status.Ok ? (int)fit.Status : fault,
                Estimate = Unless(fit.Estimate),
                Se = Unless(fit.StandardError),
                Df = Unless(fit.DegreesOfFreedom),
                ModelSe = Unless(fit.ModelStandardError),
                Sigma2 = Unless(fit.Sigma2),
                Tau2 = Unless(double.IsNaN(fit.Tau2) ? fit.WorkingCorrelation : fit.Tau2),
                LogLik = Unless(fit.LogLikelihood),
            };
        }
    }

    /// <summary>The caller's options, with 0, the default, in each field that its header does not have.</summary>
    private static Options Widened(Options* options)
    {
        Options widened = default;
        if (options is not null)
        {
            BatchFit.Require(
                options->Size == sizeof(Options) || options->Size == Options.FirstSize,
                "options->size is not that of a crt_options which this library knows. Start from CRT_OPTIONS_DEFAULT.");
            Buffer.MemoryCopy(options, &widened, sizeof(Options), options->Size);
        }

        return widened;
    }

    private static FitOptions Read(Options options)
    {
        BatchFit.Require(
            options is { Reml: 0 or 1, FixedCentering: 0 or 1, Reserved: 0, Threads: >= 0 and <= 1024 },
            "reml and fixed_centering must be 0 or 1, reserved 0, and threads from 0 to 1024.");
        return new FitOptions
        {
            Family = (Family)options.Family,
            Quadrature = options.Quadrature == 0 ? 1 : options.Quadrature,
            Variance = (Variance)options.Variance,
            Reml = options.Reml == 1,
            FixedCentering = options.FixedCentering == 1,
            Pi = options.Pi,
            Backend = options.Threads == 0 ? Backend.Simd : Backend.Simd.WithThreads(options.Threads),
        };
    }
}
