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
        AddHead(report.Title);
        Line("<body>");
        Element("h1", report.Title);
        Array.ForEach(report.Results.Heading, line => Line($"<p class=\"lead\">{Text(line)}</p>"));
        Add(new Section("Results", "", [.. report.Results.Tables]));
        AddNotes("Warnings", report.Results, NoteSeverity.Warning);
        foreach ((int number, Strip strip) in report.Pictures.Index())
        {
            string picture = Figure.Svg([strip], Invariant($"f{number}"));
            string caption = Invariant($"<b>Figure {number + 1}.</b> {Text(strip.Caption)}");
            Line($"<figure>{picture}<figcaption>{caption}</figcaption></figure>");
        }

        Array.ForEach(report.Sections, Add);
        AddNotes("Notes", report.Results, NoteSeverity.Info);
        AddProvenance(provenance);
        Line("</body>\n</html>");
    }

    public override string ToString() => page.ToString();

    private static string Text(string text) => WebUtility.HtmlEncode(SafeText.Printable(text));

    private static string Row(string[] cells, string tag, int labels)
    {
        string Cell(string text, int c) =>
            c < labels ? $"<{tag} class=\"name\">{Text(text)}</{tag}>" : $"<{tag}>{Text(Typeset(text))}</{tag}>";
        return $"<tr>{string.Concat(cells.Select(Cell))}</tr>";
    }

    private void AddHead(string title)
    {
        using var style = new StreamReader(typeof(HtmlPage).Assembly.GetManifestResourceStream("report.css")!);
        Line("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">");
        Line("<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">");
        Line("<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">");
        Element("title", title);
        Line($"<style>\n{style.ReadToEnd()}</style>\n</head>");
    }

    private void AddNotes(string title, Presentation results, NoteSeverity severity)
    {
        string[] items = [.. from note in results.NoteDetails where note.Severity == severity select Text(note.Text)];
        if (items.Length > 0)
        {
            Element("h2", title);
            Line($"<ul class=\"{Names.Of(severity)}\"><li>{string.Join("</li><li>", items)}</li></ul>");
        }
    }

    private void AddProvenance(Provenance provenance)
    {
        static string Called(string name) => name switch { "" => "the scenario", "-" => "standard input", _ => name };

        // A span keeps an option and its value on one line.
        string command = Text(provenance.Command).Replace(" --", "</span> <span>--", StringComparison.Ordinal);
        IEnumerable<string> hashes =
            provenance.Inputs.Select(input => $"SHA-256 of {Text(Called(input.Name))}: <code>{input.Sha256}</code>");
        Line("<section>");
        Element("h2", "To reproduce");
        Line($"<pre><span>{command}</span></pre>");
        Line($"<p>crt {Text(provenance.Version)}. {string.Join("<br>", hashes)}</p>");
        Line("</section>");
    }

    private void Add(Section section)
    {
        Element("h2", section.Title);
        if (section.Text.Length > 0)
        {
            Element("p", section.Text);
        }

        foreach (Table table in section.Tables)
        {
            string caption = table.Caption.Length > 0 ? $"<caption>{Text(table.Caption)}</caption>" : "";
            string[] headers = Array.ConvertAll(table.Header, header => header.Replace('\n', ' '));
            Line($"<table>{caption}<thead>{Row(headers, "th", table.Labels)}</thead><tbody>");
            Array.ForEach(table.Rows, row => Line(Row(row, "td", table.Labels)));
            Line("</tbody></table>");
        }
    }

    /// <summary>A real minus sign, in a cell that holds only numbers.</summary>
    private static string Typeset(string cell) => cell.Any(char.IsLetter) ? cell : cell.Replace('-', '\u2212');

    private void Element(string tag, string text) => Line($"<{tag}>{Text(text)}</{tag}>");

    private void Line(string markup) => page.Append(markup).Append('\n');
}
