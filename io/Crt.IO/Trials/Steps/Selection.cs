namespace Crt.IO;

/// <summary>The individuals in the two arms, and each column's cells for them.</summary>
/// <param name="some">Their places among all the individuals, or null if they are all of those.</param>
/// <param name="total">How many individuals there are in all arms.</param>
/// <param name="visits">Each person's rows, in a long file.</param>
internal sealed class Selection(int[]? some, int total, Visits? visits)
{
    public int Count => some?.Length ?? total;

    public int[] Rows => some ?? [.. Enumerable.Range(0, total)];

    public Column Kept(Column column) => Count == total ? column : column.Take(Rows);

    public Column Covariate(Column column) => visits?.Covariate(column, Rows) ?? Kept(column);

    public Column Outcome(Column column) => visits?.Outcome(column, Rows) ?? Kept(column);

    /// <inheritdoc cref="Visits.CovariateRow"/>
    public int CovariateRow(int place) => visits?.CovariateRow(some?[place] ?? place) ?? some?[place] ?? place;
}
