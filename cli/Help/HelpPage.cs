using System.Text.RegularExpressions;

namespace Crt.Cli;

/// <summary>Writes a command's --help: what it does, examples, and then its options by task.</summary>
internal sealed partial class HelpPage(TextWriter writer, int width)
{
    private const string Indent = "  ", Gap = "  ";

    // Below this width, descriptions start under their labels and not beside them.
    private const int TwoColumns = 60;

    public void Write(Command command)
    {
        Wrapping.Write(writer, "", command.Description ?? "", width);
        writer.WriteLine();
        Wrapping.Write(writer, "Usage: ", Usage(command), width);
        foreach (Argument argument in command.Arguments)
        {
            Wrapping.Write(writer, Indent + argument.Name + Gap, argument.Description ?? "", width);
        }

        foreach (HelpExample example in HelpExample.All.Where(example => example.Command == command.Name))
        {
            writer.WriteLine();
            Wrapping.Write(writer, "", $"Example. {example.Purpose}:", width);
            Array.ForEach(example.Lines, WriteCommandLine);
        }

        WriteGroups(
        [
            .. HelpGroups.Arrange(command, command.Subcommands, HelpGroups.OfCommands),
            .. HelpGroups.Arrange(command, command.Options, HelpGroups.OfOptions),
        ]);
        if (command.Subcommands.Count > 0)
        {
            writer.WriteLine();
            Wrapping.Write(writer, "", "For a command's examples and options, type crt COMMAND --help.", width);
        }
    }

    private static string Usage(Command command)
    {
        IEnumerable<string> operands = command.Arguments.Select(argument => argument.Arity switch
        {
            { MinimumNumberOfValues: 0 } => $"[{argument.Name}]",
            { MaximumNumberOfValues: > 1 } => $"{argument.Name}...",
            _ => argument.Name,
        });
        return string.Join(' ', ["crt", command is RootCommand ? "COMMAND" : command.Name, .. operands, "[options]"]);
    }

    private static string Label(Symbol member) =>
        Indent + (member is Option { HelpName: { } value } ? $"{member.Name} {value}" : member.Name);

    /// <summary>An option with its value, or else one word.</summary>
    [GeneratedRegex(@"(--\S+|>) [^-\s]\S*|\S+")]
    private static partial Regex Phrase();

    private void WriteGroups(IGrouping<HelpGroup, Symbol>[] groups)
    {
        int column = groups.SelectMany(group => group)
            .Select(member => Label(member).Length + Gap.Length)
            .Where(length => width >= TwoColumns && length <= width / 3)
            .DefaultIfEmpty(3 * Indent.Length)
            .Max();
        foreach (IGrouping<HelpGroup, Symbol> group in groups)
        {
            writer.WriteLine();
            writer.WriteLine(group.Key.Heading + ":");
            foreach (Symbol member in group)
            {
                WriteEntry(Label(member), member.Description ?? "", column);
            }
        }
    }

    private void WriteEntry(string label, string description, int column)
    {
        bool fitsBeside = label.Length + Gap.Length <= column;
        if (!fitsBeside)
        {
            writer.WriteLine(label);
        }

        Wrapping.Write(writer, (fitsBeside ? label : "").PadRight(column), description, width);
    }

    /// <summary>
    /// It can be pasted whole. Windows' two shells continue a line in different ways, so there it is not broken.
    /// </summary>
    private void WriteCommandLine(string line)
    {
        const string Continued = " \\", Deeper = Indent + Indent;
        int room = OperatingSystem.IsWindows() ? int.MaxValue : width - Deeper.Length - Continued.Length;
        List<string> parts = Wrapping.Lines(Phrase().Matches(line).Select(phrase => phrase.Value), room);
        writer.WriteLine(Indent + string.Join(Continued + writer.NewLine + Deeper, parts));
    }
}
