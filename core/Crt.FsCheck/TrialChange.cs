namespace Crt.Testing;

/// <summary>A change to a generated trial, which should turn an estimate e into Factor e + Shift.</summary>
internal sealed record TrialChange(string Words, Func<TrialData, TrialData> Apply, double Factor = 1, double Shift = 0)
{
    /// <summary>Five digits, which an iterative fit can reach.</summary>
    private const double Tolerance = 1e-5;

    public static TrialChange Order { get; } = new("shuffling the rows and renaming the clusters", Shuffled);

    public static TrialChange CovariateUnits { get; } = new(
        "replacing each covariate x by 7 - 3 x",
        data => data with { Covariates = Changed(data, values => [.. values.Select(x => 7 - 3 * x)]) });

    public static TrialChange OutcomeUnits { get; } = new(
        "replacing y by 10 - 3 y",
        data => data with { Outcome = [.. data.Outcome.Select(y => 10 - 3 * y)] },
        Factor: -3);

    public static TrialChange Arms { get; } = new(
        "swapping the arms",
        data => data with { Treated = [.. data.Treated.Select(treated => !treated)] },
        Factor: -1);

    public static TrialChange Effect { get; } = new(
        "adding 7 to the treated outcomes",
        data => data with { Outcome = [.. data.Outcome.Zip(data.Treated, (y, treated) => treated ? y + 7 : y)] },
        Shift: 7);

    /// <summary>How the fit to the changed data differs from what it should be, or the empty text.</summary>
    public string Fault(CustomEstimator estimator, TrialData data, CustomFit before)
    {
        CustomFit expected = before with
        {
            Estimate = Factor * before.Estimate + Shift,
            StandardError = Math.Abs(Factor) * before.StandardError,
        };
        return Trial.Create(Apply(data)).Bind(estimator.Apply).Match(
            after => Agree(expected, after) ? "" : $"{Words} should give {Text(expected)}, but gives {Text(after)}",
            problem => $"{Words} makes the fit fail. {problem.Message}");
    }

    private static bool Agree(CustomFit expected, CustomFit actual) =>
        Math.Abs(actual.Estimate - expected.Estimate) <= Tolerance * expected.StandardError
        && Math.Abs(actual.StandardError - expected.StandardError) <= Tolerance * expected.StandardError
        && Math.Abs(1 / actual.DegreesOfFreedom - 1 / expected.DegreesOfFreedom) <= Tolerance;

    private static string Text(CustomFit fit) =>
        Invariant($"{fit.Estimate:G6} (SE {fit.StandardError:G6}, {fit.DegreesOfFreedom:G6} df)");

    /// <summary>The rows in another order, under labels that sort in another order too.</summary>
    private static TrialData Shuffled(TrialData data)
    {
        int[] order = [.. Enumerable.Range(0, data.Outcome.Length)];
        Scenario.RandomFor(1, order.Length).Shuffle(order);
        ImmutableArray<T> Reordered<T>(ImmutableArray<T> column) => [.. order.Select(row => column[row])];
        List<string> labels = [.. Reordered(data.Clusters).Distinct()];
        return data with
        {
            Clusters = [.. Reordered(data.Clusters).Select(id => Invariant($"site {labels.IndexOf(id)}"))],
            Treated = Reordered(data.Treated),
            Outcome = Reordered(data.Outcome),
            Covariates = Changed(data, Reordered),
        };
    }

    private static ImmutableArray<Covariate> Changed(
        TrialData data, Func<ImmutableArray<double>, ImmutableArray<double>> change) =>
        [.. data.Covariates.Cast<NumericCovariate>().Select(x => x with { Values = change(x.Values) })];
}
