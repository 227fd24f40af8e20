using ScottPlot;

namespace Crt.Reports;

/// <summary>Pictures of an allocation: where it stands among the candidates, and how alike its arms are.</summary>
internal static class RandomizationPlots
{
    private const int MostStrata = 40, Frame = 120;

    public static Strip Scores(Randomization drawn)
    {
        ScoreDistribution scores = drawn.Scores.Value;
        double cutoff = drawn.Space.Cutoff.Value, range = scores.Highest - scores.Lowest;
        double width = (range > 1e-9 ? range : 1) / scores.Histogram.Length;
        double[] shares = [.. scores.Histogram.Select(count => 100 * count / drawn.Space.Candidates)];
        Plot plot = Style.NewPlot(
            "Balance scores of the candidates", "Score (lower is better balanced)", "Allocations (%)");
        plot.Add.Bars(shares.Select((share, bin) => new Bar
        {
            Position = scores.Lowest + (bin + 0.5) * width,
            Value = share,
            Size = width,
            FillColor = Style.Faint,
            LineColor = Colors.White,
        }).ToArray());
        plot.Add.VerticalLine(cutoff, 1.6f, Style.Ink, LinePattern.DenselyDashed).LegendText = "cutoff";
        plot.Add.VerticalLine(drawn.Score.Value, 2, Style.Colour(1)).LegendText = "the allocation drawn";
        Style.Span(plot, [scores.Lowest, scores.Lowest + width * shares.Length]);
        plot.Axes.SetLimitsY(0, 1.08 * shares.Max());
        plot.ShowLegend(Alignment.UpperRight);
        return new Strip(
            "The candidates' balance scores. The allocation was drawn from those up to the dashed line.", 320, plot);
    }

    public static Strip Balance(Randomization drawn)
    {
        Plot plot = Style.NewPlot("Balance reached", "Treated less control, in SDs of all clusters", "");
        Style.Reference(plot, 0);
        foreach ((int row, ColumnBalance column) in drawn.Balance.Index())
        {
            double difference = column.StandardizedDifference;
            Style.Whisker(plot, -row, difference, 0, difference, Style.Colour(0), Style.Shape(0));
        }

        double reach = Math.Max(0.5, drawn.Balance.Max(column => Math.Abs(column.StandardizedDifference)));
        Style.Span(plot, [-reach, reach]);
        Style.NameRows(plot, [.. drawn.Balance.Select(column => Style.Label(column.Name))]);
        return new Strip(
            "The standardized difference between the arms in each balance column.", Height(drawn.Balance.Length), plot);
    }

    public static Strip Arms(Randomization drawn)
    {
        AllocationStratum[] all = drawn.Space.Design.Strata, strata = [.. all.Take(MostStrata)];
        Plot plot = Style.NewPlot("Clusters in each arm", "Clusters", "");
        void AddArm(int series, string name, Func<AllocationStratum, (int From, int To)> span)
        {
            plot.Add.Bars(strata.Select((stratum, row) => new Bar
            {
                Orientation = Orientation.Horizontal,
                Position = -row,
                ValueBase = span(stratum).From,
                Value = span(stratum).To,
                Size = 0.6,
                FillColor = Style.Colour(series),
                LineColor = Colors.White,
            }).ToArray()).LegendText = name;
        }

        AddArm(0, "control", stratum => (0, stratum.Size - stratum.Treated));
        AddArm(1, "treated", stratum => (stratum.Size - stratum.Treated, stratum.Size));
        plot.Axes.SetLimitsX(0, 1.02 * strata.Max(stratum => stratum.Size));
        ((ScottPlot.TickGenerators.NumericAutomatic)plot.Axes.Bottom.TickGenerator).IntegerTicksOnly = true;
        string[] names = [.. strata.Select(stratum => stratum.Name.Length > 0 ? Style.Label(stratum.Name) : "all")];
        Style.NameRows(plot, names);
        plot.Legend.Orientation = Orientation.Vertical;
        plot.ShowLegend(Edge.Right);
        string shown =
            strata.Length < all.Length ? Invariant($", in the first {strata.Length} of {all.Length} strata") : "";
        return new Strip($"The clusters in each arm{shown}.", Height(strata.Length), plot);
    }

    private static int Height(int rows) => Frame + (int)(Style.RowHeight * rows);
}
