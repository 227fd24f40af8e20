namespace Crt.Kernels.Embedding;

/// <summary>
/// All that a linear model needs of a cluster's rows of k variables, as plain doubles that can be stored or sent:
/// the size N, the k means, and the lower triangle of the centered cross-products W, by rows.
/// A span of zeros is the summary of no rows. A call that fails leaves the summary as it was.
/// </summary>
public static class ClusterSummary
{
    /// <summary>As many covariates as a fit takes, and the outcome.</summary>
    private const int MostVariables = BatchFit.MostCovariates + 1;

    /// <summary>No sum of products of values up to this overflows, however many rows there are.</summary>
    private const double LargestValue = 1e140;

    /// <summary>The length of a summary; or 0 unless there are from 1 to 501 variables.</summary>
    public static int Length(int variables) =>
        variables is >= 1 and <= MostVariables ? 1 + variables + Triangle.Length(variables) : 0;

    /// <summary>N; or NaN if no summary has this length.</summary>
    public static double Size(ReadOnlySpan<double> summary) => Variables(summary) > 0 ? summary[0] : double.NaN;

    /// <summary>The variables' means; or nothing if no summary has this length.</summary>
    public static ReadOnlySpan<double> Means(ReadOnlySpan<double> summary) =>
        Variables(summary) is > 0 and int variables ? summary.Slice(1, variables) : default;

    /// <summary>
    /// W_ab: the sum of products of two variables' deviations from their means; or NaN if either is not there.
    /// </summary>
    public static double Within(ReadOnlySpan<double> summary, int a, int b) =>
        Math.Min(a, b) >= 0 && Math.Max(a, b) < Variables(summary) ? Triangular(summary)[Triangle.At(a, b)] : double.NaN;

    /// <summary>Takes in one row of the k variables. A value beyond 1e140 counts as not finite.</summary>
    public static KernelStatus Add(Span<double> summary, ReadOnlySpan<double> row)
    {
        if (summary.IsEmpty || summary.Length != Length(row.Length))
        {
            return KernelStatus.WrongSize;
        }

        KernelStatus status = !InRange(row) || !InRange(summary.Slice(1, row.Length)) ? KernelStatus.NotFinite
            : !IsCount(summary[0] + 1) || summary[0] < 0 ? KernelStatus.InvalidValue
            : KernelStatus.Ok;
        if (status == KernelStatus.Ok)
        {
            Pool(summary, 1, row);
        }

        return status;
    }

    /// <summary>Takes in the summary of other rows of the same cluster.</summary>
    public static KernelStatus Merge(Span<double> summary, ReadOnlySpan<double> other)
    {
        KernelStatus status = summary.Length == other.Length ? Check(summary) : KernelStatus.WrongSize;
        status = status == KernelStatus.Ok ? Check(other) : status;
        if (status != KernelStatus.Ok || other[0] == 0)
        {
            return status;
        }

        if (!IsCount(summary[0] + other[0]) || other.Overlaps(summary))
        {
            return KernelStatus.InvalidValue;
        }

        for (int entry = 1 + Variables(summary); entry < summary.Length; entry++)
        {
            summary[entry] += other[entry];
        }

        Pool(summary, other[0], Means(other));
        return KernelStatus.Ok;
    }

    /// <summary>The triangle of W.</summary>
    internal static ReadOnlySpan<double> Triangular(ReadOnlySpan<double> summary) => summary[(1 + Variables(summary))..];

    /// <summary>
    /// A summary may have come from another site, so its size, sums of squares and correlations are not taken on trust.
    /// </summary>
    internal static KernelStatus Check(ReadOnlySpan<double> summary)
    {
        ReadOnlySpan<double> means = Means(summary);
        if (means.IsEmpty)
        {
            return KernelStatus.WrongSize;
        }

        if (Doubles.Check(summary) != KernelStatus.Ok || !InRange(means))
        {
            return KernelStatus.NotFinite;
        }

        ReadOnlySpan<double> within = Triangular(summary);
        bool possible = IsCount(summary[0]);
        for (int a = 0; a < means.Length; a++)
        {
            double squares = within[Triangle.Diagonal(a)], slack = Slack(summary, a);
            possible &= squares >= -slack && (summary[0] > 1 || squares <= slack);
            for (int b = 0; b < a; b++)
            {
                // No correlation is above 1, but for the rounding of numbers that were sent as text.
                double other = within[Triangle.Diagonal(b)] + 2 * Slack(summary, b);
                double most = 1.001 * Math.Sqrt(squares + 2 * slack) * Math.Sqrt(other);
                possible &= Math.Abs(within[Triangle.At(a, b)]) <= most;
            }
        }

        return possible ? KernelStatus.Ok : KernelStatus.InvalidValue;
    }

    /// <summary>
    /// Copies a checked summary's W, without what rounding has made impossible: a negative sum of squares, and any
    /// product with a variable that has none.
    /// </summary>
    internal static void CopyWithin(ReadOnlySpan<double> summary, Span<double> target)
    {
        ReadOnlySpan<double> within = Triangular(summary);
        for (int a = 0, variables = Variables(summary); a < variables; a++)
        {
            for (int b = 0; b <= a; b++)
            {
                bool varies = summary[0] > 1 && Math.Min(within[Triangle.Diagonal(a)], within[Triangle.Diagonal(b)]) > 0;
                target[Triangle.At(a, b)] = varies ? within[Triangle.At(a, b)] : 0;
            }
        }
    }

    /// <summary>
    /// The most that rounding can add to a variable's sum of squares where that was made from raw sums, as
    /// sum x² - N mean². Each of the N additions can lose a unit in the last place of N mean².
    /// </summary>
    private static double Slack(ReadOnlySpan<double> summary, int variable)
    {
        double size = summary[0], mean = summary[1 + variable];
        return 4e-16 * (size + 4) * size * mean * mean;
    }

    /// <summary>
    /// Adds n rows that all lie at the given means. With d the gap between those and the summary's own, W gains
    /// d d' N n / (N + n) and the means move by d n / (N + n). No raw square is summed, so an offset cancels nothing.
    /// </summary>
    private static void Pool(Span<double> summary, double count, ReadOnlySpan<double> otherMeans)
    {
        Span<double> means = summary.Slice(1, otherMeans.Length);
        Span<double> within = summary[(1 + means.Length)..];
        double share = count / (summary[0] + count);
        double weight = summary[0] * share;

        // Row a of W reads only the means up to a, so going downwards each mean can move as soon as its row is done.
        for (int a = means.Length - 1; a >= 0; a--)
        {
            double gap = otherMeans[a] - means[a];
            Span<double> products = within.Slice(Triangle.Length(a), a + 1);
            for (int b = 0; b <= a; b++)
            {
                products[b] += weight * gap * (otherMeans[b] - means[b]);
            }

            means[a] = summary[0] == 0 ? otherMeans[a] : means[a] + share * gap;
        }

        summary[0] += count;
    }

    /// <summary>k, from a length of (k + 1) (k + 2) / 2; or 0 if there is none.</summary>
    private static int Variables(ReadOnlySpan<double> summary)
    {
        int variables = (int)Math.Sqrt(2.0 * summary.Length) - 1;
        return !summary.IsEmpty && Length(variables) == summary.Length ? variables : 0;
    }

    private static bool IsCount(double size) => size is >= 0 and <= int.MaxValue && double.IsInteger(size);

    private static bool InRange(ReadOnlySpan<double> values)
    {
        bool inRange = true;
        foreach (double value in values)
        {
            inRange &= Math.Abs(value) <= LargestValue;
        }

        return inRange;
    }
}
