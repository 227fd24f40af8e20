using System.Text.RegularExpressions;

namespace Crt.Tests.Shipping;

/// <summary>A fenced block of the README or a page of the docs.</summary>
/// <param name="Page">The file, from the root.</param>
/// <param name="Kind">
/// What follows the fence: "sh", "csharp", "fsharp", "r" and "toml" are run, and "text output" is compared.
/// </param>
/// <param name="Text">The content.</param>
internal sealed partial record CodeBlock(string Page, string Kind, string Text)
{
    public static string[] Pages { get; } =
    ["README.md", .. Directory.GetFiles(Repository.At("docs"), "*.md").Select(path => "docs/" + Path.GetFileName(path)).Order()];

    public static CodeBlock[] All { get; } =
    [
        .. Pages.SelectMany(page => Fence().Matches(File.ReadAllText(Repository.At(page)))
            .Select(match => new CodeBlock(page, match.Groups[1].Value, match.Groups[2].Value))),
    ];

    public static string[] Of(string kind, string? page = null) =>
        [.. All.Where(block => block.Kind == kind && (page ?? block.Page) == block.Page).Select(block => block.Text)];

    [GeneratedRegex(@"^```(.*)\n((?:.*\n)*?)```$", RegexOptions.Multiline)]
    private static partial Regex Fence();
}
