using System.Text.Json.Nodes;

namespace Crt.Output;

/// <summary>An analysis's options, as fields and in words.</summary>
internal static class Methods
{
    /// <summary>A shard's run is known by these, so an option that stored shards do not have is absent unless it is used.</summary>
    public static JsonObject Fields(AnalysisOptions options)
    {
        JsonObject fields = new()
        {
            ["variance"] = Names.Of(options.EffectiveVariance),
            ["centering"] = Names.Of(options.Centering),
            ["reml"] = options.Reml,
            ["pi"] = Numbers.Json(options.Pi.OrNull()),
            ["interval"] = Names.Of(options.Interval),
            ["level"] = options.Level,
            ["estimand"] = Names.Of(options.Estimand),
            ["scale"] = Names.Of(options.Scale),
            ["permutations"] = options.Permutations,
        };
        (string Name, JsonNode? Value)[] optional =
        [
            ("df", Numbers.Json(options.DegreesOfFreedom.OrNull())),
            ("alternative", options.Side == 0 ? null : Names.Of(options.Alternative)),
            ("margin", Numbers.Json(options.Margin.OrNull())),
            ("missingOutcomes", options.MissingOutcomes == MissingOutcomes.Drop ? null : Names.Of(options.MissingOutcomes)),
        ];
        foreach ((string name, JsonNode? value) in optional.Where(field => field.Value is not null))
        {
            fields[name] = value;
        }

        return fields;
    }

    public static string Line(AnalysisOptions options, bool stratified) => string.Join(", ", new[]
    {
        options.Estimand == Estimand.Coefficient ? "" : $"{Names.Of(options.Estimand)} {Effect(options.Scale)} by standardization",
        options.MissingOutcomes == MissingOutcomes.Weight ? "weighted for missing outcomes" : "",
        options.Estimators.Any(estimator => estimator.IsMixed) ? (options.Reml ? "REML" : "ML") : "",
        $"{Names.Of(options.EffectiveVariance)} variance{(stratified && !options.IsModelBased ? " within strata" : "")}",
        options.Centering == Centering.Fixed ? "fixed centering" : "",
        $"{Level(options)} {Names.Of(options.Interval)} intervals{options.DegreesOfFreedom.Match(df => Invariant($" on {df} df"), () => "")}",
    }.Where(part => part.Length > 0));

    public static string Level(AnalysisOptions options) => Invariant($"{100 * options.Level:0.####}%");

    public static string Effect(EffectScale scale) => Names.Of(scale).Replace('-', ' ');

    /// <summary>How a run was made: the only part of a document that may differ between two runs with one seed.</summary>
    public static JsonObject Run(string backend, int threads, double seconds, double replicates) => new()
    {
        ["backend"] = backend,
        ["threads"] = threads,
        ["seconds"] = seconds,
        ["replicatesPerSecond"] = Numbers.Json(replicates / seconds),
    };

    public static JsonArray List(IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode)text)];
}
