using ScottPlot;

namespace Crt.Reports;

/// <summary>The pictures of one trial.</summary>
internal static class AnalysisPlots
{
    /// <summary>More clusters than this would be a smear, and a huge file.</summary>
    private const int MostClusters = 2000, MostNamed = 30;

    private static readonly string[] Arms = ["Control", "Treated"];

    public static Strip Forest(Analysis analysis)
    {
        ImmutableArray<Estimate> estimates = analysis.Estimates;
        bool ratio = analysis.Options.Scale != EffectScale.Difference;
        string level = Methods.Level(analysis.Options);
        double Axis(double value) => ratio ? Math.Log(value) : value;
        double scale = estimates.Min(estimate => estimate.StandardError);
        string Show(double value) => Numbers.Like(value, scale).Replace('-', '\u2212');

        Plot plot = Style.NewPlot($"Estimated effect, with {level} confidence interval",
            $"{(ratio ? "Treated over control" : "Treated minus control")}: {Methods.Effect(analysis.Options.Scale)} in {Style.Label(analysis.Trial.OutcomeName)}{(ratio ? " (log scale)" : "")}", "");
        Style.Reference(plot, 0);
        ForestRow[] rows = [.. estimates.SelectMany(ForestRows)];
        foreach ((int place, ForestRow row) in rows.Index())
        {
            (Color colour, MarkerShape shape) = row.IsRecommended
                ? (Style.Colour(0), MarkerShape.FilledDiamond)
                : (Style.Ink, MarkerShape.FilledSquare);
            Style.Whisker(plot, -place, Axis(row.Value), Axis(row.Interval.Low), Axis(row.Interval.High), colour, shape);
        }

        Style.Span(plot, rows.SelectMany(row => new[] { Axis(row.Interval.Low), Axis(row.Interval.High), 0 }));
        Style.NameRows(plot, [.. rows.Select(row => row.Name)]);
        plot.Axes.Right.SetTicks(
            [.. rows.Select((_, place) => (double)-place)],
            [.. rows.Select(row => $"{Show(row.Value)} ({Show(row.Interval.Low)}, {Show(row.Interval.High)})")]);
        plot.Axes.SetLimitsY(plot.Axes.Left.Min, plot.Axes.Left.Max, plot.Axes.Right);
        (plot.Axes.Right.MajorTickStyle.Length, plot.Axes.Right.TickLabelStyle.FontSize) = (0, Style.TextSize - 1);
        if (ratio)
        {
            RatioTicks(plot);
        }

        string beside = rows.Length > estimates.Length ? " Where the recommended interval differs, it is drawn below in blue." : "";
        return new Strip(
            $"Each estimator's estimate and {level} confidence interval.{beside}",
            (int)(125 + Style.RowHeight * rows.Length),
            plot);
    }

    public static Strip ClusterMeans(Trial trial)
    {
        Plot plot = Style.NewPlot("Cluster means by arm", $"Mean {Style.Label(trial.OutcomeName)}", "");
        double[] means = [.. trial.ByCluster(trial.Outcome).Select(cluster => cluster.Values.Average())];
        int largest = trial.Clusters.Max(cluster => cluster.Size), smallest = trial.Clusters.Min(cluster => cluster.Size);
        for (int arm = 0; arm < 2; arm++)
        {
            int[] own = [.. Enumerable.Range(0, means.Length).Where(i => trial.Clusters[i].Treated == (arm == 1)).OrderBy(i => means[i])];
            foreach ((int rank, int i) in Thinned(own, MostClusters / 2).Index())
            {
                // Steps of the golden ratio keep neighbours apart, without random numbers.
                float diameter = (float)Math.Max(3, (means.Length > 100 ? 12 : 22) * Math.Sqrt((double)trial.Clusters[i].Size / largest));
                plot.Add.Marker(
                    means[i],
                    0.56 * (rank * 0.618034 % 1 - 0.5) - arm,
                    MarkerShape.FilledCircle,
                    diameter,
                    Style.Colour(arm).WithAlpha(0.5));
            }

            double overall = own.Sum(i => means[i] * trial.Clusters[i].Size) / own.Sum(i => trial.Clusters[i].Size);
            ScottPlot.Plottables.LinePlot bar = plot.Add.Line(overall, -arm - 0.4, overall, 0.4 - arm);
            (bar.Color, bar.LineWidth) = (Style.Ink, 1.6f);
        }

        Style.Span(plot, means);
        Style.NameRows(plot, Arms);
        string key = Invariant($"area shows cluster size, {(smallest == largest ? "" : $"{smallest} to ")}{largest}; the bar is the arm's mean");
        plot.Title($"Cluster means by arm ({key})", Style.TextSize + 2);
        return new Strip($"The mean outcome of each cluster{(means.Length > MostClusters ? " (an even sample of them)" : "")}: {key}.", 270, plot);
    }

