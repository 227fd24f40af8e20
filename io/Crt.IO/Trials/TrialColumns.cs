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

/// <summary>Which columns of a file make the trial, and how to read them. Text options are empty where not given.</summary>
/// <param name="Cluster">The column of cluster ids.</param>
/// <param name="Treatment">The column of arms.</param>
/// <param name="Outcome">The column of outcomes.</param>
public sealed partial record TrialColumns(string Cluster, string Treatment, string Outcome)
{
    /// <summary>The columns to adjust for. Those that hold text are categorical.</summary>
    public ImmutableArray<string> Covariates { get; init; } = [];

    /// <summary>The covariates whose numbers are codes for categories.</summary>
    public ImmutableArray<string> Categorical { get; init; } = [];

    /// <summary>The column of randomization strata.</summary>
    public string Strata { get; init; } = "";

    /// <summary>The treated arm's value, needed unless the coding is plain.</summary>
    public string Treated { get; init; } = "";

    /// <summary>The control arm's value, needed where there are more than two arms.</summary>
    public string Control { get; init; } = "";

    /// <summary>The value of a two-valued outcome that counts as 1, needed unless the coding is plain.</summary>
    public string Event { get; init; } = "";

    /// <summary>Further codes for a missing value, such as -99.</summary>
    public ImmutableArray<string> Missing { get; init; } = [];

    /// <summary>What to do with a row whose covariate is missing.</summary>
    public MissingCovariates MissingCovariates { get; init; }

    /// <summary>A workbook's sheet, by name or by number from 1.</summary>
    public string Sheet { get; init; } = "";

    /// <summary>The decimal mark of numbers that are stored as text.</summary>
    public DecimalMark DecimalMark { get; init; }

    /// <summary>The text encoding's name, for a code page other than Windows-1252.</summary>
    public string Encoding { get; init; } = "";

    /// <summary>Sets <see cref="Covariates"/> from any sequence.</summary>
    public TrialColumns WithCovariates(params IEnumerable<string> names) => this with { Covariates = [.. names] };
}
