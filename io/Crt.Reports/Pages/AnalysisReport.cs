using MathNet.Numerics.Statistics;

namespace Crt.Reports;

/// <summary>A trial's report: its results, and what CONSORT asks of a cluster trial.</summary>
internal static class AnalysisReport
{
    /// <param name="analyses">One for each outcome that has a result.</param>
    /// <param name="table">What they were read from.</param>
    /// <param name="results">The tables and the notes.</param>
    public static Report Of(Analysis[] analyses, TrialTable table, Presentation results)
    {
        bool several = table.Outcomes.Length > 1;
        Section Named(Section section, Analysis analysis) =>
            several ? section with { Title = $"{section.Title}: {analysis.Trial.OutcomeName}" } : section;
        Strip Captioned(Strip strip, Analysis analysis) =>
            several ? strip with { Caption = $"{analysis.Trial.OutcomeName}. {strip.Caption}" } : strip;
        string shared = MethodsParagraph.OfReading(table);
        Section[] sections =
        [
            .. table.Log.Counts.Count > 1 ? [Steps(table.Log)] : Array.Empty<Section>(),
            .. analyses.SelectMany(People, (analysis, section) => Named(section, analysis)),
            .. several
                ? analyses.Select(analysis => Named(new("Methods", MethodsParagraph.Of(analysis)), analysis)).Prepend(new("Methods", shared))
                : [new("Methods", $"{shared} {MethodsParagraph.Of(analyses[0])}".TrimStart())],
        ];
        Func<Analysis, Strip>[] pictures =
        [
            AnalysisPlots.Forest,
            analysis => AnalysisPlots.ClusterMeans(analysis.Trial),
            analysis => AnalysisPlots.Influence(analysis, namesOutcome: several),
        ];
        return new Report(
            $"Cluster-randomized trial: {string.Join(", ", table.Outcomes.Select(data => data.OutcomeName))}",
            results,
            [.. pictures.SelectMany(draw => analyses.Select(analysis => Captioned(draw(analysis), analysis)))],
            sections);
    }

    private static Section Steps(ReadingLog log) =>
        new(
            "From the file to the participants",
            "",
            new Table("", ["Step", "Number"], [.. log.Counts.Select(step => new[] { step.What, Invariant($"{step.Count:N0}") })]));

    private static IEnumerable<Section> People(Analysis analysis)
    {
        yield return new Section("Participants", Icc(analysis.Trial, analysis.Options), Participants(analysis.Trial));
        if (!analysis.Trial.Covariates.IsEmpty)
        {
            yield return Balance(analysis.Trial);
        }
    }

    private static string Icc(Trial trial, AnalysisOptions options) =>
        trial
            .Analyze(
                new AnalysisOptions
                {
                    Estimators = [Estimator.MixedUnadjusted],
                    Reml = options.Reml,
                    Level = options.Level,
                    IccInterval = true,
                })
            .Map(unadjusted => unadjusted.Estimates[0].Components.Value)
            .Match(
                fit =>
                    Invariant(
                        $"The outcome's intracluster correlation, without covariates, is {fit.Icc:0.000} ({Methods.Level(options)} CI {fit.IccInterval.Value.Low:0.000} to {fit.IccInterval.Value.High:0.000})."),
                _ => "The outcome's intracluster correlation cannot be estimated.");

    private static Table Participants(Trial trial)
    {
        (bool? Arm, ArmLosses[] Losses)[] columns =
        [
            (false, [trial.ControlLosses]),
            (true, [trial.TreatedLosses]),
            (null, [trial.ControlLosses, trial.TreatedLosses]),
        ];
        string[] Row(string name, Func<double[], ArmLosses[], bool?, string> cell) =>
            [
                name,
                .. columns.Select(column =>
                    cell(
                        [.. trial.Clusters.Where(cluster => column.Arm != !cluster.Treated).Select(cluster => (double)cluster.Size)],
                        column.Losses,
                        column.Arm)),
            ];
        string[] Count(string name, Func<double[], ArmLosses[], double> count) =>
            Row(name, (sizes, losses, _) => Invariant($"{count(sizes, losses):N0}"));
        return new Table(
            "",
            ["", "Control", "Treated", "Total"],
            [
                Count("Clusters in the data", (sizes, losses) => sizes.Length + losses.Sum(lost => lost.Clusters.Length)),
                Count("Clusters that lost every individual", (_, losses) => losses.Sum(lost => lost.Clusters.Length)),
                Count("Clusters analyzed", (sizes, _) => sizes.Length),
                Count("Individuals in the data", (sizes, losses) => sizes.Sum() + losses.Sum(lost => lost.MissingOutcome + lost.MissingCovariate)),
                Count("Left out: no outcome", (_, losses) => losses.Sum(lost => lost.MissingOutcome)),
                Count("Left out: missing covariate", (_, losses) => losses.Sum(lost => lost.MissingCovariate)),
                Count("Individuals analyzed", (sizes, _) => sizes.Sum()),
                Row("Cluster size, mean (range)", (sizes, _, _) => Invariant($"{sizes.Mean():0.0} ({sizes.Min()} to {sizes.Max()})")),
                Row("Cluster size, coefficient of variation", (sizes, _, _) =>
                    sizes.Length > 1 ? Numbers.Fixed(sizes.StandardDeviation() / sizes.Mean(), 2) : ""),
                Row($"{trial.OutcomeName}, {(trial.Outcome.All(value => value is 0 or 1) ? "count (%)" : "mean (SD)")}", (_, _, arm) =>
                    Describe(InArm(trial, trial.Outcome, arm), trial.Outcome)),
            ]);
    }

    private static Section Balance(Trial trial) =>
        new(
            "Baseline balance",
            $"Among the individuals analyzed{(trial.IsImputed ? ", after missing values were filled in" : "")}: mean (SD), or for a 0/1 variable the count (%). The standardized difference is treated minus control over the pooled SD.",
            new Table(
                "",
                ["Covariate", "Control", "Treated", "Standardized difference"],
                [
                    .. trial.Covariates.Select(covariate =>
                    {
                        double[] control = InArm(trial, covariate.Values, false),
                            treated = InArm(trial, covariate.Values, true);
                        double difference = (treated.Mean() - control.Mean()) / Math.Sqrt((treated.Variance() + control.Variance()) / 2);
                        return new[]
                        {
                            covariate.Name,
                            Describe(control, covariate.Values),
                            Describe(treated, covariate.Values),
                            double.IsFinite(difference) ? Numbers.Fixed(difference, 2) : "",
                        };
                    }),
                ]));

    private static double[] InArm(Trial trial, ImmutableArray<double> values, bool? arm) =>
        [.. trial.ByCluster(values).Where(part => arm != !part.Cluster.Treated).SelectMany(part => part.Values)];

    private static string Describe(double[] values, ImmutableArray<double> column)
    {
        double scale = column.StandardDeviation();
        return column.All(value => value is 0 or 1)
            ? Invariant($"{values.Sum():N0} ({Numbers.Percent(values.Mean())})")
            : Numbers.Like(values.Mean(), scale) + (values.Length > 1 ? $" ({Numbers.Like(values.StandardDeviation(), scale)})" : "");
    }
}
