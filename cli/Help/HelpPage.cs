using System.Text.RegularExpressions;

namespace Crt.Cli;

/// <summary>Writes a command's --help: what it does, examples, and then its options by task.</summary>
internal sealed partial class HelpPage(TextWriter writer, int width)
{
    private const string Indent = "  ", Gap = "  ";

    // Below this width, descriptions start under their labels and not beside them.
    private const int TwoColumns = 60;

    /// <summary>Each task, and the commands that serve it.</summary>
    private static readonly (string Heading, string[] Commands)[] Tasks =
    [
        ("Plan a trial", ["power", "randomize"]),
        ("Analyze a trial", ["describe", "analyze"]),
        ("Study the methods by simulation", ["simulate", "compare", "generate", "scenarios", "reproduce"]),
        ("Use more machines, or a GPU", ["merge", "devices"]),
    ];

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

        WriteEntries([.. command is RootCommand ? OfRoot(command) : OfOptions(Parser.Of(command))]);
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

    private static IEnumerable<Entry> OfRoot(Command root) =>
    [
        .. from task in Tasks
           from name in task.Commands
           join command in root.Subcommands on name equals command.Name
           select new Entry(task.Heading, Indent + name, command.Description!),
        .. root.Options.Select(option => new Entry("Learn more", Indent + option.Name, option.Description!)),
    ];

    private static IEnumerable<Entry> OfOptions(Commands command) =>
        from row in Flags.Of(command)
        let use = row.UseIn(command)!
        select new Entry(use.Heading, $"{Indent}{row.Name} {use.Value}".TrimEnd(), use.Help().For(Host.Command));

    /// <summary>An option with its value, or else one word.</summary>
    [GeneratedRegex(@"(--\S+|>) [^-\s]\S*|\S+")]
    private static partial Regex Unbroken();

    private void WriteEntries(Entry[] entries)
    {
        int column = entries.Select(entry => entry.Label.Length + Gap.Length)
            .Where(length => width >= TwoColumns && length <= width / 3)
            .DefaultIfEmpty(3 * Indent.Length)
            .Max();
        foreach (IGrouping<string, Entry> group in entries.GroupBy(entry => entry.Heading))
        {
            writer.WriteLine();
            writer.WriteLine(group.Key + ":");
            group.ToList().ForEach(entry => WriteEntry(entry.Label, entry.Description, column));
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
        List<string> parts = Wrapping.Lines(Unbroken().Matches(line).Select(piece => piece.Value), room);
        writer.WriteLine(Indent + string.Join(Continued + writer.NewLine + Deeper, parts));
    }

    private sealed record Entry(string Heading, string Label, string Description);
}
