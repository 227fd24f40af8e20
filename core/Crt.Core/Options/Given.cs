using System.Globalization;
using static Crt.AnalysisOptions;

namespace Crt;

/// <summary>
/// The options of one command line, or of one call from R or Python, as text. They are read here, so that every
/// command's mistakes are worded alike and no locale matters.
/// </summary>
internal sealed class Given
{
    private readonly ILookup<OptionRow, string> values;

    /// <summary>Refuses options that do not go together.</summary>
    public Given(Commands command, IEnumerable<(OptionRow Row, string Value)> options, params string[] operands)
    {
        (Command, Operands) = (command, operands);
        values = options.ToLookup(option => option.Row, option => option.Value);
        OptionRules.Check(this);
    }

    public Commands Command { get; }

    public string[] Operands { get; }

    /// <summary>The file or the scenario that the command is about, or the empty text.</summary>
    public string Operand => Operands.FirstOrDefault("");

    /// <summary>All the cores unless given. More than a machine could have are accepted, and not started.</summary>
    public int Threads => Math.Min(Count(Flags.Threads, Environment.ProcessorCount), 1024);

    public long Seed => Has(Flags.Seed) ? ToLong(Flags.Seed, Text(Flags.Seed)) : 1;

    public static T ToChoice<T>(OptionRow row, string text) where T : struct, Enum
    {
        IEnumerable<string> choices = Enum.GetValues<T>().Select(value => Names.Of(value));
        Result<T> parsed = Names.Parse<T>(text);
        Require(parsed.IsSuccess, $"{row} cannot be '{text}'. {Spelling.Suggest(text, choices)}");
        return parsed.OrThrow();
    }

    public static double ToNumber(OptionRow row, string text)
    {
        bool parsed = double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        Require(parsed && double.IsFinite(value), $"{row} takes a number, with a point for decimals, not '{text}'.");
        return value;
    }

    public static int ToCount(OptionRow row, double value, int least)
    {
        Require(value % 1 == 0 && value >= least, $"{row} takes a whole number of at least {least}, not {value}.");
        Limits.Require(value <= int.MaxValue, $"{row} {value} is past the limit.");
        return (int)value;
    }

    public bool Has(OptionRow row) => values.Contains(row);

    public ImmutableArray<string> All(OptionRow row) => [.. values[row]];

    /// <summary>The value, or the empty text if the option is absent.</summary>
    public string Text(OptionRow row)
    {
        Require(All(row).Length < 2, $"{row} is given more than once. Give it once.");
        return values[row].FirstOrDefault("");
    }

    public string Needed(OptionRow row)
    {
        OptionUse use = row.UseIn(Command)!;
        Require(Text(row).Length > 0, $"{row.With(use.Value)} is required. {use.Help()}");
        return Text(row);
    }

    /// <summary>The items of every occurrence, split at commas that no backslash precedes.</summary>
    public ImmutableArray<string> List(OptionRow row) => [.. values[row].SelectMany(CommaList.Split)];

    /// <summary>The same, but an occurrence of the form COL=A,B stays whole.</summary>
    public ImmutableArray<string> Codes(OptionRow row) =>
        [.. values[row].SelectMany(text => text.Contains('=') ? [text] : CommaList.Split(text))];

    public Maybe<double> Number(OptionRow row) => Has(row) ? ToNumber(row, Text(row)) : default(Maybe<double>);

    public double[] Numbers(OptionRow row) =>
        [.. values[row].SelectMany(text => text.Split(',')).Select(text => ToNumber(row, text))];

    public int Count(OptionRow row, int fallback, int least = 1) =>
        Has(row) ? ToCount(row, Number(row).Value, least) : fallback;

    public T Choice<T>(OptionRow row, T fallback = default) where T : struct, Enum =>
        Has(row) ? ToChoice<T>(row, Text(row)) : fallback;

    private static long ToLong(OptionRow row, string text) =>
        long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long value) ? value
        : throw new ProblemException(Cause.InvalidOption, $"{row} takes a whole number, not '{text}'.");
}
