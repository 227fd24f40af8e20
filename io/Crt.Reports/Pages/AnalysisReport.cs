using MathNet.Numerics.Statistics;

namespace Crt.Reports;

/// <summary>A trial's report: its results, and what CONSORT asks of a cluster trial.</summary>
internal static class AnalysisReport
{
    /// <param name="all">Each outcome's and contrast's analysis, of which at least one has a result.</param>
    /// <param name="table">What they were read from.</param>
    /// <param name="results">The tables and the notes.</param>
    public static Report Of(OutcomeAnalysis[] all, TrialTable table, Presentation results)
    {
        AnalysisOptions options = all.First(part => part.Analysis.IsSuccess).Analysis.OrThrow().Options;
        AnalysisRow[] rows = AnalysisRow.Of(all, table, options);
        Part PartOf(AnalysisRow[] own)
        {
            OutcomeAnalysis part = own[0].Part;
            string outcome = table.OutcomeNames.Length > 1 ? part.Outcome : "";
            string subject = string.Join(", ", new[] { outcome, part.Contrast }.Where(name => name.Length > 0));
            Analysis analysis = part.Analysis.OrThrow();
            return new Part(outcome, part.Contrast, subject, analysis, MethodsParagraph.Of(analysis, own));
        }

        static Section OwnMethods(Part part) => Named(new("Methods", part.Paragraph), part.Subject);
        Part[] parts =
            [.. rows.Chunk(options.Estimators.Length).Where(own => own[0].Part.Analysis.IsSuccess).Select(PartOf)];
        string shared = MethodsParagraph.OfReading(table);
        Section[] methods = all.Length > 1
            ? [new("Methods", shared), .. parts.Select(OwnMethods)]
            : [new("Methods", $"{shared} {parts[0].Paragraph}".TrimStart())];
        Section[] sections =
        [
            .. table.Log.Counts.Count > 1 ? [Steps(table.Log)] : Array.Empty<Section>(),
            .. parts.SelectMany(part => People(part.Analysis), (part, section) => Named(section, part.Subject)),
            .. methods,
        ];
        string outcomes = string.Join(", ", table.OutcomeNames);
        return new Report($"Cluster-randomized trial: {outcomes}", results, [.. Pictures(parts)], sections);
    }

    private static IEnumerable<Strip> Pictures(Part[] parts) =>
    [
        .. parts.GroupBy(part => part.Outcome).Select(outcome =>
            Captioned(ForestPlots.Estimates([.. outcome.Select(part => (part.Contrast, part.Analysis))]), outcome.Key)),
        .. parts.Where(part => MainEstimate.Of(part.Analysis).Subgroups.HasValue).Select(part =>
            Captioned(ForestPlots.Subgroups(part.Analysis, part.Contrast), part.Subject)),
        .. parts.Select(part =>
            Captioned(AnalysisPlots.ClusterMeans(part.Analysis.Trial, part.Contrast), part.Subject)),
        .. parts.Where(part => !MainEstimate.Of(part.Analysis).Influence.IsEmpty).Select(part =>
            Captioned(AnalysisPlots.Influence(part.Analysis, part.Subject), part.Subject)),
    ];

    private static Section Named(Section section, string subject) =>
        subject.Length > 0 ? section with { Title = $"{section.Title}: {subject}" } : section;

    private static Strip Captioned(Strip strip, string subject) =>
        subject.Length > 0 ? strip with { Caption = $"{subject}. {strip.Caption}" } : strip;

    private static Section Steps(ReadingLog log)
    {
        string[][] rows = [.. log.Counts.Select(step => new[] { step.What, Invariant($"{step.Count:N0}") })];
        return new Section("From the file to the participants", "", new Table("", ["Step", "Number"], rows));
    }

    private static IEnumerable<Section> People(Analysis analysis)
    {
        (Trial trial, AnalysisOptions options) = (analysis.Trial, analysis.Options);
        string clustering = trial.Denominators.IsEmpty ? Icc(trial, options) : Clustering(trial, options);
        yield return new Section("Participants", clustering, Participants(analysis));
        if (!trial.Covariates.IsEmpty)
        {
            yield return Balance(trial, Counted(analysis));
        }
    }

    /// <summary>Which individuals the trial's rows are.</summary>
    private static string Counted(Analysis analysis) => analysis.Weighted is null ? "analyzed" : "with an outcome";

    /// <summary>
    /// Rows that stand for several individuals or for some time have no ICC on the outcome's own scale.
    /// </summary>
    private static string Clustering(Trial trial, AnalysisOptions options) =>
        Unadjusted(trial, new AnalysisOptions { Family = options.Family, Variance = Variance.Model }).Match(
            found => options.Family == Family.Binomial
                ? $"The outcome's intracluster correlation on the latent scale, {found.Basis}, "
                    + Invariant($"is {found.Fit.Icc:0.000}.")
                : Invariant($"The variance of the clusters' log rates, {found.Basis}, is {found.Fit.Tau2:G3}."),
            _ => "The outcome's variation between clusters cannot be estimated.");

    private static string Icc(Trial trial, AnalysisOptions options) =>
        Unadjusted(trial, new AnalysisOptions { Reml = options.Reml, Level = options.Level, IccInterval = true }).Match(
            found => Invariant($"The outcome's intracluster correlation, {found.Basis}, is {found.Fit.Icc:0.000} ")
                + $"({Methods.Level(options)} CI "
                + Invariant($"{found.Fit.IccInterval.Value.Low:0.000} to {found.Fit.IccInterval.Value.High:0.000})."),
            _ => "The outcome's intracluster correlation cannot be estimated.");

