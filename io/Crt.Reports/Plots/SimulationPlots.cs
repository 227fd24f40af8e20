using ScottPlot;

namespace Crt.Reports;

/// <summary>The pictures of a simulation.</summary>
internal static class SimulationPlots
{
    private const int MostRows = 60, ZipReplicates = 1000, MostZips = 3;

    private static readonly double Z = ReferenceDistribution.NormalCritical(0.95);

    public static Strip Coverage(IReadOnlyList<Cell<Simulation>> cells)
    {
        (string Name, Performance Result)[] rows = Rows(cells, out string cut);
        AnalysisOptions options = cells[0].Value.Options.Analysis;
        Plot plot = Style.NewPlot(
            $"Coverage of {Methods.Level(options)} confidence intervals",
            "Coverage (%), with 95% Monte Carlo interval",
            "");
        Style.Reference(plot, 100 * options.Level);
        string legend = $"{(options.IsModelBased ? "robust" : Methods.VarianceNames(options))} variance";
        double[] ends =
        [
            100 * options.Level,
            .. Series(plot, rows, result => result.RobustCoverage, 100, 0.12, 0, legend),
            .. Series(plot, rows, result => result.ModelCoverage, 100, -0.12, 1, "model-based variance"),
        ];
        plot.ShowLegend(Edge.Bottom);
        string caption = $"How often each interval covers the true effect; the dashed line is its nominal level{cut}.";
        return Finish(plot, rows, ends, caption, 170);
    }

    public static Strip Efficiency(IReadOnlyList<Cell<Simulation>> cells)
    {
        (string Name, Performance Result)[] rows = Rows(cells, out string cut);
        string first = Names.Of(rows[0].Result.Estimator);
        Plot plot = Style.NewPlot(
            $"Efficiency relative to {first}",
            "Ratio of variances (above 1 is more precise), with 95% Monte Carlo interval",
            "");
        Style.Reference(plot, 1);
        double[] ends = [1, .. Series(plot, rows, result => result.RelativeEfficiency, 1, 0, 0, "")];
        string scaled = cells[0].Value.Options.Analysis is { Family: Family.Binomial, IsOnLinkScale: true }
            ? ", each relative to the squared distance of its own true log odds ratio from the hypothesis"
            : "";
        return Finish(plot, rows, ends, $"The variance of {first} over each estimator's{scaled}{cut}.", 120);
    }

    /// <summary>
    /// Morris, White and Crowther's zip plot: intervals ranked by how far their estimate is from the truth, in standard
    /// errors.
    /// </summary>
    public static Strip Zip(Simulation simulation)
    {
        AnalysisOptions whole = simulation.Options.Analysis;
        ImmutableArray<Estimator> shown = [.. whole.Estimators.Take(MostZips)];
        AnalysisOptions options = whole with
        {
            Estimators = shown,
            Quadrature = shown.Any(estimator => estimator.IsMixed) ? whole.Quadrature : 1,
            Permutations = 0,
            Backend = Backend.Simd,
        };
        int count = Math.Min(ZipReplicates, simulation.Options.Replicates);
        SimulationOptions again = simulation.Options with { Replicates = count, Analysis = options };
        Replicate[] replicates = [.. simulation.Scenario.Replicates(again).OrThrow()];
        double[] truths = [.. simulation.Results.Select(result => options.Inferential(result.Effect.Value))];
        (double Estimate, double Margin)[][] intervals =
            [.. shown.Select((estimator, e) => RankedIntervals(replicates, estimator, truths[e], options))];

        IEnumerable<double> Reaches(int e) =>
            intervals[e].Select(interval => Math.Abs(interval.Estimate - truths[e]) + interval.Margin);
        double[] reaches = [.. Enumerable.Range(0, shown.Length).SelectMany(Reaches).Order()];
        double reach = reaches.Length == 0 ? 1 : reaches[(int)(0.995 * (reaches.Length - 1))];
        Plot[] plots =
            [.. shown.Select((estimator, e) => ZipPanel(estimator, intervals[e], truths[e], reach, options))];
        string caption =
            Invariant($"Zip plot of the first {count:N0} replicates at {simulation.Scenario.Clusters} clusters. ")
            + "Orange intervals miss the true effect; with nominal coverage they begin at the dashed line.";
        return new Strip(caption, 360, plots);
    }

