using static Crt.Output.Methods;
using static Crt.Output.Numbers;

namespace Crt.Output;

/// <summary>The rows of <c>crt analyze</c>, rounded for reading.</summary>
internal sealed class AnalysisTables(AnalysisRow[] rows, TrialTable data, AnalysisOptions options)
{
    /// <summary>Each outcome has its own units, so its smallest standard error sets its decimals.</summary>
    private readonly Dictionary<string, double?> scales = rows
        .GroupBy(row => row.Part.Outcome)
        .ToDictionary(outcome => outcome.Key, outcome => outcome.Min(row => row.Own?.StandardError));

    private string IntervalHeader => $"{Level(options)} CI";

    private string EffectHeader => options.IsRatio ? Capitalized(Effect(options)) : "Estimate";

    private string SeHeader => options.IsRatio ? "SE of log" : "SE";

    /// <summary>They are made only when they are read, which a batch's never are.</summary>
    public static IEnumerable<Table> Of(AnalysisRow[] rows, TrialTable data, AnalysisOptions options)
    {
        var tables = new AnalysisTables(rows, data, options);
        yield return tables.Estimates();
        yield return tables.Marginal();
        yield return tables.Subgroups();
        yield return tables.Permutations();
        yield return tables.Means();
        yield return tables.Components();
        yield return tables.Correlations();
    }

    private static string Df(double? df, bool fractional = false) => Fixed(df, fractional || df % 1 > 0 ? 1 : 0);

    private (string, Func<T, string>)[] Labels<T>(Func<T, AnalysisRow> row) =>
    [
        ("Group", line => row(line).Part.Group),
        ("Outcome", line => data.OutcomeNames.Length > 1 ? row(line).Part.Outcome : ""),
        ("Contrast", line => row(line).Part.Contrast),
        ("Estimator", line => Names.Of(row(line).Estimator)),
    ];

    /// <summary>Of the rows that have what the table is about.</summary>
    private Table Labelled(
        string caption, Func<AnalysisRow, object?> has, params (string, Func<AnalysisRow, string>)[] columns) =>
        Table.Of(caption, rows.Where(row => has(row) is not null), 4, [.. Labels<AnalysisRow>(row => row), .. columns]);

    /// <summary>Under a row stands the recommended interval, if that differs.</summary>
    private Table Estimates()
    {
        Variance[] variances = Variances(options);
        IEnumerable<Line> Lines(AnalysisRow row) => row.Recommendation is { Differs: true } recommended
            ? [new(row, row.Own, null), new(row, row.Recommended, Names.Of(recommended.Variance))]
            : [new(row, row.Own, null)];
        static Func<Line, string> Own(Func<AnalysisRow, string> cell) =>
            line => line.Recommended is null ? cell(line.Row) : "";
        return Table.Of("", rows.SelectMany(Lines), 4,
        [
            .. Labels<Line>(line => line.Row)[..3],
            ("Estimator", line =>
                line.Recommended is { } name ? $"  recommended: {name}" : Names.Of(line.Row.Estimator)),
            ("n", Own(row => AnalysisRow.HasSeveralTests(data) ? Invariant($"{row.Trial?.Individuals:N0}") : "")),
            (EffectHeader, line => Show(line.Row, line.Row.Estimate?.Value)),
            ("Kind", Own(row => options.IsOnLinkScale ? RatioKind(row.Estimator) : "")),
            (SeHeader, line => Show(line.Row, line.Test?.StandardError)),
            ("Variance", line =>
                variances.Length > 1 ? line.Recommended ?? Names.Of(options.VarianceOf(line.Row.Estimator)) : ""),
            ("df", line => Df(line.Test?.DegreesOfFreedom, variances.Contains(Variance.Cr2))),
            (IntervalHeader, line => Range(line.Test?.Interval, end => Show(line.Row, end))),
            (options.Side == 0 ? "p" : "One-sided p", line => PValue(line.Test?.PValue)),
            ("Holm p", line => PValue(line.Test?.HolmP)),
            ("Conclusion", line => Hypothesis.Conclusion(options, line.Test) ?? ""),
            ("PVR", Own(row => Percent(row.Estimate?.VarianceReduction.OrNull(), 0))),
            ("Status", line => line.Row.Problem is null ? "" : line.Row.Status),
        ]);
    }

