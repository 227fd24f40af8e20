namespace Crt.Testing;

/// <summary>Changes to a generated trial under which an estimator should behave in a known way.</summary>
internal static class TrialChanges
{
    /// <summary>The rows in another order, under labels that sort in another order too.</summary>
    public static TrialData Shuffled(TrialData data)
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

    public static TrialData WithCovariates(TrialData data, Func<double, double> change) =>
        data with { Covariates = Changed(data, values => [.. values.Select(change)]) };

    public static TrialData WithOutcome(TrialData data, Func<double, bool, double> change) =>
        data with { Outcome = [.. data.Outcome.Zip(data.Treated, change)] };

    public static TrialData WithArmsSwapped(TrialData data) =>
        data with { Treated = [.. data.Treated.Select(treated => !treated)] };

    private static ImmutableArray<Covariate> Changed(TrialData data, Func<ImmutableArray<double>, ImmutableArray<double>> change) =>
        [.. data.Covariates.Cast<NumericCovariate>().Select(x => x with { Values = change(x.Values) })];
}
