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

    private static readonly XNamespace Namespace = "http://www.w3.org/2000/svg";

    /// <param name="strips">The plots.</param>
    /// <param name="prefix">Keeps this picture's ids apart from those of others on one page.</param>
    public static string Svg(IReadOnlyList<Strip> strips, string prefix)
    {
        int height = strips.Sum(strip => strip.Height);
        var figure = new XElement(
            Namespace + "svg",
            new XAttribute("width", Width),
            new XAttribute("height", height),
            new XAttribute("viewBox", Invariant($"0 0 {Width} {height}")),
            new XAttribute("role", "img"),
            new XElement(Namespace + "title", SafeText.Printable(string.Join(" ", strips.Select(strip => strip.Caption)))));
        foreach ((Plot plot, SKRectI place) in Places(strips))
        {
            XElement panel = XElement.Parse(plot.GetSvgXml(place.Width, place.Height));
            panel.SetAttributeValue("x", place.Left);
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

            // Skia places each glyph, and drops those that its font lacks; a viewer can do better from the start alone.
            foreach (XElement text in panel.Descendants(Namespace + "text"))
            {
                text.Value = text.Value.Trim();
                text.SetAttributeValue("x", text.Attribute("x")?.Value.Split(',')[0]);
                text.SetAttributeValue("y", text.Attribute("y")?.Value.Split(',')[0]);
            }

            figure.Add(panel);
        }

        return figure.ToString(SaveOptions.DisableFormatting);
    }

    public static byte[] Png(IReadOnlyList<Strip> strips)
    {
        using var surface = SKSurface.Create(new SKImageInfo(Resolution * Width, Resolution * strips.Sum(strip => strip.Height)));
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

    private static IEnumerable<(Plot, SKRectI)> Places(IReadOnlyList<Strip> strips) => strips.SelectMany((strip, s) => strip.Plots.Select((plot, p) =>
        (plot, SKRectI.Create(p * Width / strip.Plots.Length, strips.Take(s).Sum(above => above.Height), Width / strip.Plots.Length, strip.Height))));
}
