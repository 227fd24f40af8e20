using System.CommandLine.Parsing;

namespace Crt.Cli;

/// <summary>Parses a command line by the table of options, and words what is wrong with it.</summary>
internal static class Parser
{
    /// <summary>Which of the table's commands it is.</summary>
    public static Commands Of(Command command) => Names.Parse<Commands>(command.Name).OrThrow();

    /// <summary>Gives a command its options from the table. Their values stay text.</summary>
    public static void AddOptions(Command command)
    {
        foreach (OptionRow row in Flags.Of(Of(command)))
        {
            command.Add(row.Takes == Takes.Nothing
                ? new Option<bool>(row.Name) { Arity = ArgumentArity.Zero }
                : new Option<string[]>(row.Name) { Arity = ArgumentArity.OneOrMore });
        }
    }

    public static Argument<string> Operand(string name, string description, bool optional = false) =>
        new(name) { Description = description, Arity = optional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne };

    public static Argument<string> Scenario(bool optional = false) =>
        Operand("SCENARIO", "A built-in scenario's name (see crt scenarios), or a scenario file.", optional);

    public static Given Read(ParseResult parsed)
    {
        Commands command = Of(parsed.CommandResult.Command);
        IEnumerable<(OptionRow, string)> options =
            from found in parsed.CommandResult.Children.OfType<OptionResult>().Where(found => !found.Implicit)
            join row in Flags.Of(command) on found.Option.Name equals row.Name
            from value in found.Tokens.Select(token => token.Value).DefaultIfEmpty("")
            select (row, value);
        IEnumerable<ArgumentResult> operands = parsed.CommandResult.Children.OfType<ArgumentResult>();
        return new Given(command, options, [.. operands.SelectMany(each => each.Tokens, (_, token) => token.Value)]);
    }

    public static ParseResult Parse(Command root, IReadOnlyList<string> arguments)
    {
        // A column's name may start with '@', which would otherwise name a response file.
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count == 0)
        {
            return parsed;
        }

        Command command = parsed.CommandResult.Command;
        string help = command == root ? "crt --help" : $"crt {command.Name} --help";
        throw new ProblemException(Cause.InvalidOption, $"{Mistake(parsed, root)} See {help}.");
    }

    private static string Mistake(ParseResult parsed, Command root)
    {
        Command command = parsed.CommandResult.Command;
        string? unknown = parsed.CommandResult.Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .Select(token => token.Value)
            .Where(token => token.StartsWith("--", StringComparison.Ordinal))
            .Concat(parsed.UnmatchedTokens)
            .FirstOrDefault();
        if (unknown is not null && command == root)
        {
            string advice = Spelling.Suggest(unknown, root.Subcommands.Select(known => known.Name));
            return $"There is no command '{unknown}'. {advice}";
        }

        if (unknown is ['-', ..])
        {
            return $"crt {command.Name} has no option '{unknown}'. {Hint(unknown.Split('=')[0], command)}";
        }

        return parsed.Errors[0].SymbolResult is ArgumentResult { Tokens.Count: 0 } absent
            ? $"crt {command.Name} needs a {absent.Argument.Name}."
            : string.Join(" ", parsed.Errors.Select(error => error.Message));
    }

    private static string Hint(string unknown, Command command) =>
        Flags.Meant(unknown, Of(command))?.ToString()
        ?? Spelling.Suggest(unknown, command.Options.Select(option => option.Name));
}
