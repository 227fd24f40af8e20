namespace Crt;

/// <summary>
/// Holm's step-down adjustment, which holds the family-wise error rate however the tests depend on each other.
/// </summary>
public static class Holm
{
    /// <summary>
    /// The adjusted p-values, in the order given. Of n, the k-th smallest becomes the largest of (n - j + 1) p(j) over
    /// j up to k, or 1 if that is less.
    /// </summary>
    public static Result<ImmutableArray<double>> Adjust(IEnumerable<double> pValues)
    {
        double[] values = [.. pValues];
        int wrong = Array.FindIndex(values, p => p is not (>= 0 and <= 1));
        if (wrong >= 0)
        {
            return new Problem(
                Cause.InvalidData,
                $"P-value {wrong + 1} is {values[wrong]}, not from 0 to 1. Give 1 for a test that could not be made.");
        }

        double[] adjusted = new double[values.Length];
        double largest = 0;
        foreach ((int smaller, int test) in Enumerable.Range(0, values.Length).OrderBy(test => values[test]).Index())
        {
            largest = Math.Max(largest, (values.Length - smaller) * values[test]);
            adjusted[test] = Math.Min(1, largest);
        }

        return ImmutableArray.Create(adjusted);
    }
}
