using System.Text.Json.Nodes;
using static Crt.Output.Numbers;

namespace Crt.Output;

/// <summary>The results of <c>crt compare</c>.</summary>
internal static class ComparisonPresentation
{
    public static Presentation Of(Scenario scenario, Comparison comparison, long seed)
    {
        JsonObject[] rows =
        [
            .. comparison.Ranking.Select((ranked, place) => new JsonObject
            {
                ["rank"] = place + 1,
                ["estimator"] = Names.Of(ranked.Limit.Estimator),
                ["asymptoticVariance"] = Json(ranked.Limit.Variance),
                ["efficiency"] = Json(ranked.Efficiency.Value),
                ["se"] = Json(Math.Sqrt(ranked.Limit.Variance / scenario.Clusters)),
                ["modelVariance"] = Json(ranked.Limit.ModelVariance),
                ["estimate"] = Json(ranked.Estimate.Value),
                ["sigma2"] = Json(ranked.Limit.Sigma2.OrNull()),
                ["tau2"] = Json(ranked.Limit.Tau2.OrNull()),
                ["coefficients"] = AnalysisPresentation.Coefficients(ranked.Limit.Coefficients),
                ["mcse"] = new JsonObject
                {
                    ["asymptoticVariance"] = Json(ranked.VarianceMcse),
                    ["efficiency"] = Json(ranked.Efficiency.Mcse),
                    ["estimate"] = Json(ranked.Estimate.Mcse),
                },
            }),
        ];
        var document = new JsonObject
        {
            ["scenario"] = scenario.Name,
            ["clusters"] = scenario.Clusters,
            ["clustersDrawn"] = comparison.Clusters,
            ["seed"] = seed,
            ["effect"] = Json(comparison.Effect.Value),
            ["notes"] = Methods.List(comparison.Notes),
            ["results"] = new JsonArray(rows),
        };
        string[] heading =
        [
            Invariant($"{scenario.Name}: limits from {comparison.Clusters:N0} clusters, ")
                + Invariant($"true effect {comparison.Effect.Value:G5}, seed {seed}"),
            "Variances are m times the estimator's, as the number of clusters m grows",
        ];
        return new Presentation(document, heading, [Tabulate(rows, scenario.Clusters)], comparison.Notes);
    }

    private static Table Tabulate(JsonObject[] rows, int clusters)
    {
        double? scale = rows[0].Get("asymptoticVariance") / 10, se = rows[0].Get("se");
        string VarianceIn(JsonNode? fields) => Like(fields.Get("asymptoticVariance"), scale);
        return Table.Of(
            "",
            rows,
            2,
            ("Rank", row => row.Text("rank")),
            ("Estimator", row => row.Text("estimator")),
            ("Variance\n(MCSE)", row => $"{VarianceIn(row)} ({VarianceIn(row["mcse"])})"),
            ("Effi-\nciency", row => Fixed(row.Get("efficiency"), 3)),
            (Invariant($"SE at\nm = {clusters}"), row => Like(row.Get("se"), se)),
            ("Model\nvariance", row => Like(row.Get("modelVariance"), scale)),
            ("Tends\nto", row => Like(row.Get("estimate"), se)),
            ("sigma²", row => Short(row.Get("sigma2"))),
            ("tau²", row => Like(row.Get("tau2"), row.Get("sigma2") / 10)));
    }
}
