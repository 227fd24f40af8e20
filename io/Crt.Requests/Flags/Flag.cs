using System.Globalization;
using System.Runtime.CompilerServices;

namespace Crt.Requests;

/// <summary>
/// An option that takes a value, read here so that every command's mistakes are worded alike and no locale matters.
/// </summary>
internal sealed class Flag : Option<string[]>
{
    public Flag(Command command, string name, string value, string description)
        : base(name)
    {
        (HelpName, Description, Arity) = (value, description, ArgumentArity.OneOrMore);
        command.Add(this);
    }

    public static Option<bool> Switch(Command command, string name, string description)
    {
        var option = new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero };
        command.Add(option);
        return option;
    }

    public static Argument<string> Operand(Command command, string name, string description, bool optional = false)
    {
        var argument = new Argument<string>(name)
        {
            Description = description,
            Arity = optional ? ArgumentArity.ZeroOrOne : ArgumentArity.ExactlyOne,
        };
        command.Add(argument);
        return argument;
    }

    public static void Require(
        bool holds, [InterpolatedStringHandlerArgument(nameof(holds))] ref UnmetMessage message) =>
        AnalysisOptions.Require(holds, ref message);

    public bool IsIn(ParseResult parsed) => All(parsed).Length > 0;

    public string[] All(ParseResult parsed) => parsed.GetValue(this) ?? [];

    /// <summary>The value, or the empty text if the option is absent.</summary>
    public string Text(ParseResult parsed)
    {
        Require(All(parsed).Length < 2, $"{Name} is given more than once. Give it once.");
        return All(parsed).FirstOrDefault("");
    }

    public string Needed(ParseResult parsed)
    {
        Require(Text(parsed).Length > 0, $"{Name} {HelpName} is required. {Description}");
        return Text(parsed);
    }

    /// <summary>The items of every occurrence, split at commas that no backslash precedes.</summary>
    public ImmutableArray<string> List(ParseResult parsed) => [.. All(parsed).SelectMany(CommaList.Split)];

    /// <summary>The same, but an occurrence of the form COL=A,B stays whole.</summary>
    public ImmutableArray<string> Codes(ParseResult parsed) =>
        [.. All(parsed).SelectMany(text => text.Contains('=') ? [text] : CommaList.Split(text))];

    public Maybe<double> Number(ParseResult parsed) => IsIn(parsed) ? ToNumber(Text(parsed)) : default(Maybe<double>);

    public double[] Numbers(ParseResult parsed) =>
        [.. All(parsed).SelectMany(text => text.Split(',')).Select(ToNumber)];

    public int Count(ParseResult parsed, int fallback, int least = 1) =>
        IsIn(parsed) ? ToCount(ToNumber(Text(parsed)), least) : fallback;

    /// <summary>All the cores unless given. More than a machine could have are no mistake, and are not started.</summary>
    public int Threads(ParseResult parsed) => Math.Min(Count(parsed, Environment.ProcessorCount), 1024);

    public long Seed(ParseResult parsed) => !IsIn(parsed) ? 1
        : long.TryParse(Text(parsed), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long seed) ? seed
        : throw new ProblemException(Cause.InvalidOption, $"{Name} takes a whole number, not '{Text(parsed)}'.");

    public T Choice<T>(ParseResult parsed) where T : struct, Enum => IsIn(parsed) ? ToChoice<T>(Text(parsed)) : default;

    public T ToChoice<T>(string text) where T : struct, Enum
    {
        IEnumerable<string> choices = Enum.GetValues<T>().Select(value => Names.Of(value));
        return Names.Parse<T>(text).Match(
            value => value,
            _ => throw new ProblemException(
                Cause.InvalidOption,
                $"{Name} cannot be '{text}'. {Spelling.Suggest(text, choices)}"));
    }

    public double ToNumber(string text)
    {
        bool parsed = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        Require(parsed && double.IsFinite(value), $"{Name} takes a number, with a point for decimals, not '{text}'.");
        return value;
    }

    public int ToCount(double value, int least)
    {
        Require(
            value == Math.Floor(value) && value >= least,
            $"{Name} takes a whole number of at least {least}, not {value}.");
        Limits.Require(value <= int.MaxValue, $"{Name} {value} is past the limit.");
        return (int)value;
    }
}
