namespace Crt.Requests;

/// <summary>The options that say how a trial, real or simulated, is analyzed.</summary>
internal static class MethodFlags
{
    public static Flag EstimatorFlag(Command command, string fallback) => new(command, "--estimator", "NAME,...|all",
        "mixed-, individual-, cluster- or gee- with unadjusted, ancova1 or ancova2; or totals-ancova2. "
            + $"Default: {fallback}.");

    public static ImmutableArray<Estimator> Estimators(Flag flag, ParseResult parsed, Family family = Family.Gaussian)
    {
        ImmutableArray<Estimator> Named(string name) => name.Equals("all", StringComparison.OrdinalIgnoreCase)
            ? AnalysisOptions.AllEstimatorsOf(family)
            : [flag.ToChoice<Estimator>(name)];
        return [.. flag.List(parsed).SelectMany(name => Named(name)).Distinct()];
    }
}
