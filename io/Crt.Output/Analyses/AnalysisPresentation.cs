using System.Text.Json.Nodes;
using static Crt.Output.Numbers;

namespace Crt.Output;

/// <summary>The results of <c>crt analyze</c>.</summary>
internal static class AnalysisPresentation
{
    /// <summary>Each cluster's influence is included only where it will be written, and never in a batch.</summary>
    public static Presentation Of(OutcomeAnalysis[] parts, TrialTable table, AnalysisOptions options, bool influence) =>
        parts is [{ Analysis: Success<Analysis> only }] && !table.IsGrouped
            ? One(only.Value, table, influence)
            : Several(parts, table, options, influence && !table.IsGrouped);

    /// <summary>The options, with the variance that stood in for the one asked for, if any did.</summary>
    public static AnalysisOptions OptionsUsed(Analysis analysis) =>
        analysis.AdjustedForStrata && analysis.Options.EffectiveVariance == Variance.Robust
            ? analysis.Options with { Variance = Variance.Cr2 }
            : analysis.Options;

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

    private static Presentation One(Analysis analysis, TrialTable table, bool influence)
    {
        Trial trial = analysis.Trial;
        int treated = trial.Clusters.Count(cluster => cluster.Treated);
        JsonObject[] rows = [.. analysis.Results.Select(result => Row([], result, analysis.Options, influence ? trial : null))];
        JsonObject document = Document(trial.Clusters.Length, trial.Individuals, table, analysis.Options, analysis.Notes, rows);
        document["losses"] = Losses(trial);
        string heading = Invariant($"Effect on {trial.OutcomeName}: {trial.Individuals:N0} individuals in {trial.Clusters.Length:N0} clusters ")
            + Invariant($"({treated:N0} treated, {trial.Clusters.Length - treated:N0} control)");
        return new Presentation(
            document,
            [heading, Methods.Line(OptionsUsed(analysis), trial.IsStratified)],
            AnalysisTables.Of(rows, analysis.Options),
            analysis.Notes);
    }

    /// <summary>Several outcomes, several groups, or both. The totals count each group by its fullest outcome.</summary>
    private static Presentation Several(OutcomeAnalysis[] parts, TrialTable table, AnalysisOptions options, bool influence)
    {
        JsonObject[] rows = [.. parts.SelectMany(part => Rows(part, table, options, influence))];
        ILookup<string, OutcomeAnalysis> groups = parts.ToLookup(part => part.Group);
        int Total(Func<Trial, int> count) => groups.Sum(group => group.Max(part => part.Trial.Match(count, _ => 0)));
        string[] notes = [.. table.Notes, .. PartNotes(parts, table)];
        JsonObject document = Document(Total(trial => trial.Clusters.Length), Total(trial => trial.Individuals), table, options, notes, rows);
        List<string> heading = [];
        if (table.IsGrouped)
        {
            int failed = groups.Count(group => !group.Any(part => part.Analysis.IsSuccess));
            document.Insert(0, "groups", groups.Count);
            heading.Add(Invariant($"{Names.Count(groups.Count, "trial")}, of which {failed:N0} could not be fitted"));
        }

        if (table.Outcomes.Length > 1)
        {
            foreach (IGrouping<(string, string), JsonObject> family in rows.GroupBy(row => (row.Text("group"), row.Text("estimator"))))
            {
                AddHolm([.. family]);
                AddHolm([.. family.Select(row => row["recommended"] as JsonObject)]);
            }

            heading.Add(Invariant($"Effects on {table.Outcomes.Length} outcomes, each on its own rows, with Holm's adjustment across them"));
        }

        heading.Add(Methods.Line(options, !table.Outcomes[0].Strata.IsEmpty));
        return new Presentation(document, [.. heading], AnalysisTables.Of(rows, options), notes);
    }

    private static IEnumerable<JsonObject> Rows(OutcomeAnalysis part, TrialTable table, AnalysisOptions options, bool influence)
    {
        Trial? trial = (part.Trial as Success<Trial>)?.Value;
        foreach (EstimatorResult result in part.Results(options))
        {
            JsonObject row = table.IsGrouped ? new() { ["group"] = part.Group } : [];
            if (table.Outcomes.Length > 1)
            {
                row["outcome"] = part.Outcome;
                row["losses"] = trial is null ? null : Losses(trial);
            }

            row["clusters"] = trial?.Clusters.Length;
            row["individuals"] = trial?.Individuals;
            yield return Row(row, result, options, influence ? trial : null);
        }
    }

    /// <summary>An outcome that could not be tested stays in the family, as a p-value of 1.</summary>
    private static void AddHolm(JsonObject?[] family)
    {
        ImmutableArray<double> adjusted = Holm.Adjust(family.Select(test => test.Get("pValue") ?? 1)).OrThrow();
        foreach ((JsonObject? test, double p) in family.Zip(adjusted))
        {
            test?.Insert(test.IndexOf("pValue") + 1, "pHolm", test["pValue"] is null ? null : Json(p));
        }
    }

    /// <summary>Refusals first. Notes that groups or outcomes share word for word are given once.</summary>
    private static IEnumerable<string> PartNotes(OutcomeAnalysis[] parts, TrialTable table)
    {
        static string Some(string noun, string[] names, int all) =>
            names.Length == all ? $"every {noun}" : $"{noun}{(names.Length > 1 ? "s" : "")} {Names.Some(names, 4)}";
        string Whose(IEnumerable<OutcomeAnalysis> some)
        {
            string groups = Some("group", [.. some.Select(part => part.Group).Distinct()], parts.Length / table.Outcomes.Length);
            string outcomes = Some("outcome", [.. some.Select(part => part.Outcome).Distinct()], table.Outcomes.Length);
            string both = !table.IsGrouped ? outcomes : table.Outcomes.Length == 1 ? groups : $"{groups}, {outcomes}";
            return char.ToUpperInvariant(both[0]) + both[1..];
        }

        return parts
            .OrderBy(part => part.Analysis.IsSuccess)
            .SelectMany(part => part.Analysis.Match(analysis => analysis.Notes.Except(table.Notes), problem => [problem.Message]), (part, note) => (part, note))
            .GroupBy(entry => entry.note, entry => entry.part)
            .SelectMany(same => same
                .GroupBy(part => table.IsGrouped && same.Count() < parts.Length ? part.Outcome : "")
                .Select(some => $"{Whose(some)}: {same.Key}"));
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

    private static JsonObject Losses(Trial trial) => new() { ["control"] = Losses(trial.ControlLosses), ["treated"] = Losses(trial.TreatedLosses) };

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
