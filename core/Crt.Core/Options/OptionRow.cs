using System.Globalization;

namespace Crt;

/// <summary>The commands, and the functions of R and Python that have their names.</summary>
[Flags]
internal enum Commands
{
    Analyze = 1, Describe = 2, Simulate = 4, Power = 8, Compare = 16, Generate = 32,
    Scenarios = 64, Merge = 128, Reproduce = 256, Devices = 512, Randomize = 1024,

    /// <summary>What R and Python ask on their own account, of a table's cells and of one column's ids.</summary>
    Cells = 2048, Ids = 4096,

    /// <summary>Marks an option that R and Python do not have.</summary>
    Terminal = 8192,
}

/// <summary>The type of an option's value. A list has commas between its items.</summary>
internal enum Takes
{
    Nothing, Text, Choice, Number, TextList, NumberList, RepeatedText,
}

/// <summary>How some commands show an option: its heading, the word for its value, and its help.</summary>
internal sealed record OptionUse(Commands Commands, string Heading, string Value, Func<Phrase> Help);

/// <summary>One option of <see cref="Flags"/>. As a phrase, it is the option's name.</summary>
internal sealed class OptionRow(string name, Takes takes, OptionUse usual) : Phrase(name, $"`{InPackages(name)}`")
{
    private readonly List<OptionUse> uses = [usual];

    /// <summary>As the command spells it: <c>--cluster-size</c>.</summary>
    public string Name => For(Host.Command);

    /// <summary>As R and Python spell it: <c>cluster_size</c>.</summary>
    public string Argument => InPackages(Name);

    public Takes Takes => takes;

    /// <summary>Whether R and Python may give an empty list for it, which for any other option is refused.</summary>
    public bool MayBeEmpty { get; private set; }

    /// <summary>Whether the options of an analysis have it, at another value than its default.</summary>
    public Func<AnalysisOptions, bool> IsSet { get; private set; } = _ => false;

    public List<Action<OptionRules>> GivenRules { get; } = [];

    public List<Action<OptionRules>> AnalysisRules { get; } = [];

    /// <summary>How a command shows it, or null if the command does not have it.</summary>
    public OptionUse? UseIn(Commands command) => uses.Find(use => use.Commands.HasFlag(command));

    /// <summary>Adds commands in which it has other help, and perhaps another heading or word for its value.</summary>
    public OptionRow In(Commands commands, Func<Phrase> help, string? heading = null, string? value = null)
    {
        uses.Add(new OptionUse(commands, heading ?? uses[0].Heading, value ?? uses[0].Value, help));
        return this;
    }

    public OptionRow OrEmpty()
    {
        MayBeEmpty = true;
        return this;
    }

    /// <summary>Adds what it needs or excludes once it is given.</summary>
    public OptionRow Rules(params Action<OptionRules>[] rules)
    {
        GivenRules.AddRange(rules);
        return this;
    }

    /// <summary>Says when an analysis has it, and adds what it then needs or excludes.</summary>
    public OptionRow When(Func<AnalysisOptions, bool> isSet, params Action<OptionRules>[] rules)
    {
        IsSet = isSet;
        AnalysisRules.AddRange(rules);
        return this;
    }

    /// <summary>The option with a value, as the user would type it.</summary>
    public Phrase With(string value) =>
        double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out _)
            ? new Phrase($"{Name}{(value[0] == '-' ? '=' : ' ')}{value}", $"`{Argument} = {value}`")
            : WithText(SafeText.ShellWord(value), value);

    public Phrase With(Enum choice) => With(Names.Of(choice));

    /// <summary>The option with the value that the user gave, in quotes whether or not it needs them.</summary>
    public Phrase Quoting(string value) => WithText($"'{value}'", value);

    private static string InPackages(string name) => name[2..].Replace('-', '_');

    private Phrase WithText(string word, string value) =>
        new($"{Name} {word}", $"`{Argument} = \"{value.Replace("\\", "\\\\").Replace("\"", "\\\"")}\"`");
}
