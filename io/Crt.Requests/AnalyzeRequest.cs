namespace Crt.Requests;

/// <summary>A trial's table, and the analysis of each of its groups and outcomes.</summary>
internal sealed record AnalyzeAnswer(TrialTable Table, OutcomeAnalysis[] Parts, AnalysisOptions Options)
{
    /// <param name="influence">Whether the document has each cluster's influence.</param>
    public Presentation Present(bool influence) => AnalysisPresentation.Of(Parts, Table, Options, influence);
}

/// <summary>Answers the options that say what to estimate in a trial's data.</summary>
internal static class AnalyzeRequest
{
    /// <summary>Checks the options, and only then reads the data.</summary>
    public static AnalyzeAnswer Answer(Given given, InputRecord record, Backend backend, Runner runner)
    {
        TrialColumns wanted = ColumnRequest.Read(given);
        string space = given.Text(Flags.Space);
        AnalysisOptions asked = MethodRequest.Read(given) with
        {
            Pi = given.Number(Flags.Pi),
            PermutationSeed = given.Seed,
            Space = given.Has(Flags.Space)
                ? Input.Read(space, SpaceFile.Load, record.Join(space))
                : default(Maybe<AllocationSpace>),
            IccInterval = !record.IsBatch, // It costs ten times the fit, and a batch does not report it.
            MarginalIntervals = !given.Has(Flags.SkipMeanIntervals),
            Backend = backend,
        };
        AnalysisOptions options = asked.Checked([Estimator.MixedAncova1]);
        return runner.Run("Analyzing", 0, _ =>
        {
            TrialTable table = record.Load(wanted, given.Text(Flags.By));
            Require(
                !options.Space.HasValue || !table.HasOtherArms,
                $"{Flags.Space} holds allocations to two arms, and the data have more. "
                    + $"Leave out {Flags.Space}, or give the arms as they were randomized.");
            return new AnalyzeAnswer(table, OutcomeAnalysis.Of(table, options, runner.Cancellation), options);
        }).Value;
    }
}
