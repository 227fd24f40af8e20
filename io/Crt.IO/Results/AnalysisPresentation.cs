using System.Text.Json.Nodes;
using static Crt.IO.Numbers;

namespace Crt.IO;

/// <summary>The results of <c>crt analyze</c>.</summary>
internal static class AnalysisPresentation
{
    /// <summary>Each cluster's influence is included only where it will be written.</summary>
    public static Presentation Of(Analysis analysis, TrialTable table, bool influence)
    {
        Trial trial = analysis.Trial;
        int treated = trial.Clusters.Count(cluster => cluster.Treated);
        JsonObject[] rows = [.. analysis.Results.Select(result => Row([], result, analysis.Options, influence ? trial : null))];
        JsonObject document = Document(trial.Clusters.Length, trial.Individuals, table, analysis.Options, analysis.Notes, rows);
        document["losses"] = new JsonObject { ["control"] = Losses(trial.ControlLosses), ["treated"] = Losses(trial.TreatedLosses) };
        string heading = Invariant(
            $"Effect on {trial.OutcomeName}: {trial.Individuals:N0} individuals in {trial.Clusters.Length:N0} clusters ({treated:N0} treated, {trial.Clusters.Length - treated:N0} control)");
        return new Presentation(
            document,
            [heading, Methods.Line(analysis.Options, trial.IsStratified)],
            AnalysisTables.Of(rows, analysis.Options),
            analysis.Notes);
    }

    /// <summary>A batch. Notes that groups share word for word are given once.</summary>
    public static Presentation Of(
        IReadOnlyList<(string Group, Result<Trial> Trial, Result<Analysis> Analysis)> groups,
        TrialTable table,
        AnalysisOptions options)
    {
        JsonObject[] rows = [.. groups.SelectMany(group => group.Analysis
            .Match(analysis => analysis.Results, problem => [.. options.Estimators.Select(estimator => new EstimatorResult(estimator, problem))])
            .Select(result => Row(new JsonObject
            {
                ["group"] = group.Group,
                ["clusters"] = group.Trial.Match<int?>(trial => trial.Clusters.Length, _ => null),
                ["individuals"] = group.Trial.Match<int?>(trial => trial.Individuals, _ => null),
            }, result, options, null)))];
        string[] notes =
        [
            .. table.Notes,
            .. groups
                .SelectMany(group =>
                    group
                        .Analysis.Match(analysis => analysis.Notes, problem => [problem.Message])
                        .Select(note => (Note: note, group.Group, Failed: !group.Analysis.IsSuccess)))
                .OrderByDescending(entry => entry.Failed)
                .GroupBy(entry => entry.Note, entry => entry.Group)
                .Select(same =>
                    $"{(same.Count() == groups.Count ? "Every group" : $"Group{(same.Count() > 1 ? "s" : "")} {Names.Some([.. same], 4)}")}: {same.Key}"),
        ];
        Trial[] trials = [.. groups.Select(group => group.Trial).OfType<Success<Trial>>().Select(found => found.Value)];
        JsonObject document = Document(
            trials.Sum(trial => trial.Clusters.Length),
            trials.Sum(trial => trial.Individuals),
            table,
            options,
            notes,
            rows);
        int failed = groups.Count(group => !group.Analysis.IsSuccess);
        document.Insert(0, "groups", groups.Count);
        string heading = Invariant($"{Names.Count(groups.Count, "trial")}, of which {failed:N0} could not be fitted");
        return new Presentation(document, [heading, Methods.Line(options, trials.Any(trial => trial.IsStratified))], AnalysisTables.Of(rows, options), notes);
    }

    public static JsonObject Coefficients(IEnumerable<Coefficient> coefficients)
    {
        var named = new JsonObject();
        foreach (Coefficient coefficient in coefficients)
        {
            // A covariate may itself be called "treatment".
            string name = coefficient.Name;
            while (!named.TryAdd(name, Json(coefficient.Value)))
            {
                name += "_";
            }
        }

        return named;
    }

    private static JsonObject Document(
        int clusters,
        int individuals,
        TrialTable table,
        AnalysisOptions options,
        IEnumerable<string> notes,
        JsonObject[] rows) =>
        new()
        {
            ["clusters"] = clusters,
            ["individuals"] = individuals,
            ["treated"] = table.Treated,
            ["control"] = table.Control,
            ["options"] = Methods.Fields(options),
            ["notes"] = Methods.List(notes),
            ["results"] = new JsonArray(rows),
        };

    private static JsonObject Losses(ArmLosses losses) =>
        new()
        {
            ["missingOutcome"] = losses.MissingOutcome,
            ["missingCovariate"] = losses.MissingCovariate,
            ["clusters"] = Methods.List(losses.Clusters),
        };

    private static JsonObject Row(JsonObject row, EstimatorResult result, AnalysisOptions options, Trial? influenceOf)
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

        row["status"] = problem is null ? "ok" : Names.Of(problem.Cause);
        row["message"] = problem?.Message;
        if (options.Recommend)
        {
            row["recommended"] = estimate?.Recommended.OrNull() is { } recommended ? Recommended(recommended) : null;
        }

        row["coefficients"] = estimate is null ? null : Coefficients(estimate.Coefficients);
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
}
