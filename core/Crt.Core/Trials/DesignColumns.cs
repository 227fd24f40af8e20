using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Crt;

/// <summary>Turns covariates into complete numeric columns over the rows that are analyzed.</summary>
internal static class DesignColumns
{
    private const string MissingLevel = "(missing)";

    public static (ImmutableArray<NumericCovariate> Columns, ImmutableArray<Factor> Factors, bool Imputed) Expand(
        ImmutableArray<Covariate> covariates, int[] order, ImmutableArray<double> trials, List<string> notes)
    {
        string[] LevelsOf(Covariate covariate) =>
            covariate is CategoricalCovariate categories ? Levels(categories, order) : [];
        string[][] levels = [.. covariates.Select(LevelsOf)];
        int count = levels.Sum(own => own.Length == 0 ? 1 : own.Length - 1);
        Limits.Require(
            count <= Limits.Covariates,
            $"The covariates make {count} columns; the limit is {Limits.Covariates}. Use fewer, or merge categories.");
        Limits.Require(
            (count + 1L) * order.Length <= Limits.Cells,
            $"{order.Length:N0} rows of {count + 1} columns are past the limit of {Limits.Cells:N0} values. "
                + $"Use fewer covariates or categories.");
        var columns = new List<NumericCovariate>();
        List<Factor> factors = [];
        List<string> fills = [];
        for (int c = 0; c < covariates.Length; c++)
        {
            if (covariates[c] is NumericCovariate numeric)
            {
                columns.Add(Completed(numeric, order, trials, fills));
                continue;
            }

            Factor factor = Coded((CategoricalCovariate)covariates[c], levels[c], columns.Count, order, notes, fills);
            factors.AddRange(factor.Levels.Length > 1 ? [factor] : []);
            columns.AddRange(Indicators(factor));
        }

        notes.AddRange(fills);
        return ([.. columns], [.. factors], fills.Count > 0);
    }

    /// <summary>Refuses infinities, and magnitudes whose squares a double cannot hold.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void CheckValues(string name, ImmutableArray<double> values)
    {
        double largest = 0;
        for (int row = 0; row < values.Length; row++)
        {
            double size = Math.Abs(values[row]);
            largest = size > largest ? size : largest;
            if (size > Limits.Magnitude)
            {
                throw new ProblemException(Cause.InvalidData, Invariant(
                    $"'{name}' is {values[row]} in data row {row + 1}. Values must be finite "
                        + $"and below {Limits.Magnitude}: correct it, rescale the column, or mark it missing."));
            }
        }

        if (largest is > 0 and < 1 / Limits.Magnitude)
        {
            throw new ProblemException(
                Cause.InvalidData,
                Invariant($"Every value of '{name}' is below {1 / Limits.Magnitude}. Rescale the column."));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] Gather(ImmutableArray<double> values, int[] order)
    {
        double[] gathered = new double[order.Length];
        for (int row = 0; row < order.Length; row++)
        {
            gathered[row] = values[order[row]];
        }

        return gathered;
    }

    private static string Spelled(string level) => level.Length == 0 ? MissingLevel : level;

    private static NumericCovariate Completed(
        NumericCovariate covariate, int[] order, ImmutableArray<double> trials, List<string> notes)
    {
        CheckValues(covariate.Name, covariate.Values);
        double[] values = Gather(covariate.Values, order);
        int missing = FillWithMean(values, trials, out double mean);
        if (missing > 0)
        {
            notes.Add(missing == values.Length
                ? $"Covariate '{covariate.Name}' is missing in every row, so it is treated as constant."
                : Invariant($"Covariate '{covariate.Name}' is missing in {Names.Count(missing, "row")}, "
                    + $"which got its mean, {mean:G6}."));
        }

        return new NumericCovariate(covariate.Name, ImmutableCollectionsMarshal.AsImmutableArray(values));
    }

    /// <summary>Sums about the first value, so that a constant column stays exactly constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FillWithMean(double[] values, ImmutableArray<double> trials, out double mean)
    {
        double first = Array.Find(values, value => !double.IsNaN(value)), sum = 0, individuals = 0;
        int present = 0;
        for (int row = 0; row < values.Length; row++)
        {
            if (!double.IsNaN(values[row]))
            {
                double weight = trials.IsEmpty ? 1 : trials[row];
                sum += weight * (values[row] - first);
                individuals += weight;
                present++;
            }
        }

        mean = first + sum / Math.Max(individuals, 1);
        for (int row = 0; present < values.Length && row < values.Length; row++)
        {
            values[row] = double.IsNaN(values[row]) ? mean : values[row];
        }

        return values.Length - present;
    }

    /// <summary>The levels in alphabetical order, and last the empty text if any value is missing.</summary>
    private static string[] Levels(CategoricalCovariate covariate, int[] order)
    {
        var levels = new HashSet<string>();
        foreach (int row in order)
        {
            if (levels.Add(covariate.Values[row] ?? ""))
            {
                Limits.Require(
                    levels.Count <= Limits.Covariates,
                    $"Covariate '{covariate.Name}' has more than {Limits.Covariates} categories. "
                        + $"Merge some, or leave it out if it is an identifier or free text.");
            }
        }

        return
        [
            .. levels
                .OrderBy(level => level.Length == 0)
                .ThenBy(level => level, StringComparer.OrdinalIgnoreCase)
                .ThenBy(level => level, StringComparer.Ordinal),
        ];
    }

    private static Factor Coded(
        CategoricalCovariate covariate, string[] levels, int firstColumn, int[] order,
        List<string> notes, List<string> fills)
    {
        notes.Add(levels.Length == 1
            ? $"Covariate '{covariate.Name}' is constant, and was dropped."
            : Invariant($"Covariate '{covariate.Name}' is categorical, with {levels.Length} levels; "
                + $"the reference is '{levels[0]}'."));
        if (levels.Length > 1 && levels[^1].Length == 0)
        {
            int missing = order.Count(row => string.IsNullOrEmpty(covariate.Values[row]));
            fills.Add($"Covariate '{covariate.Name}' is missing in {Names.Count(missing, "row")}, "
                + $"which got a level of their own, {MissingLevel}.");
        }

        Dictionary<string, int> places = levels.Index().ToDictionary(level => level.Item, level => level.Index);
        int[] codes = Array.ConvertAll(order, row => places[covariate.Values[row] ?? ""]);
        return new Factor(
            covariate.Name,
            [.. levels.Select(Spelled)],
            firstColumn,
            ImmutableCollectionsMarshal.AsImmutableArray(codes));
    }

    private static IEnumerable<NumericCovariate> Indicators(Factor factor)
    {
        double[][] indicators = [.. factor.Levels.Skip(1).Select(_ => new double[factor.Codes.Length])];
        for (int row = 0; row < factor.Codes.Length; row++)
        {
            if (factor.Codes[row] > 0)
            {
                indicators[factor.Codes[row] - 1][row] = 1;
            }
        }

        return factor.Levels.Skip(1).Zip(indicators, (level, values) =>
            new NumericCovariate($"{factor.Name}={level}", ImmutableCollectionsMarshal.AsImmutableArray(values)));
    }
}
