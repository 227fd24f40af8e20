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
        row["estimate"] = Effect(estimate?.Value, options);
        row["se"] = Json(estimate?.StandardError);
        row["df"] = Json(estimate?.DegreesOfFreedom);
        row["ciLow"] = Effect(estimate?.Interval.Low, options);
        row["ciHigh"] = Effect(estimate?.Interval.High, options);
        row["pValue"] = Json(estimate?.PValue);
        AddFamilyFields(row, result.Estimator, estimate, options);
        row["pvr"] = Json(estimate?.VarianceReduction.OrNull());
        row["sigma2"] = options.Family == Family.Gaussian ? Json(components?.Sigma2) : null;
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
            row["permutationCiLow"] = Effect(test?.Interval.Low, options);
            row["permutationCiHigh"] = Effect(test?.Interval.High, options);
            row["permutationAssignments"] = test?.Assignments;
            row["permutationExact"] = test?.Exact;
        }

        if (options.Space.HasValue)
        {
            row["permutationSpace"] = options.Space.Value.Fingerprint;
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
            row["subgroups"] = new JsonArray([.. subgroups.Effects.Select(effect => Subgroup(effect, options))]);
        }

        row["status"] = problem is null ? "ok" : Names.Of(problem.Cause);
        row["message"] = problem?.Message;
        if (options.Recommend)
        {
            row["recommended"] =
                estimate?.Recommended.OrNull() is { } recommended ? Recommended(recommended, options) : null;
        }

        row["coefficients"] = estimate is null ? null : AnalysisPresentation.Coefficients(estimate.Coefficients);
        if (influenceOf is not null)
        {
            row["influence"] = estimate is null || estimate.Influence.IsEmpty ? null : Influence(estimate, influenceOf);
        }

        return row;
    }

    private static JsonObject Influence(Estimate estimate, Trial trial) => new(
        trial.Clusters.Select((cluster, i) => KeyValuePair.Create(cluster.Id, (JsonNode?)Json(estimate.Influence[i]))));

    /// <summary>A logistic or Poisson coefficient is written on the link's scale, like its standard error.</summary>
    private static JsonValue? Effect(double? value, AnalysisOptions options) =>
        Json(value is { } ratio && options.IsOnLinkScale ? Math.Log(ratio) : value);

    private static void AddFamilyFields(
        JsonObject row, Estimator estimator, Estimate? estimate, AnalysisOptions options)
    {
        if (options.IsOnLinkScale)
        {
            MarginalEffects? marginal = estimate?.Marginal.OrNull();
            row["ratio"] = Json(estimate?.Value);
            row["ratioLow"] = Json(estimate?.Interval.Low);
            row["ratioHigh"] = Json(estimate?.Interval.High);
            row["ratioKind"] = Methods.RatioKind(estimator);
            row["controlMean"] = Json(marginal?.ControlMean);
            row["treatedMean"] = Json(marginal?.TreatedMean);
            AddContrast(row, "meanDifference", marginal?.Difference);
            AddContrast(row, "meanRatio", marginal?.Ratio.OrNull());
        }

        if (options.Estimators.Any(options.IsGeneralized))
        {
            row["variance"] = Names.Of(options.VarianceOf(estimator));
            row["workingCorrelation"] = Json(estimate?.WorkingCorrelation.OrNull());
        }
    }

    private static void AddContrast(JsonObject row, string name, MarginalContrast? contrast)
    {
        row[name] = Json(contrast?.Value);
        row[name + "Se"] = Json(contrast?.StandardError.OrNull());
        row[name + "Low"] = Json(contrast?.Interval.Map(interval => interval.Low).OrNull());
        row[name + "High"] = Json(contrast?.Interval.Map(interval => interval.High).OrNull());
    }

    private static JsonObject Recommended(RecommendedInterval recommended, AnalysisOptions options) =>
        new()
        {
            ["variance"] = Names.Of(recommended.Variance),
            ["se"] = Json(recommended.StandardError),
            ["df"] = Json(recommended.DegreesOfFreedom),
            ["ciLow"] = Effect(recommended.Interval.Low, options),
            ["ciHigh"] = Effect(recommended.Interval.High, options),
            ["pValue"] = Json(recommended.PValue),
            ["differs"] = recommended.Differs,
        };

    private static JsonObject Subgroup(SubgroupEffect effect, AnalysisOptions options) =>
        new()
        {
            ["level"] = effect.Level,
            ["estimate"] = Effect(effect.Value, options),
            ["se"] = Json(effect.StandardError),
            ["df"] = Json(effect.DegreesOfFreedom),
            ["ciLow"] = Effect(effect.Interval.Low, options),
            ["ciHigh"] = Effect(effect.Interval.High, options),
        };
}
