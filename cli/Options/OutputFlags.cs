using System.Security.Cryptography;
using Crt.Reports;

namespace Crt.Cli;

/// <summary>The options that ask for a picture or a report beside the results.</summary>
internal sealed class OutputFlags(Command command, string picture)
{
    private readonly Flag plot = new(command, "--plot", "FILE.svg|png", $"Draw {picture}.");
    private readonly Flag report =
        new(command, "--report", "FILE.html", "Write one self-contained page with the results and the pictures.");

    public static Flag FormatFlag(Command command) =>
        new(command, "--format", "table|json|csv", "How the results are written. Default: table.");

    public bool IsAsked(ParseResult parsed) => plot.IsIn(parsed) || report.IsIn(parsed);

    /// <summary>
    /// Refuses a bad path before the work is done. <paramref name="others"/> are the command's other outputs.
    /// </summary>
    public InputRecord Prepare(ParseResult parsed, string input, params string[] others)
    {
        string[] paths =
        [
            .. new[] { plot, report }.Where(flag => flag.IsIn(parsed)).Select(flag => flag.Text(parsed)),
            .. others.Where(path => path.Length > 0),
        ];
        for (int p = 0; p < paths.Length; p++)
        {
            AtomicFile.Check(paths[p], [input, .. paths[..p]]);
        }

        Flag.Require(
            !plot.IsIn(parsed) || Path.GetExtension(plot.Text(parsed)).ToUpperInvariant() is ".SVG" or ".PNG",
            $"--plot takes a file that ends in .svg or .png, not '{plot.Text(parsed)}'.");
        Flag.Require(
            !report.IsIn(parsed) || Path.GetExtension(report.Text(parsed)).ToUpperInvariant() is ".HTML" or ".HTM",
            $"--report takes a file that ends in .html, not '{report.Text(parsed)}'.");
        IncrementalHash? hash = report.IsIn(parsed) ? IncrementalHash.CreateHash(HashAlgorithmName.SHA256) : null;
        return new InputRecord(input, hash) { Outputs = paths };
    }

    public void Write(ParseResult parsed, InputRecord input, Report content)
    {
        if (plot.IsIn(parsed))
        {
            byte[] bytes =
                plot.Text(parsed).EndsWith(".png", StringComparison.OrdinalIgnoreCase) ? content.Png() : content.Svg();
            AtomicFile.Write(plot.Text(parsed), stream => stream.Write(bytes));
        }

        if (report.IsIn(parsed))
        {
            IEnumerable<string> words = Environment.GetCommandLineArgs().Skip(1).Select(SafeText.ShellWord);
            string line = string.Join(' ', words.Prepend("crt"));
            static (string, string) Hashed(InputRecord file) =>
                (file.Path, Convert.ToHexStringLower(file.Hash!.GetCurrentHash()));
            (string, string)[] inputs = [.. input.Joined.Prepend(input).Select(Hashed).Distinct()];
            string page = content.Html(new Provenance(line, Program.Version, inputs));
            AtomicFile.WriteText(report.Text(parsed), writer => writer.Write(page));
        }
    }
}
