namespace Crt.Requests;

/// <summary>Reads the options that say how a trial, real or simulated, is analyzed.</summary>
internal static class MethodRequest
{
    private enum Average
    {
        Cluster,
        Individual,
    }

    public static ImmutableArray<Estimator> Estimators(Given given)
    {
        ImmutableArray<Estimator> Named(string name) => name.Equals("all", StringComparison.OrdinalIgnoreCase)
            ? AnalysisOptions.AllEstimatorsOf(given.Choice<Family>(Flags.Family))
            : [Given.ToChoice<Estimator>(Flags.Estimator, name)];
        return [.. given.List(Flags.Estimator).SelectMany(name => Named(name)).Distinct()];
    }

    public static AnalysisOptions Read(Given given) => new()
    {
        Family = given.Choice<Family>(Flags.Family),
        Quadrature = given.Count(Flags.Quadrature, 1),
        Estimators = Estimators(given),
        Variance = given.Choice<Variance>(Flags.Variance),
        Recommend = !given.Has(Flags.Variance),
        Centering = given.Choice<Centering>(Flags.Centering),
        Reml = given.Has(Flags.Reml),
        Interval = given.Choice<IntervalKind>(Flags.Interval),
        Level = given.Number(Flags.Level).Or(AnalysisOptions.Default.Level),
        DegreesOfFreedom = given.Number(Flags.Df),
        Alternative = given.Choice<Alternative>(Flags.Alternative),
        Margin = given.Number(Flags.Margin),
        MissingOutcomes = given.Choice<MissingOutcomes>(Flags.MissingOutcomes),
        Estimand = !given.Has(Flags.Estimand) ? Estimand.Coefficient
            : given.Choice<Average>(Flags.Estimand) == Average.Cluster ? Estimand.ClusterAverage
            : Estimand.IndividualAverage,
        Scale = given.Choice<EffectScale>(Flags.Scale),
        Permutations = given.Count(Flags.Permutations, 0),
    };
}
