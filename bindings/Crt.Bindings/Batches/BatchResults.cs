namespace Crt.Bindings;

/// <summary>
/// A plain batch's results, written straight into the columns that the command's rows would have made.
/// </summary>
internal sealed class BatchResults
{
    private const int MostGroupsNamed = 4;

    private static readonly Dictionary<string, Func<Row, double?>> Numbers = new()
    {
        ["clusters"] = row => row.Trial.Clusters.Length,
        ["individuals"] = row => row.Trial.Individuals,
        ["estimate"] = row => row.Estimate?.Value,
        ["se"] = row => row.Estimate?.StandardError,
        ["df"] = row => row.Estimate?.DegreesOfFreedom,
        ["ciLow"] = row => row.Estimate?.Interval.Low,
        ["ciHigh"] = row => row.Estimate?.Interval.High,
        ["pValue"] = row => row.Estimate?.PValue,
        ["pvr"] = row => row.Estimate?.VarianceReduction.OrNull(),
        ["sigma2"] = row => row.Components?.Sigma2,
        ["tau2"] = row => row.Components?.Tau2,
        ["icc"] = row => row.Components?.Icc,
        ["logLik"] = row => row.Components?.LogLikelihood,
        ["boundary"] = row => Flag(row.Components?.Boundary),
        ["recommendedSe"] = row => row.Recommended?.StandardError,
        ["recommendedDf"] = row => row.Recommended?.DegreesOfFreedom,
        ["recommendedCiLow"] = row => row.Recommended?.Interval.Low,
        ["recommendedCiHigh"] = row => row.Recommended?.Interval.High,
        ["recommendedPValue"] = row => row.Recommended?.PValue,
        ["recommendedDiffers"] = row => Flag(row.Recommended?.Differs),
    };

    private static readonly Dictionary<string, Func<Row, string?>> Texts = new()
    {
        ["group"] = row => row.Group,
        ["estimator"] = row => row.Estimator,
        ["status"] = row => row.Problem is null ? "ok" : Names.Of(row.Problem.Cause),
        ["message"] = row => row.Problem?.Message,
        ["recommendedVariance"] = row => row.Recommended is null ? null : Names.Of(row.Recommended.Variance),
    };

    private readonly string[] groups, estimators;
    private readonly (double[] Cells, Func<Row, double?> Read)[] numbers;
    private readonly (string?[] Cells, Func<Row, string?> Read)[] texts;
    private readonly (bool Fitted, ImmutableArray<string> Notes)[] remarks;

    /// <param name="pattern">The first trial's results, which <see cref="CanFill"/> has passed.</param>
    /// <param name="options">The options, checked.</param>
    /// <param name="groups">Each trial's name.</param>
    public BatchResults(ResultFrame pattern, AnalysisOptions options, string[] groups)
    {
        this.groups = groups;
        estimators = [.. options.Estimators.Select(estimator => Names.Of(estimator))];
        int rows = groups.Length * estimators.Length;
        ResultColumn[] columns =
            [.. pattern.Columns.Select(column => ResultColumn.Empty(column.Name, column.Kind, rows))];
        Frame = pattern with { Columns = columns };
        ILookup<bool, ResultColumn> isText = columns.ToLookup(column => column.Kind == ValueKind.Strings);
        numbers = [.. isText[false].Select(column => (column.Numbers, Numbers[column.Name]))];
        texts = [.. isText[true].Select(column => (column.Texts, Texts[column.Name]))];
        remarks = new (bool, ImmutableArray<string>)[groups.Length];
    }

    public ResultFrame Frame { get; }

    /// <summary>
    /// Whether one trial's results show every field that another's could have, and each is known here.
    /// </summary>
    public static bool CanFill(ResultFrame pattern, AnalysisOptions options) =>
        pattern.Columns.All(IsKnown)
        && pattern.Columns.Single(column => column.Name == "message").Texts.All(message => message is null)
        && options.Recommend == pattern.Columns.Any(column => column.Name == "recommendedSe");

    public void Set(int number, Trial trial, Result<Analysis> analyzed)
    {
        Analysis? analysis = (analyzed as Success<Analysis>)?.Value;
        Problem? refusal = (analyzed as Refusal<Analysis>)?.Problem;
        remarks[number] = (analysis is not null, analysis?.Notes ?? [refusal!.Message]);
        for (int e = 0; e < estimators.Length; e++)
        {
            var row = new Row(groups[number], estimators[e], trial, analysis?.Results[e].Result ?? refusal!);
            int place = number * estimators.Length + e;
            foreach ((double[] cells, Func<Row, double?> read) in numbers)
            {
                cells[place] = read(row) ?? double.NaN;
            }

            foreach ((string?[] cells, Func<Row, string?> read) in texts)
            {
                cells[place] = read(row);
            }
        }
    }

    /// <summary>Refusals first, and each note once, with the groups that share it.</summary>
    public IEnumerable<string> Notes() =>
        Enumerable.Range(0, groups.Length)
            .Where(number => !remarks[number].Notes.IsEmpty)
            .OrderBy(number => remarks[number].Fitted)
            .SelectMany(number => remarks[number].Notes.Distinct(), (number, note) => (Number: number, Note: note))
            .GroupBy(entry => entry.Note, entry => groups[entry.Number])
            .Select(same => $"{Whose([.. same])}: {same.Key}");

    private static bool IsKnown(ResultColumn column) =>
        column.Kind == ValueKind.Strings ? Texts.ContainsKey(column.Name) : Numbers.ContainsKey(column.Name);

    private static double? Flag(bool? holds) => holds is null ? null : holds.Value ? 1 : 0;

    private string Whose(string[] some) => some.Length == groups.Length
        ? "Every group"
        : $"Group{(some.Length > 1 ? "s" : "")} {Names.Some(some, MostGroupsNamed)}";

    private sealed record Row(string Group, string Estimator, Trial Trial, Result<Estimate> Result)
    {
        public Estimate? Estimate { get; } = (Result as Success<Estimate>)?.Value;

        public Problem? Problem => (Result as Refusal<Estimate>)?.Problem;

        public VarianceComponents? Components { get; } = (Result as Success<Estimate>)?.Value.Components.OrNull();

        public RecommendedInterval? Recommended => Estimate?.Recommended.OrNull();
    }
}
