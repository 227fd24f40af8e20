using System.CommandLine.Parsing;

namespace Crt.Requests;

/// <summary>Parses a command line, and words what is wrong with it.</summary>
internal static class Arguments
{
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

    /// <summary>What other programs call an option may be spelled nothing like ours, or mean its complement.</summary>
    public static string? Meant(string unknown, Command command)
    {
        (string Option, string Advice) meant = unknown.TrimStart('-').ToLowerInvariant() switch
        {
            "alpha" or "sig-level" or "sig.level" or "significance" =>
                ("--level", "Give the confidence level, which is 1 - alpha: --level 0.95 for an alpha of 0.05."),
            "power" or "beta" => ("--target", "Give the power to reach as --target 0.8, with --solve."),
            "reps" or "nsim" => ("--replicates", "Did you mean --replicates?"),
            _ => ("", ""),
        };
        return command.Options.Any(option => option.Name == meant.Option) ? meant.Advice : null;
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
        Meant(unknown, command) ?? Spelling.Suggest(unknown, command.Options.Select(option => option.Name));
}
