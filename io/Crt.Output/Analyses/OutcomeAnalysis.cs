namespace Crt.Output;

/// <summary>One outcome of one group, analyzed or refused. The group is empty where the file is one trial.</summary>
internal sealed record OutcomeAnalysis(string Group, string Outcome, Result<Trial> Trial, Result<Analysis> Analysis)
{
    /// <summary>Analyzes each outcome of each group. It refuses a wrong option, and a single trial with no result at all.</summary>
    public static OutcomeAnalysis[] Of(TrialTable table, AnalysisOptions options, CancellationToken cancellation)
    {
        (string Group, string Outcome, Result<Trial> Trial)[] parts =
        [
            .. (table.IsGrouped ? table.Groups() : table.Outcomes.Select(data => (Group: "", Data: data)))
                .Select(part => (part.Group, part.Data.OutcomeName, Crt.Trial.Create(part.Data))),
        ];
        IEnumerable<Trial> valid = parts.Select(part => part.Trial).OfType<Success<Trial>>().Select(found => found.Value);
        var analyses = new Queue<Result<Analysis>>(Crt.Trial.AnalyzeEach(valid, options, cancellation));
        if (analyses.FirstOrDefault() is Refusal<Analysis> { Problem.Cause: Cause.InvalidOption } refusal
            && !analyses.Any(analysis => analysis.IsSuccess))
        {
            throw new ProblemException(refusal.Problem);
        }

        OutcomeAnalysis[] all =
            [.. parts.Select(part => new OutcomeAnalysis(part.Group, part.Outcome, part.Trial, part.Trial.Bind(_ => analyses.Dequeue())))];
        return !table.IsGrouped && !all.Any(part => part.Analysis.IsSuccess) && all[0].Analysis is Refusal<Analysis> first
            ? throw new ProblemException(first.Problem)
            : all;
    }

    /// <summary>Each estimator's result; where the whole was refused, that refusal.</summary>
    public ImmutableArray<EstimatorResult> Results(AnalysisOptions options) =>
        Analysis.Match(analysis => analysis.Results, problem => [.. options.Estimators.Select(estimator => new EstimatorResult(estimator, problem))]);
}
