namespace Crt.Kernels;

/// <summary>One trial's rows, grouped by cluster.</summary>
/// <param name="Starts">Each cluster's first row in the columns, and one entry more for the end.</param>
/// <param name="Treated">Each cluster's arm.</param>
/// <param name="Strata">Each cluster's stratum, numbered from 0 and below the count of clusters; or empty.</param>
/// <param name="Columns">The covariates, then the outcome.</param>
internal sealed record TrialRows(
    ReadOnlyMemory<int> Starts,
    ReadOnlyMemory<bool> Treated,
    ReadOnlyMemory<int> Strata,
    ReadOnlyMemory<double>[] Columns)
{
    /// <summary>
    /// Each cluster's level of the covariate of <see cref="FitFlags.Factor"/>, numbered as strata are; or empty.
    /// </summary>
    public ReadOnlyMemory<int> Levels { get; init; }

    /// <summary>Whether a column has two values in some cluster. A NaN counts as one that does.</summary>
    public bool VariesWithinClusters(int column)
    {
        ReadOnlySpan<int> starts = Starts.Span;
        ReadOnlySpan<double> values = Columns[column].Span;
        for (int i = 0; i + 1 < starts.Length; i++)
        {
            for (int row = starts[i] + 1; row < starts[i + 1]; row++)
            {
                if (values[row] != values[row - 1])
                {
                    return true;
                }
            }
        }

        return false;
    }
}