    /// <summary>A line for each level, of which the first has the test of interaction.</summary>
    private Table Subgroups() => Table.Of<(AnalysisRow Row, int Place, SubgroupEffect Effect)>(
        $"Subgroups by {data.SubgroupName}",
        rows.SelectMany(row => (row.Subgroups?.Effects ?? []).Select((effect, place) => (row, place, effect))),
        5,
        [
            .. Labels<(AnalysisRow Row, int, SubgroupEffect)>(line => line.Row),
            ("Level", line => line.Effect.Level),
            (EffectHeader, line => Show(line.Row, line.Effect.Value)),
            (SeHeader, line => Show(line.Row, line.Effect.StandardError)),
            ("df", line => Df(line.Effect.DegreesOfFreedom)),
            (IntervalHeader, line => Range(line.Effect.Interval, end => Show(line.Row, end))),
            ("Interaction p", line => line.Place == 0 ? PValue(line.Row.Subgroups!.InteractionP.OrNull()) : ""),
        ]);

    private Table Permutations() => Labelled(
        "Permutation test",
        row => row.Permutation,
        ("p", row => PValue(row.Permutation!.PValue)),
        (IntervalHeader, row => Range(row.Permutation!.Interval, end => end switch
        {
            double.NegativeInfinity => "-Inf",
            double.PositiveInfinity => "Inf",
            0 when options.IsOnLinkScale => "0",
            _ => Show(row, end),
        })));

    private Table Means() => Labelled(
        "Standardized means, and the test of informative cluster size",
        row => options.IsOnLinkScale ? null : row.Means,
        ("Control", row => Show(row, row.Means!.ControlMean)),
        ("Treated", row => Show(row, row.Means!.TreatedMean)),
        ("Size contrast", row => Show(row, row.SizeTest?.Contrast)),
        ("p", row => PValue(row.SizeTest?.PValue)));

    private Table Components() => Labelled(
        "Variance components",
        row => row.Components,
        ("sigma²", row => options.Family == Family.Gaussian ? Short(row.Components!.Sigma2) : ""),
        ("tau²", row => Short(row.Components!.Tau2)),
        (options.Family == Family.Binomial ? "Latent ICC" : "ICC", row => Fixed(row.Components!.Icc, 3)),
        (IntervalHeader, row => Range(row.IccInterval, end => Fixed(end, 3))),
        ("logLik", row => Fixed(row.Components!.LogLikelihood, 2)),
        ("Fit", row => row.Components!.Boundary ? "boundary" : ""));

    private Table Marginal()
    {
        (string mean, string whole) =
            options.Family == Family.Binomial ? ("risk", "individuals") : ("rate", "exposure");
        static string Absolute(AnalysisRow row, double value) =>
            Like(value, row.Marginal!.Difference.StandardError.Or(row.Marginal.ControlMean / 10));
        static string Ends(MarginalContrast? contrast, Func<double, string> show) =>
            contrast is { Interval.HasValue: true } ? Range(contrast.Interval.Value, show) : "";
        return Labelled(
            $"Standardized {mean}s over all {whole}, with jackknife intervals",
            row => row.Marginal,
            ("Control", row => Absolute(row, row.Marginal!.ControlMean)),
            ("Treated", row => Absolute(row, row.Marginal!.TreatedMean)),
            (Capitalized($"{mean} difference"), row => Absolute(row, row.Marginal!.Difference.Value)),
            (IntervalHeader, row => Ends(row.Marginal!.Difference, end => Absolute(row, end))),
            (Capitalized($"{mean} ratio"), row => Show(row, row.Marginal!.Ratio.OrNull()?.Value)),
            (IntervalHeader, row => Ends(row.Marginal!.Ratio.OrNull(), end => Show(row, end))));
    }

    private Table Correlations() => Labelled(
        "Working correlation",
        row => row.Estimate?.WorkingCorrelation.OrNull(),
        ("Exchangeable", row => Fixed(row.Estimate!.WorkingCorrelation.Value, 4)));

    private string Show(AnalysisRow row, double? value) => Like(value, scales[row.Part.Outcome]);

    /// <summary>A row's own test, or else the one by the recommended variance that is named.</summary>
    private sealed record Line(AnalysisRow Row, Inference? Test, string? Recommended);
}
