namespace Crt.Requests;

/// <summary>A trial's table, and the analysis of each of its groups and outcomes.</summary>
internal sealed record AnalyzeAnswer(TrialTable Table, OutcomeAnalysis[] Parts, AnalysisOptions Options)
{
    /// <param name="influence">Whether the document has each cluster's influence.</param>
    public Presentation Present(bool influence) => AnalysisPresentation.Of(Parts, Table, Options, influence);
}

/// <summary>The options that say what to estimate in a trial's data.</summary>
internal sealed class AnalyzeRequest(Command command)
{
    private readonly ColumnFlags columns = new(command);
    private readonly Flag trials =
        new(command, "--trials", "COL", "With --family binomial: the total that each row's events are out of.");
    private readonly Flag exposure =
        new(command, "--exposure", "COL", "With --family poisson: each row's person-time.");
    private readonly Flag strata = new(command, "--strata", "COL",
        "The column of randomization strata or matched pairs. "
            + "Where their shares treated differ, the estimate is adjusted too.");
    private readonly Flag by = new(command, "--by", "COL", "Analyze each value of this column as a trial of its own.");
    private readonly Flag subgroup = new(command, "--subgroup", "COL",
        "Add the effect in each level of this column, and the test of interaction, from one model.");
    private readonly MethodFlags method = new(command, "mixed-ancova1");
    private readonly Flag pi =
        new(command, "--pi", "P", "The design's probability of treatment. Default: the share of clusters treated.");
    private readonly Flag seed = new(command, "--seed", "S", "The seed of the permutations. Default: 1.");
    private readonly Flag space =
        new(command, "--space", "FILE", "Permute only within this space, saved by crt randomize.");

    public bool IsGrouped(ParseResult parsed) => by.IsIn(parsed);

    /// <summary>Checks the options, and only then reads the data.</summary>
    public AnalyzeAnswer Answer(ParseResult parsed, InputRecord record, Backend backend, Runner runner)
    {
        TrialColumns wanted = columns.Read(parsed, strata.Text(parsed)) with
        {
            Subgroup = subgroup.Text(parsed),
            Trials = trials.Text(parsed),
            Exposure = exposure.Text(parsed),
        };
        AnalysisOptions asked = method.Read(parsed) with
        {
            Pi = pi.Number(parsed),
            PermutationSeed = seed.Seed(parsed),
            Space = space.IsIn(parsed)
                ? Input.Read(space.Text(parsed), SpaceFile.Load, record.Join(space.Text(parsed)))
                : default(Maybe<AllocationSpace>),
            IccInterval = !record.IsBatch, // It costs ten times the fit, and a batch does not report it.
            MarginalIntervals = true,
            Backend = backend,
        };
        AnalysisOptions options = asked.Checked([Estimator.MixedAncova1]);
        Flag.Require(
            !options.Pi.HasValue || wanted.Arms.IsEmpty,
            $"--pi is the probability of treatment among two arms, so it does not apply to several --treated arms. "
                + $"Leave out --pi, and each comparison uses its own share of clusters treated.");
        return runner.Run("Analyzing", 0, _ =>
        {
            TrialTable table = record.Load(wanted, by.Text(parsed));
            Flag.Require(
                !options.Space.HasValue || !table.HasOtherArms,
                $"--space holds allocations to two arms, and the data have more. "
                    + $"Leave out --space, or give the arms as they were randomized.");
            return new AnalyzeAnswer(table, OutcomeAnalysis.Of(table, options, runner.Cancellation), options);
        }).Value;
    }
}
