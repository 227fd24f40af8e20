namespace Crt.Output;

/// <summary>An analysis's options, as fields and in words.</summary>
internal static class Methods
{
    /// <summary>
    /// A shard's run is known by these, so an option that stored shards do not have is absent unless it is used.
    /// </summary>
    public static Field[] Fields(AnalysisOptions options) =>
    [
        new("variance", Names.Of(Variances(options) is [var shared] ? shared : options.EffectiveVariance)),
        new("centering", Names.Of(options.Centering)),
        new("reml", options.Reml),
        new("pi", options.Pi),
        new("interval", Names.Of(options.Interval)),
        new("level", options.Level),
        new("estimand", Names.Of(options.Estimand)),
        new("scale", Names.Of(options.Scale)),
        new("permutations", options.Permutations),
        .. Field.If(options.Family != Family.Gaussian, [new("family", Names.Of(options.Family))]),
        .. Field.If(options.Quadrature != 1, [new("quadrature", options.Quadrature)]),
        .. Field.If(double.IsFinite(options.DegreesOfFreedom.Or(double.NaN)), [new("df", options.DegreesOfFreedom)]),
        .. HypothesisFields<int>(options, Layout.Plain),
        .. Field.If(options.MissingOutcomes != MissingOutcomes.Drop,
            [new("missingOutcomes", Names.Of(options.MissingOutcomes))]),
    ];

    public static Field<T>[] HypothesisFields<T>(AnalysisOptions options, Layout layout) =>
    [
        .. Field<T>.If(options.Side != 0, [new("alternative", Names.Of(options.Alternative), layout)]),
        .. Field<T>.If(options.Margin.HasValue, [new("margin", options.Margin, layout)]),
    ];

    public static string Line(AnalysisOptions options, bool stratified)
    {
        string degreesOfFreedom = options.DegreesOfFreedom.Match(df => Invariant($" on {df} df"), () => "");
        string[] parts =
        [
            options.Family == Family.Gaussian ? "" : $"{ModelName(options.Family)} model",
            options.Estimand == Estimand.Coefficient
                ? ""
                : $"{Names.Of(options.Estimand)} {Effect(options.Scale)} by standardization",
            options.MissingOutcomes == MissingOutcomes.Weight ? "weighted for missing outcomes" : "",
            options.Estimators.Any(estimator => estimator.IsMixed) ? Likelihood(options) : "",
            $"{VarianceNames(options)} variance{(stratified && !options.IsModelBased ? " within strata" : "")}",
            options.Centering == Centering.Fixed ? "fixed centering" : "",
            $"{Level(options)} {Names.Of(options.Interval)} intervals{degreesOfFreedom}",
        ];
        return string.Join(", ", parts.Where(part => part.Length > 0));
    }

    public static string Level(AnalysisOptions options) => Invariant($"{100 * options.Level:0.####}%");

    public static string Effect(EffectScale scale) => Names.Of(scale).Replace('-', ' ');

    public static string TrueEffect(EffectScale scale) => scale == EffectScale.Difference ? "effect" : Effect(scale);

    /// <summary>What the estimates are, such as "difference" or "odds ratio".</summary>
    public static string Effect(AnalysisOptions options) =>
        !options.IsOnLinkScale ? Effect(options.Scale)
        : options.RatioName;

    /// <summary>Whether a ratio compares within a cluster, or the populations of clusters.</summary>
    public static string RatioKind(Estimator estimator) => estimator.IsMixed ? "conditional" : "marginal";

    public static string ModelName(Family family) => family switch
    {
        Family.Gaussian => "linear",
        Family.Binomial => "logistic",
        Family.Poisson => "Poisson",
    };

    /// <summary>The variances that the estimators take, each once.</summary>
    public static Variance[] Variances(AnalysisOptions options) =>
        [.. options.Estimators.Select(options.VarianceOf).DefaultIfEmpty(options.EffectiveVariance).Distinct()];

    public static string VarianceNames(AnalysisOptions options) =>
        string.Join(" or ", Variances(options).Select(variance => Names.Of(variance)));

    /// <summary>
    /// How a run was made: the only part of a document that may differ between two runs with one seed.
    /// </summary>
    public static Field[] Run(string backend, int threads, double seconds, double replicates) =>
    [
        new("backend", backend),
        new("threads", threads),
        new("seconds", seconds),
        new("replicatesPerSecond", replicates / seconds),
    ];

    public static Field[] Run(Backend backend, double seconds, double replicates) =>
        Run(backend.Name, backend.Threads, seconds, replicates);

    public static string Capitalized(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    private static string Likelihood(AnalysisOptions options) =>
        options.Family == Family.Gaussian ? (options.Reml ? "REML" : "ML")
        : options.Quadrature == 1 ? "ML by Laplace's method"
        : Invariant($"ML by {options.Quadrature}-point quadrature");
}
