using ScottPlot;

namespace Crt.Reports;

/// <summary>Estimates with their intervals, one to a row.</summary>
internal static class ForestPlots
{
    /// <summary>One outcome's estimates, for each contrast; which is empty where there is one treated arm.</summary>
    public static Strip Estimates((string Contrast, Analysis Analysis)[] parts)
    {
        AnalysisOptions options = parts[0].Analysis.Options;
        string Name(string contrast, Estimate estimate) =>
            contrast.Length == 0 ? Names.Of(estimate.Estimator)
            : options.Estimators.Length == 1 ? Style.Label(contrast)
            : $"{Style.Label(contrast, 24)}, {Names.Of(estimate.Estimator)}";
        Row[] rows =
        [
            .. parts.SelectMany(part =>
                part.Analysis.Estimates.SelectMany(estimate => Rows(Name(part.Contrast, estimate), estimate))),
        ];
        bool anyDiffers = rows.Any(row => row.IsMarked);
        string level = Methods.Level(options);
        string caption = $"Each {(parts.Length > 1 ? "arm" : "estimator")}'s estimate and {level} confidence interval."
            + (parts.Length > 1 ? " The intervals are not adjusted for the number of arms." : "")
            + (anyDiffers ? " Where the recommended interval differs, it is drawn below in blue." : "")
            + (options.NullEffect == 0 ? "" : " The solid line is the margin.");
        return Draw($"Estimated effect, with {level} confidence interval", caption, rows, parts[0].Analysis);
    }

    /// <summary>Of the main estimator.</summary>
    public static Strip Subgroups(Analysis analysis, string contrast)
    {
        Estimate main = MainEstimate.Of(analysis);
        string name = analysis.Trial.Subgroup.Value.Name;
        Row[] rows =
        [
            .. main.Subgroups.Value.Effects.Select(effect => new Row(
                $"{Style.Label(name, 20)} = {Style.Label(effect.Level, 24)}",
                effect.Value, effect.StandardError, effect.Interval, false)),
            new Row("Overall", main.Value, main.StandardError, main.Interval, true),
        ];
        string test = main.Subgroups.Value.InteractionP.Match(
            p => $"interaction p {(p < 0.0001 ? "" : "= ")}{Numbers.PValue(p)}",
            () => "the interaction cannot be tested");
        string caption = $"The effect in each level of {name}, from one model ({Names.Of(main.Estimator)}; {test}), "
            + $"and overall in blue.{Captions.Unestimated(analysis, main)}";
        return Draw($"Effect by {Style.Label(name, 24)}{Captions.Aside(contrast)} ({test})", caption, rows, analysis);
    }

    private static IEnumerable<Row> Rows(string name, Estimate estimate)
    {
        yield return new Row(name, estimate.Value, estimate.StandardError, estimate.Interval, false);
        if (estimate.Recommended.OrNull() is { Differs: true } recommended)
        {
            string label = $"recommended: {Names.Of(recommended.Variance)}";
            yield return new Row(label, estimate.Value, estimate.StandardError, recommended.Interval, true);
        }
    }

    private static Strip Draw(string title, string caption, Row[] rows, Analysis analysis)
    {
        AnalysisOptions options = analysis.Options;
        string measure = $"{Methods.Effect(options)} in {Style.Label(analysis.Trial.OutcomeName)}";
        Plot plot = Style.NewPlot(
            title,
            options.IsRatio ? $"Treated over control: {measure} (log scale)" : $"Treated minus control: {measure}",
            "");
        Style.Reference(plot, 0);
        if (options.NullEffect != 0)
        {
            plot.Add.VerticalLine(options.NullEffect, 1.5f, Style.Colour(1));
        }

        Func<double, double> axis = options.Inferential;
        List<double> ends = [0, options.NullEffect];
        foreach ((int place, Row row) in rows.Index())
        {
            (Color colour, MarkerShape shape) =
                row.IsMarked ? (Style.Colour(0), MarkerShape.FilledDiamond) : (Style.Ink, MarkerShape.FilledSquare);
            double low = axis(row.Interval.Low), high = axis(row.Interval.High);
            Style.Whisker(plot, -place, axis(row.Value), low, high, colour, shape);
            ends.AddRange(low, high);
        }

        Style.Span(plot, ends);
        Style.NameRows(plot, [.. rows.Select(row => row.Name)]);
        WriteValues(plot, rows);
        if (options.IsRatio)
        {
            RatioTicks(plot);
        }

        return new Strip(caption, (int)(125 + (Style.RowHeight * rows.Length)), plot);
    }

    private static void WriteValues(Plot plot, Row[] rows)
    {
        double scale = rows.Min(row => row.StandardError);
        string Show(double value) => Numbers.Like(value, scale).Replace('-', '\u2212');
        plot.Axes.Right.SetTicks(
            [.. rows.Select((_, place) => (double)-place)],
            [.. rows.Select(row => $"{Show(row.Value)} ({Show(row.Interval.Low)}, {Show(row.Interval.High)})")]);
        plot.Axes.SetLimitsY(plot.Axes.Left.Min, plot.Axes.Left.Max, plot.Axes.Right);
        (plot.Axes.Right.MajorTickStyle.Length, plot.Axes.Right.TickLabelStyle.FontSize) = (0, Style.TextSize - 1);
    }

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
        bool IsOnAxis(double tick) => Math.Log(tick) >= plot.Axes.Bottom.Min && Math.Log(tick) <= plot.Axes.Bottom.Max;
        double[] Fitting(double[] ladder) =>
        [
            .. Enumerable.Range(-8, 17)
                .SelectMany(decade => ladder.Select(step => step * Math.Pow(10, decade)))
                .Where(IsOnAxis),
        ];
        double[] ticks = ladders.Select(Fitting).FirstOrDefault(found => found.Length <= 9) ?? Fitting([1]);
        plot.Axes.Bottom.SetTicks(
            Array.ConvertAll(ticks, Math.Log),
            Array.ConvertAll(ticks, tick => Invariant($"{tick:G3}")));
    }

    private sealed record Row(string Name, double Value, double StandardError, Interval Interval, bool IsMarked);
}
