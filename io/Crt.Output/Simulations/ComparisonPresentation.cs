using static Crt.Output.Numbers;

namespace Crt.Output;

/// <summary>The results of <c>crt compare</c>.</summary>
internal static class ComparisonPresentation
{
    public static Presentation Of(Scenario scenario, Comparison comparison, long seed)
    {
        ImmutableArray<RankedEstimator> ranking = comparison.Ranking;
        double Se(RankedEstimator row) => Math.Sqrt(row.Limit.Variance / scenario.Clusters);
        Rows results = Rows.Of(ranking,
        [
            new("rank", row => ranking.IndexOf(row) + 1),
            new("estimator", row => Names.Of(row.Limit.Estimator)),
            new("asymptoticVariance", row => row.Limit.Variance),
            new("efficiency", row => row.Efficiency.Value),
            new("se", row => Se(row)),
            new("modelVariance", row => row.Limit.ModelVariance),
            new("estimate", row => row.Estimate.Value),
            new("sigma2", row => row.Limit.Sigma2),
            new("tau2", row => row.Limit.Tau2),
            new("coefficients", row => AnalysisFields.Coefficients(row.Limit.Coefficients), Layout.Map),
            Field<RankedEstimator>.Group("mcse", row => row, Layout.Suffix,
            [
                new("asymptoticVariance", row => row.VarianceMcse),
                new("efficiency", row => row.Efficiency.Mcse),
                new("estimate", row => row.Estimate.Mcse),
            ]),
        ]);
        Field[] fields =
        [
            new("scenario", scenario.Name),
            new("clusters", scenario.Clusters),
            new("clustersDrawn", comparison.Clusters),
            new("seed", seed),
            new("effect", comparison.Effect.Value),
            .. Presentation.NoteFields(comparison.NoteDetails),
            new("results", results, Layout.List),
        ];
        string[] heading =
        [
            Invariant($"{scenario.Name}: limits from {comparison.Clusters:N0} clusters, ")
                + Invariant($"true effect {comparison.Effect.Value:G5}, seed {seed}"),
            "Variances are m times the estimator's, as the number of clusters m grows",
        ];
        double scale = ranking[0].Limit.Variance / 10, se = Se(ranking[0]);
        Table table = Table.Of(
            "",
            ranking,
            2,
            ("Rank", row => Exact(ranking.IndexOf(row) + 1)),
            ("Estimator", row => Names.Of(row.Limit.Estimator)),
            ("Variance\n(MCSE)", row => $"{Like(row.Limit.Variance, scale)} ({Like(row.VarianceMcse, scale)})"),
            ("Effi-\nciency", row => Fixed(row.Efficiency.Value, 3)),
            (Invariant($"SE at\nm = {scenario.Clusters}"), row => Like(Se(row), se)),
            ("Model\nvariance", row => Like(row.Limit.ModelVariance, scale)),
            ("Tends\nto", row => Like(row.Estimate.Value, se)),
            ("sigma²", row => Short(row.Limit.Sigma2.OrNull())),
            ("tau²", row => Like(row.Limit.Tau2.OrNull(), row.Limit.Sigma2.OrNull() / 10)));
        return new Presentation(fields, results, heading, [table], comparison.NoteDetails);
    }
}
