using Crt.Kernels;

namespace Crt;

/// <summary>
/// A fit that was made by a call for its replicate alone, with the further numbers that a tally scores.
/// </summary>
internal readonly record struct CalledFit(
    Result<ReplicateFit> Result,
    Maybe<double> RobustDf = default,
    Maybe<double> ModelDf = default,
    Maybe<double> PermutationP = default,
    Maybe<SizeTest> SizeTest = default);

/// <summary>
/// The fits that need each replicate as a <see cref="Trial"/>: the custom estimators', and before them the built-in
/// ones' if a user's generator draws the trials.
/// </summary>
internal sealed class CalledFits(Scenario scenario, SimulationOptions options)
{
    private readonly AnalysisOptions analysis = options.Analysis with
    {
        Recommend = false,
        IccInterval = false,
        MarginalIntervals = false,
        Backend = Backend.Simd.WithThreads(1),
    };

    /// <summary>Whether there are any.</summary>
    public bool AreNeeded => IncludeBuiltIn || !options.CustomEstimators.IsEmpty;

    public bool IncludeBuiltIn => scenario.Source is GeneratedClusters;

    /// <summary>For each replicate of a range, its fits. <paramref name="finished"/> is called after each.</summary>
    public CalledFit[][] Run(int first, int count, Action finished, CancellationToken cancellation)
    {
        var fits = new CalledFit[count][];
        void Fit(int replicate, Result<Trial> trial)
        {
            fits[replicate - first] = Of(trial, replicate, cancellation);
            finished();
        }

        int threads = options.Analysis.Backend.Threads;
        if (scenario.Source is ComputedClusters computed)
        {
            computed.Rows.Trials(options.Seed, first, count, options.Stratified, threads, Fit, cancellation);
        }
        else
        {
            Workers.Run(threads, count, workers =>
            {
                while (workers.TryTake(out int r))
                {
                    Fit(first + r, scenario.Generate(options.Seed, first + r).Bind(drawn => Trial.Create(drawn.Data)));
                }
            }, cancellation);
        }

        // An estimator that gave up because of the cancellation must not count as a failure.
        cancellation.ThrowIfCancellationRequested();
        return fits;
    }

    private static CalledFit Custom(CustomEstimator estimator, Result<Trial> trial) =>
        new(trial.Bind(estimator.Apply).Map(fit =>
            new ReplicateFit(fit.Estimate, fit.StandardError, default, fit.DegreesOfFreedom, default, default)));

    private CalledFit[] Of(Result<Trial> trial, int replicate, CancellationToken cancellation) =>
    [
        .. IncludeBuiltIn ? BuiltIn(trial, replicate, cancellation) : [],
        .. options.CustomEstimators.Select(estimator => Custom(estimator, trial)),
    ];

    /// <summary>An analysis gives one variance and a simulation scores two, so the trial is analyzed twice.</summary>
    private IEnumerable<CalledFit> BuiltIn(Result<Trial> trial, int replicate, CancellationToken cancellation)
    {
        Result<Analysis> By(AnalysisOptions method) =>
            trial.Bind(valid => Trial.AnalyzeEach([valid], method, cancellation)[0]);
        bool standardized = analysis.Estimand != Estimand.Coefficient;
        Result<Analysis> chosen = By(analysis with { PermutationSeed = unchecked(options.Seed + replicate) });
        Variance otherVariance = analysis.IsModelBased ? Variance.Robust : Variance.Model;
        Result<Analysis> other = standardized
            ? chosen
            : By(analysis with { Variance = otherVariance, Permutations = 0 });
        return analysis.Estimators.Select(estimator => chosen
            .Bind(found => found.For(estimator))
            .Bind(own => other.Bind(found => found.For(estimator)).Map(second => Combine(own, second, standardized)))
            .Match(fit => fit, problem => new CalledFit(problem)));
    }

    private CalledFit Combine(Estimate chosen, Estimate other, bool standardized)
    {
        (Estimate robust, Estimate model) = analysis.IsModelBased ? (other, chosen) : (chosen, other);
        var fit = new ReplicateFit(
            analysis.Inferential(chosen.Value),
            robust.StandardError,
            standardized ? default(Maybe<double>) : model.StandardError,
            chosen.DegreesOfFreedom,
            analysis.Family == Family.Gaussian ? chosen.Components.Map(components => components.Sigma2) : default,
            chosen.Components.Map(components => components.Tau2));
        return new CalledFit(
            fit,
            robust.DegreesOfFreedom,
            model.DegreesOfFreedom,
            chosen.Permutation.Map(test => test.PValue),
            chosen.Standardized.Match(means => means.SizeTest, () => default));
    }
}
