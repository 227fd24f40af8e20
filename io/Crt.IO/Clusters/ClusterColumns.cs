namespace Crt.IO;

/// <summary>
/// Which columns of a file describe the clusters to randomize, and how to read them. Text is empty where not given.
/// </summary>
/// <param name="Cluster">The column of cluster ids, each of which has one row.</param>
public sealed record ClusterColumns(string Cluster)
{
    /// <summary>The columns to balance. Those that hold text are categorical.</summary>
    public ImmutableArray<string> Balance { get; init; } = [];

    /// <summary>The balance columns whose numbers are codes for categories.</summary>
    public ImmutableArray<string> Categorical { get; init; } = [];

    /// <inheritdoc cref="TrialColumns.Strata"/>
    public string Strata { get; init; } = "";

    /// <inheritdoc cref="TrialColumns.Where"/>
    public ImmutableArray<string> Where { get; init; } = [];

    /// <inheritdoc cref="TrialColumns.Missing"/>
    public ImmutableArray<string> Missing { get; init; } = [];

    /// <inheritdoc cref="TrialColumns.Sheet"/>
    public string Sheet { get; init; } = "";

    /// <inheritdoc cref="TrialColumns.DecimalMark"/>
    public DecimalMark DecimalMark { get; init; }

    /// <inheritdoc cref="TrialColumns.Encoding"/>
    public string Encoding { get; init; } = "";

    /// <inheritdoc/>
    public bool Equals(ClusterColumns? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);

    /// <summary>The same, as the readers take it: a trial that has no arms or outcome yet.</summary>
    internal TrialColumns AsTrialColumns() => new(Cluster, "", "")
    {
        Covariates = Balance,
        Categorical = Categorical,
        Strata = Strata,
        Where = Where,
        Missing = Missing,
        Sheet = Sheet,
        DecimalMark = DecimalMark,
        Encoding = Encoding,
    };
}
