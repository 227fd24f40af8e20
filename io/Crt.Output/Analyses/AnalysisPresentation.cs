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
        analysis.AdjustedForStrata && Methods.Variances(analysis.Options).Contains(Variance.Robust)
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
        Trial? influenceOf = influence ? trial : null;
        JsonObject[] rows =
            [.. analysis.Results.Select(result => AnalysisRow.Of([], result, analysis.Options, influenceOf))];
        string[] notes = [.. analysis.Notes, .. PiNotes(table, analysis.Options)];
        JsonObject document =
            Document(analysis.Clusters.Length, trial.Individuals, table, analysis.Options, notes, rows);
        document["losses"] = Losses(trial);
        AddConclusions(rows, analysis.Options);
        return new Presentation(
            document,
            [Heading(analysis), .. MethodLines(OptionsUsed(analysis), trial.IsStratified)],
            AnalysisTables.Of(rows, analysis.Options, SubgroupOf(table)),
            notes);
    }

    private static string Heading(Analysis analysis)
    {
        int observed = analysis.Trial.Individuals;
        int clusters = analysis.Clusters.Length;
        int treated = analysis.Clusters.Count(cluster => cluster.Treated);
        string individuals = analysis.Weighted is { } weighted
            ? Invariant($"{observed + weighted.Predicted():N0} individuals, {observed:N0} with an outcome,")
            : Invariant($"{observed:N0} individuals");
        return $"Effect on {analysis.Trial.OutcomeName}: {individuals} "
            + Invariant($"in {clusters:N0} clusters ({treated:N0} treated, {clusters - treated:N0} control)");
    }

    private static IEnumerable<string> PiNotes(TrialTable table, AnalysisOptions options)
    {
        if (options.Pi.HasValue && table.HasOtherArms)
        {
            yield return $"The data have more arms, so --pi must be the probability of '{table.Treated}' "
                + $"among the clusters in that arm or in '{table.Control}', not among all.";
        }
    }

    private static bool HasSeveralTests(TrialTable table) => table.Outcomes.Length * table.Contrasts.Length > 1;

    /// <summary>Several outcomes, arms or groups.</summary>
    private static Presentation Several(
        OutcomeAnalysis[] parts, TrialTable table, AnalysisOptions options, bool influence)
    {
        JsonObject[] rows = [.. parts.SelectMany(part => Rows(part, table, options, influence))];
        ILookup<string, OutcomeAnalysis> groups = parts.ToLookup(part => part.Group);
        string[] read = [.. table.Contrasts.SelectMany(arms => arms.Notes).Distinct()];
        string[] notes = [.. read, .. PartNotes(parts, read), .. PiNotes(table, options)];
        int clusters = Total(groups, contrasts => contrasts.SelectMany(part => part.Clusters).Distinct().Count());
        int individuals = Total(groups, Individuals);
        JsonObject document = Document(clusters, individuals, table, options, notes, rows);
        List<string> heading = [];
        if (table.IsGrouped)
        {
            int failed = groups.Count(group => !group.Any(part => part.Analysis.IsSuccess));
            document.Insert(0, "groups", groups.Count);
            heading.Add(Invariant($"{Names.Count(groups.Count, "trial")}, of which {failed:N0} could not be fitted"));
        }

        if (HasSeveralTests(table))
        {
            foreach (IEnumerable<JsonObject> family in rows.GroupBy(row => (row.Text("group"), row.Text("estimator"))))
            {
                AddHolm([.. family]);
                AddHolm([.. family.Select(row => row["recommended"] as JsonObject)]);
            }

            heading.Add(Family(table));
        }

        AddConclusions(rows, options);

        // Where only some parts are adjusted for their strata, their own notes name the variance.
        Analysis[] done =
            [.. parts.Select(part => part.Analysis).OfType<Success<Analysis>>().Select(found => found.Value)];
        AnalysisOptions used =
            done.Length > 0 && done.All(each => each.AdjustedForStrata) ? OptionsUsed(done[0]) : options;
        heading.AddRange(MethodLines(used, !table.Outcomes[0].Strata.IsEmpty));
        if (options.Side != 0 && HasSeveralTests(table))
        {
            heading.Add("Here the conclusion goes by Holm's p, which can be stricter than the interval");
        }

        return new Presentation(document, [.. heading], AnalysisTables.Of(rows, options, SubgroupOf(table)), notes);
    }

    /// <summary>It counts each group by its fullest outcome, given the count over one outcome's contrasts.</summary>
    private static int Total(ILookup<string, OutcomeAnalysis> groups, Func<IEnumerable<OutcomeAnalysis>, int> count) =>
        groups.Sum(group => group.GroupBy(part => part.Outcome).Max(outcome => count(outcome)));

    /// <summary>The control's clusters are in every contrast, and count once.</summary>
    private static int Individuals(IEnumerable<OutcomeAnalysis> contrasts) => contrasts
        .SelectMany(part => part.Trial.Match(trial => trial.ClusterTotals(), _ => []))
        .Distinct()
        .Sum(each => (int)each.Individuals);

    private static string Family(TrialTable table)
    {
        (int outcomes, int arms) = (table.Outcomes.Length, table.Contrasts.Length);
        string on =
            outcomes > 1 ? Invariant($"{outcomes} outcomes, each on its own rows") : table.Outcomes[0].OutcomeName;
        return arms == 1
            ? $"Effects on {on}, with Holm's adjustment across them"
            : Invariant($"Effects of {arms} arms against '{table.Control}' on {on}, ")
                + Invariant($"with Holm's adjustment across the {arms * outcomes} tests");
    }

    private static string[] MethodLines(AnalysisOptions options, bool stratified) => options.Side == 0
        ? [Methods.Line(options, stratified)]
        : [Methods.Line(options, stratified), Hypothesis.Line(options)];

    private static string SubgroupOf(TrialTable table) =>
        table.Outcomes[0].Subgroup.Match(subgroup => subgroup.Name, () => "");

    /// <summary>For a one-sided test. In a family of tests it goes by the adjusted p-value.</summary>
    private static void AddConclusions(JsonObject[] rows, AnalysisOptions options)
    {
        if (options.Side == 0)
        {
            return;
        }

        foreach (JsonObject test in rows.Concat(rows.Select(row => row["recommended"]).OfType<JsonObject>()))
        {
            string last = test.ContainsKey("pHolm") ? "pHolm" : "pValue";
            string? conclusion = test.Get(last) is { } p ? Hypothesis.Conclusion(options, p) : null;
            test.Insert(test.IndexOf(last) + 1, "conclusion", conclusion);
        }
    }

    private static IEnumerable<JsonObject> Rows(
        OutcomeAnalysis part, TrialTable table, AnalysisOptions options, bool influence)
    {
        Trial? trial = (part.Trial as Success<Trial>)?.Value;
        foreach (EstimatorResult result in part.Results(options))
        {
            JsonObject row = table.IsGrouped ? new() { ["group"] = part.Group } : [];
            if (table.Outcomes.Length > 1)
            {
                row["outcome"] = part.Outcome;
            }

            if (table.Contrasts.Length > 1)
            {
                row["contrast"] = part.Contrast;
            }

            if (HasSeveralTests(table))
            {
                row["losses"] = trial is null ? null : Losses(trial);
            }

            row["clusters"] = trial is null ? null : part.Clusters.Length;
            row["individuals"] = trial?.Individuals;
            yield return AnalysisRow.Of(row, result, options, influence ? trial : null);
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

    /// <summary>Refusals first. Notes that groups, outcomes or contrasts share word for word are given once.</summary>
    private static IEnumerable<string> PartNotes(OutcomeAnalysis[] parts, string[] read)
    {
        (string Noun, Func<OutcomeAnalysis, string> Of)[] kinds =
            [("group", part => part.Group), ("outcome", part => part.Outcome), ("contrast", part => part.Contrast)];
        var varying = kinds
            .Select(kind => (kind.Noun, kind.Of, Count: parts.DistinctBy(kind.Of).Count()))
            .Where(kind => kind.Count > 1 || (kind.Noun == "group" && parts[0].Group.Length > 0))
            .ToArray();
        static string Listed(string noun, string[] names, int count) => names.Length == count
            ? $"every {noun}"
            : $"{noun}{(names.Length > 1 ? "s" : "")} {Names.Some(names, 4)}";
        string Whose(IEnumerable<OutcomeAnalysis> some)
        {
            string all = string.Join(
                ", ",
                varying.Select(kind => Listed(kind.Noun, [.. some.Select(kind.Of).Distinct()], kind.Count)));
            return all.Length == 0 ? "" : $"{char.ToUpperInvariant(all[0])}{all[1..]}: ";
        }

        // A note that not all share is listed along the first kind only,
        // so that it claims no combination that lacks it.
        string Apart(OutcomeAnalysis part) => string.Join('\n', varying.Skip(1).Select(kind => kind.Of(part)));
        IEnumerable<string> Attributed(IGrouping<string, OutcomeAnalysis> same) => same
            .GroupBy(part => same.Count() < parts.Length ? Apart(part) : "")
            .Select(some => Whose(some) + same.Key);
        IEnumerable<string> NotesOf(OutcomeAnalysis part) =>
            part.Analysis.Match(analysis => analysis.Notes.Except(read), problem => [problem.Message]);
        return parts
            .OrderBy(part => part.Analysis.IsSuccess)
            .SelectMany(NotesOf, (part, note) => (part, note))
            .GroupBy(entry => entry.note, entry => entry.part)
            .SelectMany(Attributed);
    }

    private static JsonObject Document(
        int clusters, int individuals, TrialTable table, AnalysisOptions options, IEnumerable<string> notes,
        JsonObject[] rows) =>
        new()
        {
            ["clusters"] = clusters,
            ["individuals"] = individuals,
            ["treated"] = string.Join(", ", table.Contrasts.Select(arms => arms.Treated)),
            ["control"] = table.Control,
            ["options"] = Methods.Fields(options),
            ["notes"] = Methods.List(notes),
            ["results"] = new JsonArray(rows),
        };

    private static JsonObject Losses(Trial trial) =>
        new() { ["control"] = Losses(trial.ControlLosses), ["treated"] = Losses(trial.TreatedLosses) };

    private static JsonObject Losses(ArmLosses losses) =>
        new()
        {
            ["missingOutcome"] = losses.MissingOutcome,
            ["missingCovariate"] = losses.MissingCovariate,
            ["clusters"] = Methods.List(losses.Clusters),
        };
}
