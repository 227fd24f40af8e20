using System.CommandLine;
using System.Globalization;
using System.Text.RegularExpressions;

namespace Crt.Bindings;

/// <summary>
/// Rewrites the command's advice for R and Python, so that <c>--variance cr2</c> reads <c>variance = "cr2"</c>.
/// </summary>
/// <param name="command">Holds the options. Anything else that starts with two dashes is left as it is.</param>
/// <param name="columns">The names in the data.</param>
internal sealed partial class OptionWording(Command command, string[] columns)
{
    public OptionWording(Commands which, string[] columns)
        : this(With(which), columns)
    {
    }

    private static Command With(Commands which)
    {
        var command = new Command("all");
        Shims.Add(command, which);
        _ = new Flag(command, "--threads", "T", "");
        return command;
    }

    public static string NameOf(Option option) => option.Name[2..].Replace('-', '_');

    public string Of(string text) => OptionAndNextWord().Replace(text, match =>
    {
        if (command.Options.FirstOrDefault(known => known.Name == match.Groups["option"].Value) is not { } option)
        {
            return match.Value;
        }

        string word = match.Groups["word"].Value;
        return option is Flag && word.Length > 0 && (match.Groups["gap"].Value == "=" || IsValue(word, option))
            ? $"`{NameOf(option)} = {Literal(word)}`"
            : $"`{NameOf(option)}`{match.Groups["gap"].Value}{word}";
    });

    private static string Literal(string word) =>
        word is ['\'', .. var quoted, '\''] ? $"\"{quoted.Replace("'\\''", "'", StringComparison.Ordinal)}\""
        : double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out _) ? word
        : $"\"{word}\"";

    /// <summary>Whether the word after an option is its value, and not the sentence going on.</summary>
    private bool IsValue(string word, Option option) =>
        !word.All(char.IsAsciiLetterLower)
        || columns.Contains(word)
        || option.HelpName!.Split('|').Contains(word)
        || Names.Parse<Variance>(word).IsSuccess
        || Names.Parse<EffectScale>(word).IsSuccess;

    [GeneratedRegex(
        @"(?<![\w'-])(?<option>--[a-z][a-z0-9-]*)"
        + @"(?:(?<gap>[ =])(?<word>'(?:[^']|'\\'')*'|(?!--)[^\s'(]\S*?)(?=[.,;:)]*(?:\s|$)))?")]
    private static partial Regex OptionAndNextWord();
}