    private static Result<(VarianceComponents Fit, string Basis)> Unadjusted(Trial trial, AnalysisOptions options) =>
        (trial with { Subgroup = default })
            .Analyze(options with { Estimators = [Estimator.MixedUnadjusted] })
            .Map(unadjusted => (
                unadjusted.Estimates[0].Components.Value,
                unadjusted.AdjustedForStrata ? "within strata and without covariates" : "without covariates"));

    private static Table Participants(Analysis analysis)
    {
        (Trial trial, WeightedRows? weighted) = (analysis.Trial, analysis.Weighted);
        bool?[] arms = [false, true, null];
        double[] Observed(bool? arm) =>
            [.. trial.ClusterTotals().Where(each => arm != !each.Cluster.Treated).Select(each => each.Individuals)];
        double[] Sizes(bool? arm) => weighted is null
            ? Observed(arm)
            : [.. weighted.Clusters.Where(cluster => arm != !cluster.Treated).Select(cluster => (double)cluster.Size)];
        int Lost(bool? arm, Func<ArmLosses, int> count) =>
            (arm == true ? 0 : count(trial.ControlLosses)) + (arm == false ? 0 : count(trial.TreatedLosses));
        int Emptied(bool? arm) => Lost(arm, lost => lost.Clusters.Length);
        int Incomplete(bool? arm) => Lost(arm, lost => lost.MissingOutcome + lost.MissingCovariate);

        // Under weighting, a row without an outcome is left out only if it lacks a covariate too.
        int NoOutcome(bool? arm) => weighted?.Predicted(arm) ?? Lost(arm, lost => lost.MissingOutcome);
        string[] Row(string name, Func<double[], bool?, string> cell) =>
            [name, .. arms.Select(arm => cell(Sizes(arm), arm))];
        string[] Count(string name, Func<bool?, double> count) => Row(name, (_, arm) => Invariant($"{count(arm):N0}"));
        string[][] rows =
        [
            Count("Clusters in the data", arm => Observed(arm).Length + Emptied(arm)),
            Count($"Clusters that lost every {(weighted is null ? "individual" : "outcome")}", arm => Emptied(arm)),
            Count("Clusters analyzed", arm => Sizes(arm).Length),
            Count("Individuals in the data", arm => Observed(arm).Sum() + Incomplete(arm)),
            Count(weighted is null ? "Left out: no outcome" : "No outcome: predicted", arm => NoOutcome(arm)),
            Count("Left out: missing covariate", arm => Incomplete(arm) - NoOutcome(arm)),
            Count($"Individuals {Counted(analysis)}", arm => Observed(arm).Sum()),
            Row("Cluster size, mean (range)", (sizes, _) =>
                Invariant($"{sizes.Mean():0.0} ({sizes.Min()} to {sizes.Max()})")),
            Row("Cluster size, coefficient of variation", (sizes, _) =>
                sizes.Length > 1 ? Numbers.Fixed(sizes.StandardDeviation() / sizes.Mean(), 2) : ""),
            Row($"{trial.OutcomeName}, {OutcomeSummary(trial)}", (_, arm) =>
                trial.Denominators.IsEmpty ? Describe(trial, trial.Outcome, arm) : Events(trial, arm)),
        ];
        return new Table("", ["", "Control", "Treated", "Total"], rows);
    }

    private static Section Balance(Trial trial, string which)
    {
        string[][] rows =
        [
            .. trial.Covariates.Zip(trial.Balance(), (covariate, balance) => new[]
            {
                covariate.Name,
                Describe(trial, covariate.Values, false),
                Describe(trial, covariate.Values, true),
                double.IsFinite(balance.StandardizedDifference) ? Numbers.Fixed(balance.StandardizedDifference, 2) : "",
            }),
        ];
        return new Section(
            "Baseline balance",
            $"Among the individuals {which}{(trial.IsImputed ? ", after missing values were filled in" : "")}: "
                + "mean (SD), or for a 0/1 variable the count (%). "
                + "The standardized difference is treated minus control over the pooled SD.",
            new Table("", ["Covariate", "Control", "Treated", "Standardized difference"], rows));
    }

    private static string OutcomeSummary(Trial trial) =>
        !trial.Exposure.IsEmpty ? "events / exposure (rate)"
        : !trial.Trials.IsEmpty || trial.Outcome.All(value => value is 0 or 1) ? "count (%)"
        : "mean (SD)";

    private static string Events(Trial trial, bool? arm)
    {
        var clusters = trial.ClusterTotals().Where(each => arm != !each.Cluster.Treated).ToArray();
        double events = clusters.Sum(each => each.Total);
        double denominator = clusters.Sum(each => each.Denominator);
        return trial.Exposure.IsEmpty
            ? Invariant($"{events:N0} ({Numbers.Percent(events / denominator)})")
            : Invariant($"{events:N0} / {Numbers.Short(denominator)} ({Numbers.Short(events / denominator)})");
    }

    private static string Describe(Trial trial, ImmutableArray<double> column, bool? arm)
    {
        double scale = column.StandardDeviation();
        (double count, double mean, double variance) = trial.MomentsOf(column, arm);
        return column.All(value => value is 0 or 1)
            ? Invariant($"{count * mean:N0} ({Numbers.Percent(Math.Abs(mean))})")
            : Numbers.Like(mean, scale) + (count > 1 ? $" ({Numbers.Like(Math.Sqrt(variance), scale)})" : "");
    }

    /// <summary>
    /// One analysis, with the names that tell it from the others; each is empty where there is only one.
    /// </summary>
    private sealed record Part(string Outcome, string Contrast, string Subject, Analysis Analysis, string Paragraph);
}