    private static (double Estimate, double Margin)[] RankedIntervals(
        Replicate[] replicates, Estimator estimator, double truth, AnalysisOptions options)
    {
        var reference = ReferenceDistribution.Of(options);
        double Se(ReplicateFit fit) => options.IsModelBased ? fit.ModelSe.Or(fit.RobustSe) : fit.RobustSe;
        return
        [
            .. replicates
                .Where(replicate => replicate.Estimator == estimator)
                .Select(replicate => replicate.Result)
                .OfType<Success<ReplicateFit>>()
                .Select(found => found.Value)
                .Select(fit => (fit.Estimate, Margin: reference.Critical(fit.DegreesOfFreedom) * Se(fit)))
                .OrderBy(interval => Math.Abs(interval.Estimate - truth) / interval.Margin),
        ];
    }

    private static Plot ZipPanel(
        Estimator estimator, (double, double)[] intervals, double truth, double reach, AnalysisOptions options)
    {
        string axis = options.IsRatio ? "Confidence interval (log)" : "Confidence interval";
        Plot plot = Style.NewPlot(Names.Of(estimator), axis, "Centile of |error| / SE");
        foreach ((int rank, (double estimate, double margin)) in intervals.Index())
        {
            double centile = 100.0 * (rank + 1) / intervals.Length;
            ScottPlot.Plottables.LinePlot line = plot.Add.Line(estimate - margin, centile, estimate + margin, centile);
            line.Color = Style.Colour(Math.Abs(estimate - truth) > margin ? 1 : 0).WithAlpha(0.75);
            line.LineWidth = 0.5f;
        }

        plot.Add.VerticalLine(truth, 1, Style.Ink);
        plot.Add.HorizontalLine(100 * options.Level, 1, Style.Ink, LinePattern.DenselyDashed);
        plot.Axes.SetLimits(truth - reach, truth + reach, 0, 101);
        return plot;
    }

    private static (string Name, Performance Result)[] Rows(IReadOnlyList<Cell<Simulation>> cells, out string cut)
    {
        string Setting(Cell<Simulation> cell) => cells.Count == 1
            ? ""
            : Style.Label(Invariant($"m = {cell.Value.Scenario.Clusters}") + Captions.Settings(cell.Settings)) + ": ";
        IEnumerable<(string, Performance)> RowsOf(Cell<Simulation> cell) =>
            cell.Value.Results.Select(result => (Setting(cell) + Names.Of(result.Estimator), result));
        cut = cells.Sum(cell => cell.Value.Results.Length) > MostRows
            ? Invariant($" (the first {MostRows} rows of the grid)")
            : "";
        return [.. cells.SelectMany(RowsOf).Take(MostRows)];
    }

    /// <summary>Draws one measure for every row, and returns its intervals' ends.</summary>
    private static List<double> Series(
        Plot plot, (string Name, Performance Result)[] rows, Func<Performance, Maybe<Measure>> read,
        double unit, double offset, int series, string legend)
    {
        List<double> ends = [];
        IEnumerable<Maybe<Measure>> measures = rows.Select(row => read(row.Result));
        foreach ((int row, Maybe<Measure> found) in measures.Index().Where(entry => entry.Item.HasValue))
        {
            double value = unit * found.Value.Value, margin = unit * Z * found.Value.Mcse;
            double low = value - margin, high = value + margin;
            string label = ends.Count == 0 ? legend : "";
            Style.Whisker(plot, offset - row, value, low, high, Style.Colour(series), Style.Shape(series), label);
            ends.AddRange(low, high);
        }

        return ends;
    }

    private static Strip Finish(
        Plot plot, (string Name, Performance Result)[] rows, double[] ends, string caption, int frame)
    {
        Style.Span(plot, ends);
        Style.NameRows(plot, Array.ConvertAll(rows, row => row.Name));
        return new Strip(caption, (int)(frame + Style.RowHeight * rows.Length), plot);
    }
}
