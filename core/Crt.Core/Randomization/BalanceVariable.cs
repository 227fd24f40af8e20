using System.Globalization;

namespace Crt;

/// <summary>
/// A number to balance, or the indicator of a category's level. Its sums run in the design's order of clusters.
/// </summary>
internal sealed class BalanceVariable
{
    private readonly string name;
    private readonly double[] values, standardized;

    private BalanceVariable(string name, double[] values, bool isScored)
    {
        (this.name, this.values, IsScored) = (name, values, isScored);

        // Measured from the first value, so that a large offset costs the mean no digits.
        double[] shifted = Array.ConvertAll(values, value => value - values[0]);
        double mean = Sum(shifted) / values.Length;
        double sd = Math.Sqrt(Sum(shifted.Select(value => (value - mean) * (value - mean))) / (values.Length - 1));
        standardized = sd > 0 ? Array.ConvertAll(shifted, value => (value - mean) / sd) : throw Constant(name);
    }

    /// <summary>False for a category's first level, which is only reported.</summary>
    public bool IsScored { get; }

    /// <param name="covariates">The variables as given.</param>
    /// <param name="order">The entry of each of the design's clusters.</param>
    public static BalanceVariable[] Expand(ImmutableArray<Covariate> covariates, int[] order)
    {
        AllocationLimits.RequireColumns(
            covariates.Sum(covariate => covariate is CategoricalCovariate category ? Levels(category).Length - 1 : 1));
        return [.. covariates.SelectMany(covariate => Expand(covariate, order))];
    }

    public BalanceColumn ToColumn()
    {
        double[] rounded =
            Array.ConvertAll(standardized, value => Math.Round(value / BalanceColumn.Unit) * BalanceColumn.Unit);

        // With a sum of exactly 0, an allocation and its mirror image have the same score to the last bit.
        rounded[0] -= Sum(rounded);
        return new BalanceColumn(name, rounded);
    }

    public ColumnBalance Under(ulong[] treated)
    {
        double Mean(double[] column, bool arm)
        {
            double[] own = [.. column.Where((_, i) => TreatedSet.Has(treated, i) == arm)];
            return Sum(own) / own.Length;
        }

        double difference = Mean(standardized, true) - Mean(standardized, false);
        return new ColumnBalance(name, Mean(values, false), Mean(values, true), difference);
    }

    private static IEnumerable<BalanceVariable> Expand(Covariate covariate, int[] order)
    {
        if (covariate is NumericCovariate numeric)
        {
            double[] ordered = Array.ConvertAll(order, row => numeric.Values[row]);
            return [new BalanceVariable(numeric.Name, ordered, isScored: true)];
        }

        var category = (CategoricalCovariate)covariate;
        BalanceVariable Indicator(string level, int place) => new(
            $"{category.Name}={level}",
            Array.ConvertAll(order, row => category.Values[row] == level ? 1.0 : 0),
            isScored: place > 0);
        return Levels(category) is { Length: > 1 } levels ? levels.Select(Indicator) : throw Constant(category.Name);
    }

    /// <summary>By value if all are numbers, or else by character, with letter case only to break ties.</summary>
    private static string[] Levels(CategoricalCovariate category)
    {
        static double Number(string level) =>
            double.TryParse(level, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                ? value
                : double.NaN;
        string[] levels = [.. category.Values.Distinct()];
        bool coded = Array.TrueForAll(levels, level => double.IsFinite(Number(level)));
        return
        [
            .. levels.OrderBy(level => coded ? Number(level) : 0)
                .ThenBy(level => level, StringComparer.OrdinalIgnoreCase)
                .ThenBy(level => level, StringComparer.Ordinal),
        ];
    }

    /// <summary>From left to right, which a library's sum does not promise.</summary>
    private static double Sum(IEnumerable<double> terms) => terms.Aggregate(0.0, (sum, term) => sum + term);

    private static ProblemException Constant(string name) =>
        new(Cause.InvalidData, $"'{name}' is the same in every cluster, so there is nothing to balance. Leave it out.");
}
