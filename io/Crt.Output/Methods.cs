using System.Text.Json.Nodes;

namespace Crt.Output;

/// <summary>An analysis's options, as fields and in words.</summary>
internal static class Methods
{
    /// <summary>
    /// A shard's run is known by these, so an option that stored shards do not have is absent unless it is used.
    /// </summary>
    public static JsonObject Fields(AnalysisOptions options)
    {
        JsonObject fields = new()
        {
            ["variance"] = Names.Of(Variances(options) is [var shared] ? shared : options.EffectiveVariance),
            ["centering"] = Names.Of(options.Centering),
            ["reml"] = options.Reml,
            ["pi"] = Numbers.Json(options.Pi.OrNull()),
            ["interval"] = Names.Of(options.Interval),
            ["level"] = options.Level,
            ["estimand"] = Names.Of(options.Estimand),
            ["scale"] = Names.Of(options.Scale),
            ["permutations"] = options.Permutations,
        };
        bool dropsMissing = options.MissingOutcomes == MissingOutcomes.Drop;
        (string Name, JsonNode? Value)[] optional =
        [
            ("family", options.Family == Family.Gaussian ? null : Names.Of(options.Family)),
            ("quadrature", options.Quadrature == 1 ? null : options.Quadrature),
            ("df", Numbers.Json(options.DegreesOfFreedom.OrNull())),
            ("alternative", options.Side == 0 ? null : Names.Of(options.Alternative)),
            ("margin", Numbers.Json(options.Margin.OrNull())),
            ("missingOutcomes", dropsMissing ? null : Names.Of(options.MissingOutcomes)),
        ];
        foreach ((string name, JsonNode? value) in optional.Where(field => field.Value is not null))
        {
            fields[name] = value;
        }

        return fields;
    }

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
    public static JsonObject Run(string backend, int threads, double seconds, double replicates) => new()
    {
        ["backend"] = backend,
        ["threads"] = threads,
        ["seconds"] = seconds,
        ["replicatesPerSecond"] = Numbers.Json(replicates / seconds),
    };

    public static JsonObject Run(Backend backend, double seconds, double replicates) =>
        Run(backend.Name, backend.Threads, seconds, replicates);

    public static JsonArray List(IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode)text)];

    private static string Likelihood(AnalysisOptions options) =>
        options.Family == Family.Gaussian ? (options.Reml ? "REML" : "ML")
        : options.Quadrature == 1 ? "ML by Laplace's method"
        : Invariant($"ML by {options.Quadrature}-point quadrature");
}
