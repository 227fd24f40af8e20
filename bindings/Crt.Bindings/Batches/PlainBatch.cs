using Crt.Kernels;

namespace Crt.Bindings;

/// <summary>
/// The short way for a batch in which the data rules have nothing to do, as in most simulations: complete numbers, with
/// each trial's and each cluster's rows together. The first trial goes the command's way, which settles the options,
/// the arms and the fields. The rest go straight to the core, a few at a time, so that their rows stay in the cache.
/// </summary>
internal static class PlainBatch
{
    private const int TrialsAtOnce = 32;

    /// <summary>The options that change neither how rows are read nor what else a trial holds.</summary>
    private static readonly string[] PlainOptions =
    [
        "cluster", "treatment", "outcome", "covariates", "by", "treated", "control", "missing_covariates",
        "estimator", "variance", "centering", "reml", "interval", "level", "pi", "df", "threads",
    ];

    /// <summary>The same answer as the command's way gives; or null if the batch is not plain.</summary>
    public static Answer? Fit(
        Question question, Func<InputRecord, AnalyzeAnswer> analyze, CancellationToken cancellation)
    {
        if (question.Table is not { } table || !question.Values.All(option => PlainOptions.Contains(option.Key)))
        {
            return null;
        }

        GivenRecord head = question.Record() with { CellsOf = all => all.FirstGroup(question.Values["by"].First()) };
        if (Result<AnalyzeAnswer>.Catching(() => analyze(head)) is not Success<AnalyzeAnswer> { Value: var first })
        {
            return null;
        }

        // One note always says which arm is which. Any other means that a rule had something to do.
        ResultFrame pattern = Answer.OfBatch(first.Present(influence: false)).Frames[0];
        if (first.Table is not { Notes.Length: 1, Outcomes: [var data] }
            || !BatchResults.CanFill(pattern, first.Options))
        {
            return null;
        }

        return table.Borrowing(() =>
            PlainTrials.Of(question, data) is { } trials ? Fit(trials, first, pattern, cancellation) : null);
    }

    private static Answer? Fit(
        PlainTrials trials, AnalyzeAnswer first, ResultFrame pattern, CancellationToken cancellation)
    {
        var results = new BatchResults(pattern, first.Options, trials.Groups);
        Backend backend = first.Options.Backend;
        AnalysisOptions options = first.Options with { IccInterval = false, Backend = backend.WithThreads(1) };
        bool isPlain = true;
        void FitBlocks(Workers blocks)
        {
            while (Volatile.Read(ref isPlain) && blocks.TryTake(out int block))
            {
                int start = block * TrialsAtOnce, count = Math.Min(TrialsAtOnce, trials.Groups.Length - start);
                Trial?[] some = [.. Enumerable.Range(start, count).Select(trials.Read)];
                if (Array.Exists(some, trial => trial is null))
                {
                    isPlain = false;
                    return;
                }

                foreach ((int t, Result<Analysis> analysis) in Trial.AnalyzeEach(some!, options, cancellation).Index())
                {
                    results.Set(start + t, some[t]!, analysis);
                }
            }
        }

        Workers.Run(backend.Threads, (trials.Groups.Length - 1) / TrialsAtOnce + 1, FitBlocks, cancellation);
        return isPlain && !trials.HasSuspectedCodes()
            ? new Answer([], [.. first.Table.Notes, .. results.Notes()], [results.Frame], null)
            : null;
    }
}