    /// <summary>Of the first estimator. The most influential clusters are shown, by name.</summary>
    public static Strip Influence(Analysis analysis, bool namesOutcome)
    {
        (Estimate estimate, Trial trial) = (MainEstimate.Of(analysis), analysis.Trial);
        int m = trial.Clusters.Length;
        int[] shown =
        [
            .. Enumerable
                .Range(0, m)
                .OrderByDescending(i => Math.Abs(estimate.Influence[i]))
                .Take(m <= 2 * MostNamed ? m : MostNamed)
                .OrderBy(i => estimate.Influence[i]),
        ];
        string which = shown.Length < m ? Invariant($" (the {shown.Length} largest of {m:N0})") : "";
        string outcome = namesOutcome ? $" for {Style.Label(trial.OutcomeName, 30)}" : "";
        Plot plot = Style.NewPlot($"Each cluster's influence on {Names.Of(estimate.Estimator)}{outcome}{which}", "Cluster",
            analysis.Options.Scale == EffectScale.Difference ? "Shift in the estimate" : "Shift in the log estimate");
        for (int arm = 0; arm < 2; arm++)
        {
            plot.Add.Bars(
                shown
                    .Index()
                    .Where(entry => trial.Clusters[entry.Item].Treated == (arm == 1))
                    .Select(entry => new Bar
                    {
                        Position = entry.Index,
                        Value = estimate.Influence[entry.Item] / m,
                        FillColor = Style.Colour(arm),
                        LineWidth = 0,
                        Size = 0.7,
                    })
                    .ToList());
            plot.Legend.ManualItems.Add(new LegendItem { LabelText = Arms[arm], FillColor = Style.Colour(arm) });
        }

        string[] names = [.. shown.Select(i => Style.Label(trial.Clusters[i].Id, 14))];
        plot.Add.HorizontalLine(0, 1, Style.Ink);
        plot.Axes.Bottom.SetTicks([.. shown.Select((_, place) => (double)place)], names);
        plot.Axes.Bottom.TickLabelStyle.FontSize = Style.TextSize - 2;
        int longest = names.Max(name => name.Length), extra = 0;
        if (longest * 6.5 + 3 > 700.0 / names.Length)
        {
            (plot.Axes.Bottom.TickLabelStyle.Rotation, plot.Axes.Bottom.TickLabelStyle.Alignment) = (-90, Alignment.MiddleRight);
            plot.Axes.Bottom.MinimumSize = 45 + (extra = 7 * longest);
        }

        plot.Axes.AutoScale();
        plot.Axes.SetLimitsX(-0.8, shown.Length - 0.2);
        plot.ShowLegend(Alignment.UpperLeft, Orientation.Horizontal);
        return new Strip(
            $"About how far each cluster moves the {Names.Of(estimate.Estimator)} estimate: its influence value over the number of clusters{which}.",
            300 + extra,
            plot);
    }

    private static IEnumerable<ForestRow> ForestRows(Estimate estimate)
    {
        yield return new ForestRow(Names.Of(estimate.Estimator), estimate.Value, estimate.Interval, false);
        if (estimate.Recommended.OrNull() is { Differs: true } recommended)
        {
            yield return new ForestRow($"recommended: {Names.Of(recommended.Variance)}", estimate.Value, recommended.Interval, true);
        }
    }

    private static IEnumerable<int> Thinned(int[] items, int most) =>
        items.Length <= most ? items : Enumerable.Range(0, most).Select(k => items[(int)((long)k * (items.Length - 1) / (most - 1))]);

    /// <summary>Round ratios on the log axis: the finest set of which no more than nine fit.</summary>
    private static void RatioTicks(Plot plot)
    {
        double[][] ladders =
        [
            [.. Enumerable.Range(20, 180).Select(k => k / 20.0)],
            [1, 1.1, 1.2, 1.4, 1.6, 2, 3, 4, 5, 6, 7, 8, 9],
            [1, 1.5, 2, 3, 5, 7],
            [1, 2, 5],
            [1],
        ];
        double[] Fitting(double[] ladder) => [.. Enumerable.Range(-8, 17).SelectMany(decade => ladder.Select(step => step * Math.Pow(10, decade)))
            .Where(tick => Math.Log(tick) >= plot.Axes.Bottom.Min && Math.Log(tick) <= plot.Axes.Bottom.Max)];
        double[] ticks = ladders.Select(Fitting).FirstOrDefault(found => found.Length <= 9) ?? Fitting([1]);
        plot.Axes.Bottom.SetTicks(Array.ConvertAll(ticks, Math.Log), Array.ConvertAll(ticks, tick => Invariant($"{tick:G3}")));
    }

    private sealed record ForestRow(string Name, double Value, Interval Interval, bool IsRecommended);
}
