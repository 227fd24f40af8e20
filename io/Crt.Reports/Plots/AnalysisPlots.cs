using ScottPlot;

namespace Crt.Reports;

/// <summary>The pictures of one trial.</summary>
internal static class AnalysisPlots
{
    /// <summary>More clusters than this would be a smear, and a huge file.</summary>
    private const int MostClusters = 2000, MostNamed = 30;

    private static readonly string[] Arms = ["Control", "Treated"];

    public static Strip ClusterMeans(Trial trial, string contrast)
    {
        string per = !trial.Trials.IsEmpty ? " per individual" : !trial.Exposure.IsEmpty ? " per unit of exposure" : "";
        string axis = $"Mean {Style.Label(trial.OutcomeName)}{per}{Captions.Aside(contrast)}";
        Plot plot = Style.NewPlot("Cluster means by arm", axis, "");
        var totals = trial.ClusterTotals().ToArray();
        double[] means = Array.ConvertAll(totals, cluster => cluster.Total / cluster.Denominator);
        double largest = totals.Max(cluster => cluster.Individuals);
        double smallest = totals.Min(cluster => cluster.Individuals);
        for (int arm = 0; arm < 2; arm++)
        {
            bool InArm(int i) => trial.Clusters[i].Treated == (arm == 1);
            int[] own = [.. Enumerable.Range(0, means.Length).Where(InArm).OrderBy(i => means[i])];
            foreach ((int rank, int i) in Thinned(own, MostClusters / 2).Index())
            {
                // Steps of the golden ratio keep neighbours apart, without random numbers.
                double y = 0.56 * (rank * 0.618034 % 1 - 0.5) - arm;
                float diameter =
                    (float)Math.Max(3, (means.Length > 100 ? 12 : 22) * Math.Sqrt(totals[i].Individuals / largest));
                plot.Add.Marker(means[i], y, MarkerShape.FilledCircle, diameter, Style.Colour(arm).WithAlpha(0.5));
            }

            double overall = own.Sum(i => totals[i].Total) / own.Sum(i => totals[i].Denominator);
            ScottPlot.Plottables.LinePlot bar = plot.Add.Line(overall, -arm - 0.4, overall, 0.4 - arm);
            (bar.Color, bar.LineWidth) = (Style.Ink, 1.6f);
        }

        Style.Span(plot, means);
        Style.NameRows(plot, Arms);
        string sizes = smallest == largest ? Invariant($"{largest}") : Invariant($"{smallest} to {largest}");
        string key = $"area shows cluster size, {sizes}; the bar is the arm's mean";
        plot.Title($"Cluster means by arm ({key})", Style.TextSize + 2);
        string sample = means.Length > MostClusters ? " (an even sample of them)" : "";
        return new Strip($"The mean outcome of each cluster{sample}: {key}.", 270, plot);
    }

    /// <summary>Of the first estimator. The most influential clusters are shown, by name.</summary>
    public static Strip Influence(Analysis analysis, string subject)
    {
        (Estimate estimate, Trial trial) = (MainEstimate.Of(analysis), analysis.Trial);
        int m = trial.Clusters.Length;
        int[] shown =
        [
            .. Enumerable.Range(0, m)
                .OrderByDescending(i => Math.Abs(estimate.Influence[i]))
                .Take(m <= 2 * MostNamed ? m : MostNamed)
                .OrderBy(i => estimate.Influence[i]),
        ];
        string which = shown.Length < m ? Invariant($" (the {shown.Length} largest of {m:N0})") : "";
        string outcome = subject.Length > 0 ? $" for {Style.Label(subject, 30)}" : "";
        Plot plot = Style.NewPlot(
            $"Each cluster's influence on {Names.Of(estimate.Estimator)}{outcome}{which}",
            "Cluster",
            analysis.Options.IsRatio ? "Shift in the log estimate" : "Shift in the estimate");
        for (int arm = 0; arm < 2; arm++)
        {
            IEnumerable<Bar> bars = shown.Index()
                .Where(entry => trial.Clusters[entry.Item].Treated == (arm == 1))
                .Select(entry => new Bar
                {
                    Position = entry.Index,
                    Value = estimate.Influence[entry.Item] / m,
                    FillColor = Style.Colour(arm),
                    LineWidth = 0,
                    Size = 0.7,
                });
            plot.Add.Bars(bars.ToList());
            plot.Legend.ManualItems.Add(new LegendItem { LabelText = Arms[arm], FillColor = Style.Colour(arm) });
        }

        string[] names = [.. shown.Select(i => Style.Label(trial.Clusters[i].Id, 14))];
        plot.Add.HorizontalLine(0, 1, Style.Ink);
        plot.Axes.Bottom.SetTicks([.. shown.Select((_, place) => (double)place)], names);
        plot.Axes.Bottom.TickLabelStyle.FontSize = Style.TextSize - 2;
        int longest = names.Max(name => name.Length), extra = 0;
        if (longest * 6.5 + 3 > 700.0 / names.Length)
        {
            extra = 7 * longest;
            plot.Axes.Bottom.TickLabelStyle.Rotation = -90;
            plot.Axes.Bottom.TickLabelStyle.Alignment = Alignment.MiddleRight;
            plot.Axes.Bottom.MinimumSize = 45 + extra;
        }

        plot.Axes.AutoScale();
        plot.Axes.SetLimitsX(-0.8, shown.Length - 0.2);
        plot.ShowLegend(Alignment.UpperLeft, Orientation.Horizontal);
        string caption = $"About how far each cluster moves the {Names.Of(estimate.Estimator)} estimate: "
            + $"its influence value over the number of clusters{which}.";
        return new Strip(caption, 300 + extra, plot);
    }

    private static IEnumerable<int> Thinned(int[] items, int most) => items.Length <= most
        ? items
        : Enumerable.Range(0, most).Select(k => items[(int)((long)k * (items.Length - 1) / (most - 1))]);
}
