using ScottPlot;
using SkiaSharp;

namespace Crt.Reports;

/// <summary>
/// The look that all plots share: one embedded font, two axis lines, and colours that survive colour blindness and grey
/// print.
/// </summary>
internal static class Style
{
    public const string Font = "Liberation Sans";
    public const float TextSize = 13, RowHeight = 24;

    public static readonly Color Ink = Color.FromHex("#222222"), Faint = Color.FromHex("#999999");

    /// <summary>After Okabe and Ito.</summary>
    private static readonly Color[] Colours = Array.ConvertAll(
        ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000"],
        (string hex) => Color.FromHex(hex));
    private static readonly MarkerShape[] Shapes =
    [
        MarkerShape.FilledCircle,
        MarkerShape.FilledSquare,
        MarkerShape.FilledTriangleUp,
        MarkerShape.FilledDiamond,
        MarkerShape.OpenCircle,
    ];

    private static readonly SKTypeface Typeface =
        SKTypeface.FromStream(typeof(Style).Assembly.GetManifestResourceStream("LiberationSans-Regular.ttf"));

    static Style()
    {
        Fonts.FontResolvers.Insert(0, new EmbeddedFont());
        Fonts.Default = Font;
    }

    public static Color Colour(int series) => Colours[series % Colours.Length];

    public static MarkerShape Shape(int series) => Shapes[series % Shapes.Length];

    public static Plot NewPlot(string title, string x, string y)
    {
        var plot = new Plot();
        plot.HideGrid();
        plot.Title(title, TextSize + 2);
        plot.XLabel(x, TextSize);
        plot.YLabel(y, TextSize);
        plot.Axes.Top.FrameLineStyle.Width = plot.Axes.Right.FrameLineStyle.Width = 0;
        foreach (IAxis axis in new IAxis[] { plot.Axes.Bottom, plot.Axes.Left })
        {
            (axis.TickLabelStyle.FontSize, axis.MinorTickStyle.Length, axis.Label.Bold) = (TextSize - 1, 0, false);
            axis.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic
            {
                LabelFormatter = value => Invariant($"{Math.Round(value, 14):G6}").Replace('-', '\u2212'),
            };
        }

        // Room for labels to grow, in a viewer that has only a wider font and does not fit text to a length.
        ((ScottPlot.AxisPanels.AxisBase)plot.Axes.Left).PaddingBetweenTickAndAxisLabels = new PixelPadding(14, 3);
        plot.Legend.Padding = new PixelPadding(10, 30, 5, 5);
        plot.Legend.InterItemPadding = new PixelPadding(0, 20, 3, 3);
        plot.Axes.Right.MinimumSize = 24;
        plot.Legend.FontSize = TextSize - 1;
        plot.Legend.OutlineWidth = 0;
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.Legend.Orientation = Orientation.Horizontal;
        return plot;
    }

    /// <summary>
    /// Text from the data, on one line and short enough to fit. The middle goes, since names often differ only at the
    /// end.
    /// </summary>
    public static string Label(string text, int longest = 44)
    {
        if (text.Length <= longest)
        {
            return SafeText.Printable(text);
        }

        int Whole(int at) => char.IsLowSurrogate(text[at]) ? at - 1 : at;
        return SafeText.Printable($"{text[..Whole(longest / 2)]}…{text[Whole(text.Length - (longest - 1) / 2)..]}");
    }

    /// <summary>The width that the layout gives a line of text.</summary>
    public static float Measure(string text, float size)
    {
        using var font = new SKFont(Typeface, size) { Subpixel = true, LinearMetrics = true };
        return font.MeasureText(text);
    }

    /// <summary>Names the rows of a dot plot from the top down: row r is at y = -r.</summary>
    public static void NameRows(Plot plot, string[] names)
    {
        plot.Axes.Left.SetTicks([.. names.Select((_, row) => (double)-row)], names);
        plot.Axes.Left.MajorTickStyle.Length = 0;
        plot.Axes.SetLimitsY(0.4 - names.Length, 0.6);
    }

    public static void Whisker(
        Plot plot, double y, double value, double low, double high, Color colour, MarkerShape shape, string legend = "")
    {
        ScottPlot.Plottables.LinePlot line = plot.Add.Line(low, y, high, y);
        (line.Color, line.LineWidth) = (colour, 1.6f);
        plot.Add.Marker(value, y, shape, 8, colour).LegendText = legend;
    }

    public static void Reference(Plot plot, double x) => plot.Add.VerticalLine(x, 1, Faint, LinePattern.DenselyDashed);

    /// <summary>Sets the x axis to these values and a margin.</summary>
    public static void Span(Plot plot, IEnumerable<double> values)
    {
        double[] known = [.. values.Where(double.IsFinite).DefaultIfEmpty(0)];
        double low = known.Min(), high = known.Max(), margin = high > low ? 0.06 * (high - low) : 0.1;
        plot.Axes.SetLimitsX(low - margin, high + margin);
    }

    /// <summary>Has Arial's widths, so an SVG looks the same where only Arial or Helvetica is installed.</summary>
    private sealed class EmbeddedFont : IFontResolver
    {
        public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) =>
            Typeface;

        public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => Typeface;
    }
}
