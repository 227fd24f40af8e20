namespace Crt.IO;

/// <summary>The individuals in the two arms, and each column's cells for them.</summary>
/// <param name="Rows">Their places among all the individuals.</param>
/// <param name="Total">How many individuals there are in all arms.</param>
/// <param name="Visits">Each person's rows, in a long file.</param>
internal sealed record Selection(int[] Rows, int Total, Visits? Visits)
{
    public Column Kept(Column column) => Rows.Length == Total ? column : column.Take(Rows);

    public Column Covariate(Column column) => Visits?.Covariate(column, Rows) ?? Kept(column);

    public Column Outcome(Column column) => Visits?.Outcome(column, Rows) ?? Kept(column);

    /// <inheritdoc cref="Visits.CovariateRow"/>
    public int CovariateRow(int place) => Visits?.CovariateRow(Rows[place]) ?? Rows[place];
}
