using System.Security.Cryptography;
using Crt.Reports;

namespace Crt.Cli;

/// <summary>Answers the options that ask for a picture or a report beside the results.</summary>
internal static class Outputs
{
    public static bool AreAsked(Given given) => given.Has(Flags.Plot) || given.Has(Flags.Report);

    /// <summary>
    /// Refuses a bad path before the work is done. <paramref name="others"/> are the command's other outputs.
    /// </summary>
    public static InputRecord Prepare(Given given, string input, params string[] others)
    {
        (string plot, string report) = (given.Text(Flags.Plot), given.Text(Flags.Report));
        string[] paths = [.. given.All(Flags.Plot), .. given.All(Flags.Report), .. others.Where(path => path != "")];
        for (int p = 0; p < paths.Length; p++)
        {
            AtomicFile.Check(paths[p], [input, .. paths[..p]]);
        }

        AnalysisOptions.Require(
            !given.Has(Flags.Plot) || Path.GetExtension(plot).ToUpperInvariant() is ".SVG" or ".PNG",
            $"{Flags.Plot} takes a file that ends in .svg or .png, not '{plot}'.");
        AnalysisOptions.Require(
            !given.Has(Flags.Report) || Path.GetExtension(report).ToUpperInvariant() is ".HTML" or ".HTM",
            $"{Flags.Report} takes a file that ends in .html, not '{report}'.");
        IncrementalHash? hash = given.Has(Flags.Report) ? IncrementalHash.CreateHash(HashAlgorithmName.SHA256) : null;
        return new InputRecord(input, hash) { Outputs = paths };
    }

    public static void Write(Given given, InputRecord input, Report content)
    {
        if (given.Text(Flags.Plot) is [_, ..] plot)
        {
            byte[] bytes = plot.EndsWith(".png", StringComparison.OrdinalIgnoreCase) ? content.Png() : content.Svg();
            AtomicFile.Write(plot, stream => stream.Write(bytes));
        }

        if (given.Text(Flags.Report) is [_, ..] report)
        {
            IEnumerable<string> words = Environment.GetCommandLineArgs().Skip(1).Select(SafeText.ShellWord);
            string line = string.Join(' ', words.Prepend("crt"));
            static (string, string) Hashed(InputRecord file) =>
                (file.Path, Convert.ToHexStringLower(file.Hash!.GetCurrentHash()));
            (string, string)[] inputs = [.. input.Joined.Prepend(input).Select(Hashed).Distinct()];
            string page = content.Html(new Provenance(line, Program.Version, inputs));
            AtomicFile.WriteText(report, writer => writer.Write(page));
        }
    }
}
