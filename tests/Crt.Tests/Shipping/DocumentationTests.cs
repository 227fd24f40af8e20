using System.Text.RegularExpressions;
using Crt.IO;

namespace Crt.Tests.Shipping;

[Collection(nameof(FreshClone))]
public partial class DocumentationTests(FreshClone clone)
{
    public static TheoryData<string> PagesWithCommands => [.. CodeBlock.Pages.Where(page => CodeBlock.Of("sh", page).Length > 0)];

    [SkippableTheory, MemberData(nameof(PagesWithCommands))]
    public void A_page_s_commands_run_in_a_fresh_clone_and_print_what_it_shows(string page)
    {
        var sh = Needs.Program("sh");
        if (page == "docs/paper.md")
        {
            Array.ForEach(["tassh.csv", "iecdz.csv"], name =>
                File.Copy(Needs.Shared("data/" + name), Path.Combine(clone.Root, name)));
        }

        if (page == "docs/embedding.md")
        {
            _ = clone.Native;
        }

        var output = Shell.Run(sh, ["-ec", string.Concat(CodeBlock.Of("sh", page))], clone.Root, clone.WithTool).Text();
        Assert.All(CodeBlock.Of("text output", page), shown => Assert.Contains(shown, output, StringComparison.Ordinal));

        // Blocks that use the R package are run by the bindings' own tests, which install it.
        Assert.All(page is "README.md" or "docs/r.md" ? [] : CodeBlock.Of("r", page), code =>
            Assert.Contains(
                "mixed-ancova1",
                Shell.Run(Needs.R(), ["-"], clone.Root, input: System.Text.Encoding.UTF8.GetBytes(code)).Text(),
                StringComparison.Ordinal));
    }

    [Fact]
    public void Every_block_is_of_a_kind_that_is_checked_or_says_that_it_is_not()
    {
        string[] kinds = ["sh", "sh manual", "csharp", "fsharp", "r", "python", "toml", "text", "text output"];
        Assert.All(CodeBlock.All, block => Assert.Contains(block.Kind, kinds));
        Assert.All(CodeBlock.Of("toml"), text =>
            ScenarioFile.Parse(text, "docs").Bind(scenario => scenario.Simulate(new() { Replicates = 10 })).OrThrow());
    }

    [Fact]
    public void Links_lead_somewhere_and_the_README_lists_every_page()
    {
        static string[] Links(string page)
        {
            var targets = Link().Matches(File.ReadAllText(Repository.At(page))).Select(match => match.Groups[1].Value);
            return [.. targets.Select(target => Repository.At(Path.Combine(Path.GetDirectoryName(page)!, target)))];
        }

        Assert.All(CodeBlock.Pages.SelectMany(Links), path => Assert.True(Path.Exists(path), path));
        Assert.All(CodeBlock.Pages.Skip(1), page => Assert.Contains(Repository.At(page), Links("README.md")));
    }

    [GeneratedRegex(@"\]\((?!https?:)([^)#]+)")]
    private static partial Regex Link();
}
