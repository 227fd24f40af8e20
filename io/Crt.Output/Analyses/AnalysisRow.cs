using System.Text.Json.Nodes;
using static Crt.Output.Numbers;

namespace Crt.Output;

/// <summary>One estimator's result, as it stands among the <c>results</c> of <c>crt analyze</c>.</summary>
internal static class AnalysisRow
{
    /// <param name="row">The fields that say whose result it is, which the others follow.</param>
    /// <param name="result">The result.</param>
    /// <param name="options">The options.</param>
    /// <param name="influenceOf">The trial, if each cluster's influence is wanted.</param>
    public static JsonObject Of(JsonObject row, EstimatorResult result, AnalysisOptions options, Trial? influenceOf)
    {
        Estimate? estimate = (result.Result as Success<Estimate>)?.Value;
        Problem? problem = (result.Result as Refusal<Estimate>)?.Problem;
        VarianceComponents? components = estimate?.Components.OrNull();
        row["estimator"] = Names.Of(result.Estimator);
        row["estimate"] = Json(estimate?.Value);
        row["se"] = Json(estimate?.StandardError);
        row["df"] = Json(estimate?.DegreesOfFreedom);
        row["ciLow"] = Json(estimate?.Interval.Low);
        row["ciHigh"] = Json(estimate?.Interval.High);
        row["pValue"] = Json(estimate?.PValue);
        row["pvr"] = Json(estimate?.VarianceReduction.OrNull());
        row["sigma2"] = Json(components?.Sigma2);
        row["tau2"] = Json(components?.Tau2);
        row["icc"] = Json(components?.Icc);
        row["iccLow"] = Json(components?.IccInterval.Map(interval => interval.Low).OrNull());
        row["iccHigh"] = Json(components?.IccInterval.Map(interval => interval.High).OrNull());
        row["logLik"] = Json(components?.LogLikelihood);
        row["boundary"] = components?.Boundary;
        if (options.Permutations > 0)
        {
            PermutationResult? test = estimate?.Permutation.OrNull();
            row["permutationP"] = Json(test?.PValue);
            row["permutationCiLow"] = Json(test?.Interval.Low);
            row["permutationCiHigh"] = Json(test?.Interval.High);
            row["permutationAssignments"] = test?.Assignments;
            row["permutationExact"] = test?.Exact;
            row["permutationSpace"] = options.Space.OrNull()?.Fingerprint;
        }

        if (options.Estimand != Estimand.Coefficient)
        {
            StandardizedMeans? means = estimate?.Standardized.OrNull();
            row["controlMean"] = Json(means?.ControlMean);
            row["treatedMean"] = Json(means?.TreatedMean);
            row["informativeSizeContrast"] = Json(means?.SizeTest.OrNull()?.Contrast);
            row["informativeSizeSe"] = Json(means?.SizeTest.OrNull()?.StandardError);
            row["informativeSizeP"] = Json(means?.SizeTest.OrNull()?.PValue);
        }

        if (options.MissingOutcomes == MissingOutcomes.Weight)
        {
            row["tippingPoint"] = Json(estimate?.TippingPoint.OrNull());
        }

        if (estimate?.Subgroups.OrNull() is { } subgroups)
        {
            row["interactionP"] = Json(subgroups.InteractionP.OrNull());
            row["subgroups"] = new JsonArray([.. subgroups.Effects.Select(Subgroup)]);
        }

        row["status"] = problem is null ? "ok" : Names.Of(problem.Cause);
        row["message"] = problem?.Message;
        if (options.Recommend)
        {
            row["recommended"] = estimate?.Recommended.OrNull() is { } recommended ? Recommended(recommended) : null;
        }

        row["coefficients"] = estimate is null ? null : AnalysisPresentation.Coefficients(estimate.Coefficients);
        if (influenceOf is not null)
        {
            row["influence"] = estimate is null
                ? null
                : new JsonObject(
                    influenceOf.Clusters.Select((cluster, i) => KeyValuePair.Create(cluster.Id, (JsonNode?)Json(estimate.Influence[i]))));
        }

        return row;
    }

    private static JsonObject Recommended(RecommendedInterval recommended) =>
        new()
        {
            ["variance"] = Names.Of(recommended.Variance),
            ["se"] = Json(recommended.StandardError),
            ["df"] = Json(recommended.DegreesOfFreedom),
            ["ciLow"] = Json(recommended.Interval.Low),
            ["ciHigh"] = Json(recommended.Interval.High),
            ["pValue"] = Json(recommended.PValue),
            ["differs"] = recommended.Differs,
        };

    private static JsonObject Subgroup(SubgroupEffect effect) =>
        new()
        {
            ["level"] = effect.Level,
            ["estimate"] = Json(effect.Value),
            ["se"] = Json(effect.StandardError),
            ["df"] = Json(effect.DegreesOfFreedom),
            ["ciLow"] = Json(effect.Interval.Low),
            ["ciHigh"] = Json(effect.Interval.High),
        };
}
