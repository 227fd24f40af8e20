namespace Crt.Requests;

/// <summary>The options that say which columns of a data file make the trial.</summary>
internal sealed class ColumnFlags(Command command)
{
    private readonly Flag cluster = new(command, "--cluster", "COL", "The column of cluster ids.");
    private readonly Flag treatment = new(command, "--treatment", "COL", "The column of arms.");
    private readonly Flag outcome = new(command, "--outcome", "COL",
        "The column of outcomes: continuous, binary or counts. analyze takes several, as A,B.");
    private readonly Flag covariates =
        new(command, "--covariates", "A,B", "Columns to adjust for. Text is taken as categories.");
    private readonly Flag categorical =
        new(command, "--categorical", "COL,...", "Covariates whose numbers are codes for categories.");
    private readonly Flag treated = new(command, "--treated", "VALUE",
        "The treated arm's value, unless arms are 0/1, yes/no or plainly named. "
            + "analyze compares several with the control, if repeated.");
    private readonly Flag control =
        new(command, "--control", "VALUE", "The control arm's value, where there are more than two arms.");
    private readonly Flag @event =
        new(command, "--event", "VALUE", "The value of a two-valued outcome that counts as 1, unless that is plain.");
    private readonly Flag missing = new(command, "--missing", "[COL=]CODES",
        "Codes or labels for a missing value: --missing age=98,99 in one column, or --missing=-99 in all. "
            + "May be repeated.");
    private readonly Flag missingCovariates = new(command, "--missing-covariates", "mean|drop|error",
        "What a missing covariate does to its row. Default: mean.");
    private readonly StepFlags steps = new(command);
    private readonly FileFlags cells = new(command);

    public Flag[] All =>
    [
        cluster, treatment, outcome, covariates, categorical, treated, control, @event, missing, missingCovariates,
        .. steps.All, .. cells.All,
    ];

    public Trial ReadTrial(ParseResult parsed, InputRecord record, string strata) =>
        Trial.Create(record.Load(Read(parsed, strata), "").Whole()).OrThrow();

    public TrialColumns Read(ParseResult parsed, string strata)
    {
        var columns = new TrialColumns(cluster.Needed(parsed), treatment.Needed(parsed), outcome.Needed(parsed))
        {
            Covariates = covariates.List(parsed),
            Categorical = categorical.List(parsed),
            Strata = strata,
            Treated = treated.All(parsed).FirstOrDefault(""),
            Arms = treated.All(parsed) is { Length: > 1 } several ? [.. several] : [],
            Control = control.Text(parsed),
            Event = @event.Text(parsed),
            Missing = missing.Codes(parsed),
            MissingCovariates = missingCovariates.Choice<MissingCovariates>(parsed),
        };
        return cells.Apply(parsed, steps.Apply(parsed, columns));
    }
}
