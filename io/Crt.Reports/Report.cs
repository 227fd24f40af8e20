using System.Text;

namespace Crt.Reports;

/// <summary>What reproduces a report.</summary>
/// <param name="Command">The command line.</param>
/// <param name="Version">The program's version.</param>
/// <param name="Inputs">Each input's name, empty if it was built from options, and the hash of its bytes.</param>
internal sealed record Provenance(string Command, string Version, (string Name, string Sha256)[] Inputs);

/// <summary>A part of a report beyond the results: a paragraph, tables, or both.</summary>
internal sealed record Section(string Title, string Text, params Table[] Tables);

/// <summary>A command's results with their pictures, as one figure or one page.</summary>
internal sealed record Report(string Title, Presentation Results, Strip[] Pictures, Section[] Sections)
{
    public byte[] Svg() => Encoding.UTF8.GetBytes(Figure.Svg(Pictures, "p") + "\n");

    public byte[] Png() => Figure.Png(Pictures);

    public string Html(Provenance provenance) => new HtmlPage(this, provenance).ToString();
}
