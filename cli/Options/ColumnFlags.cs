namespace Crt.Cli;

/// <summary>The options that say which columns of a data file make the trial.</summary>
internal sealed class ColumnFlags(Command command)
{
    private readonly Flag cluster = new(command, "--cluster", "COL", "The column of cluster ids.");
    private readonly Flag treatment = new(command, "--treatment", "COL", "The column of arms.");
    private readonly Flag outcome = new(command, "--outcome", "COL", "The column of outcomes: continuous, binary or counts.");
    private readonly Flag covariates = new(command, "--covariates", "A,B", "Columns to adjust for. Text is taken as categories.");
    private readonly Flag categorical = new(command, "--categorical", "COL,...", "Covariates whose numbers are codes for categories.");
    private readonly Flag treated = new(command, "--treated", "VALUE", "The treated arm's value, unless arms are 0/1, yes/no or plainly named.");
    private readonly Flag control = new(command, "--control", "VALUE", "The control arm's value, where there are more than two arms.");
    private readonly Flag @event = new(command, "--event", "VALUE", "The value of a two-valued outcome that counts as 1, unless that is plain.");
    private readonly Flag missing = new(command, "--missing", "CODES", "Further codes for a missing value, as in --missing=-99,-8.");
    private readonly Flag missingCovariates = new(
        command,
        "--missing-covariates",
        "mean|drop|error",
        "What a missing covariate does to its row. Default: mean.");
    private readonly Flag sheet = new(command, "--sheet", "NAME", "A workbook's sheet, by name or number.");
    private readonly Flag decimalMark = new(command, "--decimal", "point|comma", "The decimal mark, where a file leaves it open.");
    private readonly Flag encoding = new(command, "--encoding", "NAME", "The code page of text that is neither Unicode nor Windows-1252.");

    public Flag[] All =>
        [cluster, treatment, outcome, covariates, categorical, treated, control, @event, missing, missingCovariates, sheet, decimalMark, encoding];

    public TrialColumns Read(ParseResult parsed, string strata) =>
        new(cluster.Needed(parsed), treatment.Needed(parsed), outcome.Needed(parsed))
        {
            Covariates = covariates.List(parsed),
            Categorical = categorical.List(parsed),
            Strata = strata,
            Treated = treated.Text(parsed),
            Control = control.Text(parsed),
            Event = @event.Text(parsed),
            Missing = missing.List(parsed),
            MissingCovariates = missingCovariates.Choice<MissingCovariates>(parsed),
            Sheet = sheet.Text(parsed),
            DecimalMark = decimalMark.Text(parsed) switch
            {
                "." => DecimalMark.Point,
                "," => DecimalMark.Comma,
                _ => decimalMark.Choice<DecimalMark>(parsed),
            },
            Encoding = encoding.Text(parsed),
        };
}
