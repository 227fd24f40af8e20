using System.CommandLine;
using System.Text.RegularExpressions;
using Crt.Cli;

namespace Crt.Tests.CommandLine;

public class HelpTests
{
    private static readonly RootCommand Root = Program.Commands();

    public static TheoryData<string> Commands => [.. Root.Subcommands.Select(command => command.Name)];

    [Fact]
    public void The_first_page_lists_every_command() => Assert.All(Root.Subcommands, command =>
        Assert.Contains($"\n  {command.Name} ", Page(Root, 79), StringComparison.Ordinal));

    [Fact]
    public void The_help_names_every_variance()
    {
        string[] named = Regex.Split(Flags.Variance.UseIn(Crt.Commands.Analyze)!.Help().ToString(), "[ ,.]");
        Assert.All(Enum.GetValues<Variance>(), variance => Assert.Single(named, Names.Of(variance)));
    }

    [Fact]
    public void A_kind_of_choice_is_named_in_words()
    {
        Names.Parse<AssignmentScheme>("x").Refused(Cause.UnknownName, "There is no assignment scheme 'x'");
        var runTogether = typeof(Trial).Assembly.GetExportedTypes().Concat(typeof(IO.TrialFile).Assembly.GetExportedTypes())
            .Where(type => type.IsEnum && type.Name.Count(char.IsUpper) > 1);
        var help = string.Concat(Root.Subcommands.Append(Root).Select(command => Page(command, 79)));
        Assert.All(runTogether, type => Assert.DoesNotContain(type.Name, help, StringComparison.OrdinalIgnoreCase));
    }

    [Theory, InlineData(39), InlineData(60), InlineData(79), InlineData(100)]
    public void A_page_fits_its_width_and_has_each_option_s_whole_description(int width) =>
        Assert.All(Root.Subcommands.Append(Root), command =>
        {
            var page = Page(command, width);
            Assert.All(page.Split('\n').Where(line => line.Length > width), line => Assert.True(CannotBreak(line), line));
            var flowed = Regex.Replace(page, @"\s+", " ");
            Assert.All(command == Root ? [] : command.Options, option =>
            {
                var which = Parser.Of(command);
                var use = Flags.Of(which).Single(row => row.Name == option.Name).UseIn(which)!;
                Assert.Contains($"{option.Name} {use.Value}".Trim() + " " + use.Help().ToString(), flowed, StringComparison.Ordinal);
            });
        });

    /// <summary>The examples are cut from the page as a user would copy them, with their continued lines.</summary>
    [SkippableTheory, MemberData(nameof(Commands))]
    public void Each_command_has_examples_that_run_as_printed(string name)
    {
        using var scratch = new Scratch();
        Directory.CreateDirectory(scratch.At("examples"));
        foreach (var path in Directory.GetFiles(Repository.At("examples"), "*.csv"))
        {
            File.Copy(path, scratch.At($"examples/{Path.GetFileName(path)}"));
        }

        var page = Page(Root.Subcommands.Single(command => command.Name == name), 60);
        string[] typed = [.. Regex.Matches(page, @"^  crt (.*\\\n)*.*\n", RegexOptions.Multiline).Select(match => match.Value)];
        Assert.Contains(typed, line => line.StartsWith($"  crt {name}", StringComparison.Ordinal));
        Shell.Run("sh", ["-ec", string.Concat(typed)], scratch.Folder, BuiltCommand.OnPath(scratch)).Text();
    }

    [Fact]
    public void Help_needs_no_operand_and_follows_COLUMNS_off_a_terminal()
    {
        var narrow = new Dictionary<string, string> { ["COLUMNS"] = "50" };
        Assert.Equal(
            Page(Root.Subcommands.Single(command => command.Name == "analyze"), 49),
            Shell.Run("dotnet", [Shell.CrtDll, "analyze", "-h"], environment: narrow).Text());
    }

    private static bool CannotBreak(string line) => Regex.IsMatch(line, @"^ *(--\S+ )?\S+( \\)?$");

    private static string Page(Command command, int width)
    {
        using var page = new StringWriter { NewLine = "\n" };
        new HelpPage(page, width).Write(command);
        return page.ToString();
    }
}
