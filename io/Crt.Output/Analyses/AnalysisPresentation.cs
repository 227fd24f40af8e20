namespace Crt.Output;

/// <summary>The results of <c>crt analyze</c>.</summary>
internal static class AnalysisPresentation
{
    /// <summary>Each cluster's influence is included only where it will be written, and never in a batch.</summary>
    public static Presentation Of(OutcomeAnalysis[] parts, TrialTable table, AnalysisOptions options, bool influence)
    {
        Analysis? only = parts is [{ Analysis: Success<Analysis> one }] && !table.IsGrouped ? one.Value : null;
        AnalysisRow[] rows = AnalysisRow.Of(parts, table, options);
        Rows results = Rows.Of(rows, new AnalysisFields(table, options).All(influence));
        HashSet<Note> read = [.. table.Contrasts.SelectMany(arms => arms.NoteDetails)];
        Note[] ofPi =
            options.Pi.HasValue && table.HasOtherArms ? [NoteOn.PiAmongTwoArms(table.Treated, table.Control)] : [];
        Note[] notes = [.. only?.NoteDetails ?? [.. read, .. PartNotes.Of(parts, read)], .. ofPi];
        ILookup<string, OutcomeAnalysis> groups = parts.ToLookup(part => part.Group);
        Field[] fields =
        [
            .. Field.If(table.IsGrouped, [new("groups", groups.Count)]),
            new("clusters", _ => Total(groups, arms => arms.SelectMany(part => part.Clusters).Distinct().Count())),
            new("individuals", _ => only?.Trial.Individuals ?? Total(groups, Individuals)),
            new("treated", string.Join(", ", table.Contrasts.Select(arms => arms.Treated))),
            new("control", table.Control),
            Field.Group("options", Methods.Fields(options)),
            .. Presentation.NoteFields(notes),
            new("results", results, Layout.List),
            .. Field.If(only is not null, [new("losses", AnalysisFields.Losses(only?.Trial), Layout.Map)]),
        ];
        int failed = groups.Count(group => !group.Any(part => part.Analysis.IsSuccess));
        bool isFamily = AnalysisRow.HasSeveralTests(table);
        string?[] lines =
        [
            only is null ? null : Heading(only),
            table.IsGrouped
                ? Invariant($"{Names.Count(groups.Count, "trial")}, of which {failed:N0} could not be fitted")
                : null,
            isFamily ? Family(table) : null,
            Methods.Line(OptionsUsed(parts, options), table.IsStratified),
            .. Hypothesis.Lines(options),
            isFamily && options.Side != 0
                ? "Here the conclusion goes by Holm's p, which can be stricter than the interval"
                : null,
        ];
        string[] heading = [.. lines.OfType<string>()];
        return new Presentation(fields, results, heading, AnalysisTables.Of(rows, table, options), notes);
    }

    /// <summary>The options, with the variance that stood in for the one asked for, if any did.</summary>
    public static AnalysisOptions OptionsUsed(Analysis analysis) =>
        analysis.AdjustedForStrata && Methods.Variances(analysis.Options).Contains(Variance.Robust)
            ? analysis.Options with { Variance = Variance.Cr2 }
            : analysis.Options;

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

    /// <summary>Where only some parts are adjusted for their strata, their own notes name the variance.</summary>
    private static AnalysisOptions OptionsUsed(OutcomeAnalysis[] parts, AnalysisOptions asked)
    {
        Success<Analysis>[] done = [.. parts.Select(part => part.Analysis).OfType<Success<Analysis>>()];
        return done.Length > 0 && done.All(each => each.Value.AdjustedForStrata) ? OptionsUsed(done[0].Value) : asked;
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
        (int outcomes, int arms) = (table.OutcomeNames.Length, table.Contrasts.Length);
        string on = outcomes > 1 ? Invariant($"{outcomes} outcomes, each on its own rows") : table.OutcomeNames[0];
        return arms == 1
            ? $"Effects on {on}, with Holm's adjustment across them"
            : Invariant($"Effects of {arms} arms against '{table.Control}' on {on}, ")
                + Invariant($"with Holm's adjustment across the {arms * outcomes} tests");
    }
}
