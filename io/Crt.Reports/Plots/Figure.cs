using System.Globalization;
using System.Xml.Linq;
using ScottPlot;
using SkiaSharp;

namespace Crt.Reports;

/// <summary>Plots side by side, with a caption for the report.</summary>
internal sealed record Strip(string Caption, int Height, params Plot[] Plots);

/// <summary>Stacks strips into one picture.</summary>
internal static class Figure
{
    private const int Width = 820;

    /// <summary>Pixels per unit in a PNG: about 350 dpi across a page's text.</summary>
    private const int Resolution = 3;

    /// <summary>
    /// Room at each side of an SVG, for a viewer that has only a wider font and does not fit text to a length.
    /// </summary>
    private const int Slack = 20;

    private static readonly XNamespace Namespace = "http://www.w3.org/2000/svg";

    /// <param name="strips">The plots.</param>
    /// <param name="prefix">Keeps this picture's ids apart from those of others on one page.</param>
    public static string Svg(IReadOnlyList<Strip> strips, string prefix)
    {
        int height = strips.Sum(strip => strip.Height);
        string title = SafeText.Printable(string.Join(" ", strips.Select(strip => strip.Caption)));
        var background = new XElement(
            Namespace + "rect",
            new XAttribute("width", "100%"),
            new XAttribute("height", "100%"),
            new XAttribute("fill", "white"));
        var figure = new XElement(
            Namespace + "svg",
            new XAttribute("width", Width + 2 * Slack),
            new XAttribute("height", height),
            new XAttribute("viewBox", Invariant($"0 0 {Width + 2 * Slack} {height}")),
            new XAttribute("role", "img"),
            new XElement(Namespace + "title", title),
            background);
        foreach ((Plot plot, SKRectI place) in Places(strips))
        {
            XElement panel = XElement.Parse(plot.GetSvgXml(place.Width, place.Height));
            panel.SetAttributeValue("overflow", "visible");
            panel.SetAttributeValue("x", Slack + place.Left);
            panel.SetAttributeValue("y", place.Top);
            string own = Invariant($"{prefix}-{place.Left}-{place.Top}-");
            foreach (XAttribute attribute in panel.Descendants().Attributes())
            {
                attribute.Value = attribute.Name.LocalName switch
                {
                    "id" => own + attribute.Value,
                    "clip-path" => attribute.Value.Replace("#", "#" + own, StringComparison.Ordinal),
                    "font-family" => $"{Style.Font}, Arial, Helvetica, sans-serif",
                    _ => attribute.Value,
                };
            }

            foreach (XElement text in panel.Descendants(Namespace + "text"))
            {
                Fit(text);
            }

            figure.Add(panel);
        }

        return figure.ToString(SaveOptions.DisableFormatting);
    }

    public static byte[] Png(IReadOnlyList<Strip> strips)
    {
        int height = strips.Sum(strip => strip.Height);
        using var surface = SKSurface.Create(new SKImageInfo(Resolution * Width, Resolution * height));
        surface.Canvas.Clear(SKColors.White);
        foreach ((Plot plot, SKRectI place) in Places(strips))
        {
            using var panel = SKSurface.Create(new SKImageInfo(Resolution * place.Width, Resolution * place.Height));
            plot.ScaleFactor = Resolution;
            plot.Render(panel);
            plot.ScaleFactor = 1;
            surface.Canvas.DrawSurface(panel, Resolution * place.Left, Resolution * place.Top);
        }

        using SKImage image = surface.Snapshot();
        using SKData encoded = image.Encode(SKEncodedImageFormat.Png, 100);
        return encoded.ToArray();
    }

    /// <summary>
    /// Skia places each glyph for its own font, and drops those that the font lacks. The reader may have another, so
    /// the text is instead held at the end that the layout aligned, and given the length that the layout left for it.
    /// </summary>
    private static void Fit(XElement text)
    {
        double First(string name) =>
            double.Parse(text.Attribute(name)?.Value.Split(',')[0] ?? "0", CultureInfo.InvariantCulture);
        text.Value = text.Value.Trim();
        double start = First("x"), length = Style.Measure(text.Value, (float)First("font-size"));

        // The origin is the point of alignment: the text starts there, is centered on it, or ends there.
        (string anchor, double share) =
            -start < 0.25 * length ? ("start", 0) : -start < 0.75 * length ? ("middle", 0.5) : ("end", 1);
        text.SetAttributeValue("x", Math.Round(start + share * length, 2) + 0.0);
        text.SetAttributeValue("y", Math.Round(First("y"), 2));
        text.SetAttributeValue("text-anchor", anchor);
        text.SetAttributeValue("textLength", Math.Round(length, 2));
        text.SetAttributeValue("lengthAdjust", "spacingAndGlyphs");
    }

    private static IEnumerable<(Plot, SKRectI)> Places(IReadOnlyList<Strip> strips)
    {
        int top = 0;
        foreach (Strip strip in strips)
        {
            int count = strip.Plots.Length;
            for (int p = 0; p < count; p++)
            {
                yield return (strip.Plots[p], SKRectI.Create(p * Width / count, top, Width / count, strip.Height));
            }

            top += strip.Height;
        }
    }
}
