using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Crt;

/// <summary>Turns covariates into complete numeric columns over the rows that are analyzed.</summary>
internal static class DesignColumns
{
    private const string MissingLevel = "(missing)";

    public static (ImmutableArray<NumericCovariate> Columns, ImmutableArray<Factor> Factors, bool Imputed) Expand(
        ImmutableArray<Covariate> covariates, int[]? order, int rows, ImmutableArray<double> trials, List<Note> notes)
    {
        ImmutableArray<string>[] texts =
            [.. covariates.Select(covariate => Gather((covariate as CategoricalCovariate)?.Values ?? [], order))];
        string[][] levels = [.. texts.Select((own, c) => own.IsEmpty ? [] : Levels(covariates[c].Name, own))];
        int count = levels.Sum(own => own.Length == 0 ? 1 : own.Length - 1);
        Limits.Require(
            count <= Limits.Covariates,
            $"The covariates make {count} columns; the limit is {Limits.Covariates}. Use fewer, or merge categories.");
        Limits.Require(
            (count + 1L) * rows <= Limits.Cells,
            $"{rows:N0} rows of {count + 1} columns are past the limit of {Limits.Cells:N0} values. "
                + $"Use fewer covariates or categories.");
        var columns = new List<NumericCovariate>();
        List<Factor> factors = [];
        List<Note> fills = [];
        for (int c = 0; c < covariates.Length; c++)
        {
            if (covariates[c] is NumericCovariate numeric)
            {
                columns.Add(Completed(numeric, order, trials, fills));
                continue;
            }

            Factor factor = Coded(covariates[c].Name, texts[c], levels[c], columns.Count, notes, fills);
            factors.AddRange(factor.Levels.Length > 1 ? [factor] : []);
            columns.AddRange(Indicators(factor));
        }

        notes.AddRange(fills);
        return ([.. columns], [.. factors], fills.Count > 0);
    }

    /// <summary>Refuses infinities, and magnitudes whose squares a double cannot hold.</summary>
    /// <returns>How many are missing.</returns>
    public static int CheckValues(string name, ImmutableArray<double> values)
    {
        (double largest, int missing) = Vectors.Survey(values.AsSpan());
        if (largest > Limits.Magnitude)
        {
            (int row, double value) = values.Index().First(each => Math.Abs(each.Item) > Limits.Magnitude);
            throw new ProblemException(Cause.InvalidData, Invariant(
                $"'{name}' is {value} in data row {row + 1}. Values must be finite "
                    + $"and below {Limits.Magnitude}: correct it, rescale the column, or mark it missing."));
        }

        return largest is 0 or >= 1 / Limits.Magnitude ? missing : throw new ProblemException(
            Cause.InvalidData, $"Every value of '{name}' is below {1 / Limits.Magnitude}. Rescale the column.");
    }

    /// <summary>These rows of a column, if it is given. Without an order, it is the column itself.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static ImmutableArray<T> Gather<T>(ImmutableArray<T> values, int[]? order)
    {
        if (order is null || values.IsEmpty)
        {
            return values;
        }

        T[] gathered = GC.AllocateUninitializedArray<T>(order.Length);
        for (int row = 0; row < order.Length; row++)
        {
            gathered[row] = values[order[row]];
        }

        return ImmutableCollectionsMarshal.AsImmutableArray(gathered);
    }

    private static string Spelled(string level) => level.Length == 0 ? MissingLevel : level;

    private static NumericCovariate Completed(
        NumericCovariate covariate, int[]? order, ImmutableArray<double> trials, List<Note> notes)
    {
        if (CheckValues(covariate.Name, covariate.Values) == 0)
        {
            return covariate with { Values = Gather(covariate.Values, order) };
        }

        double[] values = [.. Gather(covariate.Values, order)];
        notes.AddRange(FillWithMean(covariate.Name, values, trials));
        return new NumericCovariate(covariate.Name, ImmutableCollectionsMarshal.AsImmutableArray(values));
    }

    /// <summary>Sums about the first value, so that a constant column stays exactly constant.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Note[] FillWithMean(string name, double[] values, ImmutableArray<double> trials)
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

        double mean = first + sum / Math.Max(individuals, 1);
        for (int row = 0; present < values.Length && row < values.Length; row++)
        {
            values[row] = double.IsNaN(values[row]) ? mean : values[row];
        }

        return present == values.Length ? []
            : [present == 0 ? NoteOn.EmptyCovariate(name) : NoteOn.FilledWithMean(name, values.Length - present, mean)];
    }

    /// <summary>The levels in alphabetical order, and last the empty text if any value is missing.</summary>
    private static string[] Levels(string name, ImmutableArray<string> values)
    {
        string[] levels = [.. values.Select(value => value ?? "").Distinct().Take(Limits.Covariates + 1)];
        Limits.Require(
            levels.Length <= Limits.Covariates,
            $"Covariate '{name}' has more than {Limits.Covariates} categories. "
                + $"Merge some, or leave it out if it is an identifier or free text.");
        return
        [
            .. levels
                .OrderBy(level => level.Length == 0)
                .ThenBy(level => level, StringComparer.OrdinalIgnoreCase)
                .ThenBy(level => level, StringComparer.Ordinal),
        ];
    }

    private static Factor Coded(
        string name, ImmutableArray<string> values, string[] levels, int first, List<Note> notes, List<Note> fills)
    {
        notes.Add(levels.Length == 1 ? NoteOn.OneCategory(name) : NoteOn.ReferenceLevel(name, levels));
        int missing = levels is [_, .., ""] ? values.Count(string.IsNullOrEmpty) : 0;
        fills.AddRange(missing > 0 ? [NoteOn.FilledWithLevel(name, missing, MissingLevel)] : []);
        Dictionary<string, int> places = levels.Index().ToDictionary(level => level.Item, level => level.Index);
        ImmutableArray<int> codes = ImmutableArray.CreateRange(values, value => places[value ?? ""]);
        return new Factor(name, [.. levels.Select(Spelled)], first, codes);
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
