using System.Net;
using System.Text;

namespace Crt.Reports;

/// <summary>
/// One page that needs nothing else: no script, no link, no font to fetch. All text passes through <see cref="Text"/>.
/// </summary>
internal sealed class HtmlPage
{
    private readonly StringBuilder page = new();

    public HtmlPage(Report report, Provenance provenance)
    {
        using var style = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream("report.css")!);
        Line("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">");
        Line("<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">");
        Element("title", report.Title);
        Line($"<style>\n{style.ReadToEnd()}</style>\n</head>\n<body>");
        Element("h1", report.Title);
        Array.ForEach(report.Results.Heading, line => Line($"<p class=\"lead\">{Text(line)}</p>"));
        Add(new Section("Results", "", report.Results.Tables));
        foreach ((int number, Strip strip) in report.Pictures.Index())
        {
            Line($"<figure>{Figure.Svg([strip], Invariant($"f{number}"))}<figcaption><b>{Invariant($"Figure {number + 1}.")}</b> {Text(strip.Caption)}</figcaption></figure>");
        }

        Array.ForEach(report.Sections, Add);
        if (report.Results.Notes.Count > 0)
        {
            Element("h2", "Notes");
            Line($"<ul>{string.Concat(report.Results.Notes.Select(note => $"<li>{Text(note)}</li>"))}</ul>");
        }

        Line("<section>");
        Element("h2", "To reproduce");

        // A span keeps an option and its value on one line.
        Line($"<pre><span>{Text(provenance.Command).Replace(" --", "</span> <span>--", StringComparison.Ordinal)}</span></pre>");
        IEnumerable<string> hashes = provenance.Inputs.Select(input =>
            $"SHA-256 of {Text(input.Name switch { "" => "the scenario", "-" => "standard input", var name => name })}: <code>{input.Sha256}</code>");
        Line($"<p>crt {Text(provenance.Version)}. {string.Join("<br>", hashes)}</p>");
        Line("</section>\n</body>\n</html>");
    }

    public override string ToString() => page.ToString();

    private static string Text(string text) => WebUtility.HtmlEncode(SafeText.Printable(text));

    private void Add(Section section)
    {
        Element("h2", section.Title);
        if (section.Text.Length > 0)
        {
            Element("p", section.Text);
        }

        foreach (Table table in section.Tables)
        {
            string Row(string[] cells, string tag) =>
                $"<tr>{string.Concat(cells.Select((cell, c) => c < table.Labels ? $"<{tag} class=\"name\">{Text(cell)}</{tag}>" : $"<{tag}>{Text(Typeset(cell))}</{tag}>"))}</tr>";
            Line($"<table>{(table.Caption.Length > 0 ? $"<caption>{Text(table.Caption)}</caption>" : "")}<thead>{Row(Array.ConvertAll(table.Header, header => header.Replace('\n', ' ')), "th")}</thead><tbody>");
            Array.ForEach(table.Rows, row => Line(Row(row, "td")));
            Line("</tbody></table>");
        }
    }

    /// <summary>A real minus sign, in a cell that holds only numbers.</summary>
    private static string Typeset(string cell) => cell.Any(char.IsLetter) ? cell : cell.Replace('-', '\u2212');

    private void Element(string tag, string text) => Line($"<{tag}>{Text(text)}</{tag}>");

    private void Line(string markup) => page.Append(markup).Append('\n');
}
