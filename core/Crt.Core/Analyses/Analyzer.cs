using System.Runtime.InteropServices;

namespace Crt;

/// <summary>
/// The steps of an analysis: fit, word the refusals, write the notes, compare subgroups, and test by permutation.
/// </summary>
internal static class Analyzer
{
    public static ImmutableArray<Result<Analysis>> Run(
        Trial[] trials, AnalysisOptions options, CancellationToken cancellation)
    {
        Result<Result<Analysis>[]> analyses = Result<Result<Analysis>[]>.Catching(() =>
        {
            AnalysisOptions valid = options.Checked([Estimator.MixedAncova1]);
            return valid.Waves(trials).SelectMany(wave => AnalyzeSuited(wave, valid, cancellation)).ToArray();
        });
        return ImmutableCollectionsMarshal.AsImmutableArray(
            analyses.Match(each => each, problem => Array.ConvertAll(trials, _ => (Result<Analysis>)problem)));
    }

    /// <summary>A trial whose data do not suit the family or the margin is refused whole, and the others go on.</summary>
    private static Result<Analysis>[] AnalyzeSuited(
        Trial[] trials, AnalysisOptions options, CancellationToken cancellation)
    {
        Problem?[] problems =
            Array.ConvertAll(trials, trial => FamilyRules.Against(trial, options) ?? Margins.Against(trial, options));
        var analyses = new Queue<Result<Analysis>>(
            Analyze([.. trials.Where((_, t) => problems[t] is null)], options, cancellation));
        return Array.ConvertAll(problems, problem => problem ?? analyses.Dequeue());
    }

    private static Result<Analysis>[] Analyze(Trial[] trials, AnalysisOptions options, CancellationToken cancellation)
    {
        Findings Weighted(Trial trial) => trial.Incomplete is null
            ? ModelFits.Of([trial], options, cancellation)[0]
            : WeightedEffect.Fit(trial, options, cancellation);
        Findings[] findings = options.MissingOutcomes == MissingOutcomes.Weight
            ? Array.ConvertAll(trials, Weighted)
            : ModelFits.Of(trials, options, cancellation);
        AddUnplanned(trials, options, findings, cancellation);
        var analyses = new Result<Analysis>[trials.Length];
        for (int t = 0; t < trials.Length; t++)
        {
            analyses[t] = Assemble(trials[t], options, findings[t], cancellation);
            if (trials[t].Subgroup.HasValue)
            {
                analyses[t] = analyses[t].Bind(
                    analysis => Result<Analysis>.Catching(() => SubgroupEffects.AddTo(analysis, cancellation)));
            }

            if (options.Permutations > 0)
            {
                analyses[t] = analyses[t].Bind(
                    analysis => Result<Analysis>.Catching(() => RandomizationTest.AddTo(analysis, cancellation)));
            }
        }

        return analyses;
    }

    private static void AddUnplanned(
        Trial[] trials, AnalysisOptions options, Findings[] findings, CancellationToken cancellation)
    {
        bool IsNeeded(int t) => RecommendedNotes.NeedsUnplanned(trials[t], options, findings[t]);
        int[] places = [.. Enumerable.Range(0, trials.Length).Where(IsNeeded)];
        if (places.Length == 0)
        {
            return;
        }

        Trial[] some = Array.ConvertAll(places, t => trials[t]);
        Findings[] refits = ModelFits.Of(some, RecommendedNotes.Unplanned(options), cancellation);
        foreach ((int t, Findings plain) in places.Zip(refits))
        {
            findings[t].Unplanned = plain.Results;
        }
    }

    private static Result<Analysis> Assemble(
        Trial trial, AnalysisOptions options, Findings findings, CancellationToken cancellation)
    {
        var refusals = new Refusals(trial, options, findings, cancellation);
        var results = new EstimatorResult[options.Estimators.Length];
        for (int e = 0; e < results.Length; e++)
        {
            Estimator estimator = options.Estimators[e];
            results[e] = new EstimatorResult(estimator, refusals.Review(estimator, findings.Results[e]));
        }

        if (!Array.Exists(results, result => result.Result.IsSuccess))
        {
            return ((Refusal<Estimate>)results[0].Result).Problem;
        }

        IEnumerable<Note> notes = AnalysisNotes.Of(trial, options, findings, results);
        return new Analysis(trial, options, ImmutableCollectionsMarshal.AsImmutableArray(results), notes)
        {
            AdjustedForStrata = findings.IrregularStrata,
            Weighted = findings.Weighting?.Rows,
        };
    }
}
