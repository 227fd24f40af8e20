namespace Crt.Output;

/// <summary>One outcome of one group and one pair of arms, analyzed or refused.</summary>
/// <param name="Group">Empty where the file is one trial.</param>
/// <param name="Contrast">Empty where there is one treated arm.</param>
/// <param name="Outcome">The outcome's name.</param>
/// <param name="Trial">Its rows.</param>
/// <param name="Analysis">What they show.</param>
internal sealed record OutcomeAnalysis(
    string Group, string Contrast, string Outcome, Result<Trial> Trial, Result<Analysis> Analysis)
{
    /// <summary>The clusters analyzed; where the analysis was refused, those that have rows.</summary>
    public ImmutableArray<Cluster> Clusters =>
        Analysis.Match(analysis => analysis.Clusters, _ => Trial.Match(trial => trial.Clusters, _ => []));

    /// <summary>
    /// Analyzes each contrast and outcome of each group. It refuses a wrong option, and a single trial with no result
    /// at all.
    /// </summary>
    public static OutcomeAnalysis[] Of(TrialTable table, AnalysisOptions options, CancellationToken cancellation)
    {
        (string Group, string Contrast, string Outcome, Func<Result<TrialData>> Cut)[] parts =
        [
            .. from arms in table.Contrasts
               let contrast = table.Contrasts.Length > 1 ? $"{arms.Treated} vs {arms.Control}" : ""
               from part in arms.Parts()
               select (part.Group, contrast, part.Outcome, part.Cut),
        ];
        Result<Trial>[] trials =
            Crt.Trial.CreateEach([.. parts.Select(part => part.Cut)], options.Backend, cancellation);
        IEnumerable<Trial> valid = trials.OfType<Success<Trial>>().Select(found => found.Value);
        var analyses = new Queue<Result<Analysis>>(Crt.Trial.AnalyzeEach(valid, options, cancellation));
        if (analyses.FirstOrDefault() is Refusal<Analysis> { Problem.Cause: Cause.InvalidOption } refusal
            && !analyses.Any(analysis => analysis.IsSuccess))
        {
            throw new ProblemException(refusal.Problem);
        }

        OutcomeAnalysis[] all = [.. parts.Zip(trials, (part, trial) =>
            new OutcomeAnalysis(part.Group, part.Contrast, part.Outcome, trial, trial.Bind(_ => analyses.Dequeue())))];
        bool hasNoResult = !table.IsGrouped && !all.Any(part => part.Analysis.IsSuccess);
        return hasNoResult && all[0].Analysis is Refusal<Analysis> first
            ? throw new ProblemException(first.Problem)
            : all;
    }

    /// <summary>Each estimator's result; where the whole was refused, that refusal.</summary>
    public ImmutableArray<EstimatorResult> Results(AnalysisOptions options) => Analysis.Match(
        analysis => analysis.Results,
        problem => [.. options.Estimators.Select(estimator => new EstimatorResult(estimator, problem))]);
}
