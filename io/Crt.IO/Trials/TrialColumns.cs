namespace Crt.IO;

/// <summary>A file's decimal mark.</summary>
public enum DecimalMark
{
    /// <summary>Whichever the file shows; a file that does not settle it is refused.</summary>
    Detect,

    /// <summary>1,234.5</summary>
    Point,

    /// <summary>1.234,5</summary>
    Comma,
}

/// <summary>A file whose columns are added to a trial's, such as an allocation list.</summary>
/// <param name="Path">The file.</param>
/// <param name="On">The column that both have. The joined file has one row for each of its values.</param>
public sealed partial record JoinedFile(string Path, string On)
{
    /// <summary>A workbook's sheet, by name or by number from 1.</summary>
    public string Sheet { get; init; } = "";
}

/// <summary>
/// Which columns of a file make the trial, and how to read them. Text options are empty where not given.
/// </summary>
/// <param name="Cluster">The column of cluster ids.</param>
/// <param name="Treatment">The column of arms.</param>
/// <param name="Outcome">
/// The column of outcomes. For <see cref="TrialFile.ReadEach(string, TrialColumns)"/> it may be several, between
/// commas.
/// </param>
public sealed partial record TrialColumns(string Cluster, string Treatment, string Outcome)
{
    /// <summary>The columns to adjust for. Those that hold text are categorical.</summary>
    public ImmutableArray<string> Covariates { get; init; } = [];

    /// <summary>The covariates whose numbers are codes for categories.</summary>
    public ImmutableArray<string> Categorical { get; init; } = [];

    /// <summary>The column of randomization strata.</summary>
    public string Strata { get; init; } = "";

    /// <summary>The column in each of whose levels the effect is estimated too.</summary>
    public string Subgroup { get; init; } = "";

    /// <summary>The column of totals, where a row's outcome is its events out of so many.</summary>
    public string Trials { get; init; } = "";

    /// <summary>The column of person-time, where a row's outcome is a count.</summary>
    public string Exposure { get; init; } = "";

    /// <summary>The treated arm's value, needed unless the coding is plain.</summary>
    public string Treated { get; init; } = "";

    /// <summary>The control arm's value, needed where there are more than two arms.</summary>
    public string Control { get; init; } = "";

    /// <summary>The value of a two-valued outcome that counts as 1, needed unless the coding is plain.</summary>
    public string Event { get; init; } = "";

    /// <summary>
    /// Further codes or labels for a missing value: <c>-99</c> in every column, or <c>age=98,99</c> in one.
    /// </summary>
    public ImmutableArray<string> Missing { get; init; } = [];

    /// <summary>What to do with a row whose covariate is missing.</summary>
    public MissingCovariates MissingCovariates { get; init; }

    /// <summary>A workbook's sheet, by name or by number from 1.</summary>
    public string Sheet { get; init; } = "";

    /// <summary>The decimal mark of numbers that are stored as text.</summary>
    public DecimalMark DecimalMark { get; init; }

    /// <summary>The text encoding's name, for a code page other than Windows-1252.</summary>
    public string Encoding { get; init; } = "";

    /// <summary>Files whose columns are added, in this order, before any other step.</summary>
    public ImmutableArray<JoinedFile> Joins { get; init; } = [];

    /// <summary>
    /// Conditions that a row must meet, such as <c>site=A,B</c>, <c>site!=C</c> or <c>age&gt;=18</c>.
    /// </summary>
    public ImmutableArray<string> Where { get; init; } = [];

    /// <summary>
    /// In a long file, the column that tells people apart. It needs <see cref="Time"/> and <see cref="At"/>.
    /// </summary>
    public string Person { get; init; } = "";

    /// <summary>In a long file, the column that tells a person's visits apart.</summary>
    public string Time { get; init; } = "";

    /// <summary>The time whose row gives the outcome. Someone without such a row counts as lost.</summary>
    public string At { get; init; } = "";

    /// <summary>
    /// The time whose row gives the covariates, with the outcome's value there as the first of them. With
    /// <see cref="Trials"/> or <see cref="Exposure"/>, that value is the proportion or the rate.
    /// </summary>
    public string Baseline { get; init; } = "";

    /// <summary>
    /// Every arm that is compared with the control, where there are several. <see cref="Treated"/> is one of them.
    /// </summary>
    internal ImmutableArray<string> Arms { get; init; } = [];

    /// <summary>Sets <see cref="Outcome"/> to several columns.</summary>
    public TrialColumns WithOutcomes(params IEnumerable<string> names) => this with { Outcome = CommaList.Join(names) };

    /// <summary>Adds a file to <see cref="Joins"/>.</summary>
    public TrialColumns WithJoin(string path, string on) => this with { Joins = Joins.Add(new JoinedFile(path, on)) };

    /// <summary>Sets <see cref="Where"/> from any sequence.</summary>
    public TrialColumns WithWhere(params IEnumerable<string> conditions) => this with { Where = [.. conditions] };

    /// <summary>Sets <see cref="Missing"/> from any sequence.</summary>
    public TrialColumns WithMissing(params IEnumerable<string> codes) => this with { Missing = [.. codes] };

    /// <summary>Declares a long file: sets <see cref="Person"/>, <see cref="Time"/> and <see cref="At"/>.</summary>
    public TrialColumns WithVisits(string person, string time, string at) =>
        this with { Person = person, Time = time, At = at };

    /// <summary>Sets <see cref="Baseline"/>.</summary>
    public TrialColumns WithBaseline(string time) => this with { Baseline = time };

    /// <summary>Sets <see cref="Covariates"/> from any sequence.</summary>
    public TrialColumns WithCovariates(params IEnumerable<string> names) => this with { Covariates = [.. names] };
}
