using ScottPlot;

namespace Crt.Reports;

/// <summary>
/// Power against the number of clusters, for each estimator: the paper's Figure 1b, for the user's design.
/// </summary>
internal static class PowerPlot
{
    public static Strip Of(string title, (int Clusters, ImmutableArray<PowerEstimate> Power)[] points, PowerGoal? goal)
    {
        Plot plot = Style.NewPlot(Style.Label(title, 100), "Clusters in both arms together", "Power (%)");
        foreach ((int e, PowerEstimate first) in points[0].Power.Index())
        {
            (double Clusters, Rate Rate)[] curve =
            [
                .. points
                    .Where(point => point.Power[e].Power.HasValue)
                    .Select(point => ((double)point.Clusters, point.Power[e].Power.Value)),
            ];
            double[] xs = Array.ConvertAll(curve, point => point.Clusters);
            foreach ((double x, Rate rate) in curve)
            {
                plot.Add.Line(x, 100 * rate.Interval.Low, x, 100 * rate.Interval.High).Color = Style.Colour(e);
            }

            ScottPlot.Plottables.Scatter line =
                plot.Add.Scatter(xs, Array.ConvertAll(curve, point => 100 * point.Rate.Value), Style.Colour(e));
            (line.LegendText, line.MarkerShape, line.MarkerSize, line.LineWidth) =
                (Names.Of(first.Estimator), Style.Shape(e), 7, 1.5f);
        }

        (int Clusters, ImmutableArray<PowerEstimate> Power)[] known =
            Array.FindAll(points, point => point.Power[0].FormulaPower.HasValue);
        if (known.Length > 0)
        {
            ScottPlot.Plottables.Scatter formula = plot.Add.ScatterLine(
                Array.ConvertAll(known, point => (double)point.Clusters),
                Array.ConvertAll(known, point => 100 * point.Power[0].FormulaPower.Value),
                Style.Ink);
            (formula.LinePattern, formula.LegendText) =
                (LinePattern.Dotted, $"formula, {Names.Of(points[0].Power[0].Estimator)}");
        }

        plot.Add.HorizontalLine(100 * (goal?.Target ?? 0.8), 1, Style.Faint, LinePattern.DenselyDashed);
        Style.Span(plot, points.Select(point => (double)point.Clusters));
        plot.Axes.Bottom.SetTicks(
            Array.ConvertAll(points, point => (double)point.Clusters),
            Array.ConvertAll(points, point => Invariant($"{point.Clusters}")));
        plot.Axes.SetLimitsY(0, 102);
        plot.Legend.Orientation = Orientation.Vertical;
        plot.ShowLegend(Edge.Right);
        string caption = $"{title}. Bars are 95% Monte Carlo intervals; the dotted line is the design-effect formula.";
        return new Strip(caption, 420, plot);
    }
}
