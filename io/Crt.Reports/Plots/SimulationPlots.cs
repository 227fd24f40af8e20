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
        double[] ends =
        [
            100 * options.Level,
            .. Series(
                plot,
                rows,
                result => result.RobustCoverage,
                100,
                0.12,
                0,
                $"{(options.IsModelBased ? "robust" : Methods.VarianceNames(options))} variance"),
            .. Series(plot, rows, result => result.ModelCoverage, 100, -0.12, 1, "model-based variance"),
        ];
        plot.ShowLegend(Edge.Bottom);
        return Finish(
            plot,
            rows,
            ends,
            $"How often each interval covers the true effect; the dashed line is its nominal level{cut}.",
            170);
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
        return Finish(
            plot,
            rows,
            [1, .. Series(plot, rows, result => result.RelativeEfficiency, 1, 0, 0, "")],
            $"The variance of {first} over each estimator's{cut}.",
            120);
    }

    /// <summary>
    /// Morris, White and Crowther's zip plot: intervals ranked by how far their estimate is from the truth, in standard
    /// errors.
    /// </summary>
    public static Strip Zip(Simulation simulation)
    {
        AnalysisOptions options = simulation.Options.Analysis with
        {
            Estimators = [.. simulation.Options.Analysis.Estimators.Take(MostZips)],
            Quadrature = simulation.Options.Analysis.Estimators.Take(MostZips).Any(estimator => estimator.IsMixed) ? simulation.Options.Analysis.Quadrature : 1,
            Permutations = 0,
            Backend = Backend.Simd,
        };
        int count = Math.Min(ZipReplicates, simulation.Options.Replicates);
        Replicate[] replicates = [.. simulation.Scenario.Replicates(simulation.Options with { Replicates = count, Analysis = options }).OrThrow()];
        var reference = ReferenceDistribution.Of(options);
        double[] truths = [.. simulation.Results.Select(result => options.Inferential(result.Effect.Value))];
        (double Estimate, double Margin)[][] intervals =
        [
            .. options.Estimators.Select((estimator, e) =>
                replicates
                    .Where(replicate => replicate.Estimator == estimator)
                    .Select(replicate => replicate.Result)
                    .OfType<Success<ReplicateFit>>()
                    .Select(fit => (fit.Value.Estimate, Margin: reference.Critical(fit.Value.DegreesOfFreedom) * fit.Value.RobustSe))
                    .OrderBy(interval => Math.Abs(interval.Estimate - truths[e]) / interval.Margin)
                    .ToArray()),
        ];
        double[] reaches = [.. intervals.SelectMany((own, e) => own.Select(interval => Math.Abs(interval.Estimate - truths[e]) + interval.Margin)).Order()];
        double reach = reaches[(int)(0.995 * (reaches.Length - 1))];
        Plot[] plots =
        [
            .. intervals.Select(
                (own, e) =>
                {
                    double truth = truths[e];
                    Plot plot = Style.NewPlot(
                        Names.Of(options.Estimators[e]),
                        options.IsRatio ? "Confidence interval (log)" : "Confidence interval",
                        "Centile of |error| / SE");
                    foreach ((int rank, (double estimate, double margin)) in own.Index())
                    {
                        double centile = 100.0 * (rank + 1) / own.Length;
                        ScottPlot.Plottables.LinePlot line =
                            plot.Add.Line(estimate - margin, centile, estimate + margin, centile);
                        (line.Color, line.LineWidth) =
                            (Style.Colour(Math.Abs(estimate - truth) > margin ? 1 : 0).WithAlpha(0.75), 0.5f);
                    }

                    plot.Add.VerticalLine(truth, 1, Style.Ink);
                    plot.Add.HorizontalLine(100 * options.Level, 1, Style.Ink, LinePattern.DenselyDashed);
                    plot.Axes.SetLimits(truth - reach, truth + reach, 0, 101);
                    return plot;
                }),
        ];
        return new Strip(Invariant(
            $"Zip plot of the first {count:N0} replicates at {simulation.Scenario.Clusters} clusters. Orange intervals miss the true effect; with nominal coverage they begin at the dashed line."), 360, plots);
    }

    private static (string Name, Performance Result)[] Rows(IReadOnlyList<Cell<Simulation>> cells, out string cut)
    {
        string Setting(Cell<Simulation> cell) =>
            cells.Count == 1 ? "" : Style.Label(Invariant($"m = {cell.Value.Scenario.Clusters}") + Captions.Settings(cell.Settings)) + ": ";
        cut = cells.Sum(cell => cell.Value.Results.Length) > MostRows
            ? Invariant($" (the first {MostRows} rows of the grid)")
            : "";
        return
        [
            .. cells.SelectMany(cell => cell.Value.Results.Select(result => (Setting(cell) + Names.Of(result.Estimator), result))).Take(MostRows),
        ];
    }

    /// <summary>Draws one measure for every row, and returns its intervals' ends.</summary>
    private static List<double> Series(
        Plot plot,
        (string Name, Performance Result)[] rows,
        Func<Performance, Maybe<Measure>> read,
        double unit,
        double offset,
        int series,
        string legend)
    {
        List<double> ends = [];
        foreach ((int row, Maybe<Measure> found) in rows.Select(row => read(row.Result)).Index().Where(entry => entry.Item.HasValue))
        {
            double value = unit * found.Value.Value, margin = unit * Z * found.Value.Mcse;
            Style.Whisker(
                plot,
                offset - row,
                value,
                value - margin,
                value + margin,
                Style.Colour(series),
                Style.Shape(series),
                ends.Count == 0 ? legend : "");
            ends.AddRange(value - margin, value + margin);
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
