namespace Crt.Tests.CommandLine;

/// <summary>
/// Runs a command with every pair of settings. A setting is an option with any others that it needs, and the value
/// <c>none</c> takes an option of the basis away.
/// </summary>
/// <param name="basis">What every line has, unless it gives the same option itself.</param>
/// <param name="command">The command.</param>
/// <param name="answer">Its results and notes, without the echo of its options.</param>
internal sealed class OptionPairs(string basis, Commands command, Func<Given, string> answer)
{
    private readonly Dictionary<string, Result<string>> known = [];

    /// <summary>Pairs in which the second asks for the first already.</summary>
    public (string, string)[] Implied { get; init; } = [];

    /// <summary>Asserts that each pair is refused in words that name one of the two, or else each changes the answer.</summary>
    /// <param name="settings">What is paired.</param>
    /// <param name="apart">The command's other options, which have tests of their own.</param>
    public void Check(string[] settings, string[] apart)
    {
        RequireAll(command, settings, apart);
        var idle = settings.Where(setting => !Run(setting).IsSuccess || Run(setting) == Run());
        string[] faults =
        [
            .. idle.Select(setting => $"{setting}: {Run(setting)}"),
            .. Of(settings).SelectMany(pair => Faults(pair.First, pair.Second)),
        ];
        Assert.True(faults.Length == 0, string.Join('\n', faults.Select(fault => fault[..Math.Min(fault.Length, 300)])));
    }

    /// <summary>Asserts that no option of the command is left out unawares.</summary>
    public static void RequireAll(Commands command, string[] settings, string[] apart)
    {
        var paired = settings.SelectMany(setting => Options(setting).Keys);
        var shared = Flags.Of(command).Where(row => row != Flags.Threads && !row.UseIn(command)!.Commands.HasFlag(Commands.Terminal));
        Assert.Empty(shared.Select(row => row.Name).Except([.. paired, .. apart]));
    }

    /// <summary>The options of a line, which has no operand unless that is a scenario.</summary>
    public static Given Read(Commands command, string line)
    {
        string[] file = command is Commands.Analyze or Commands.Randomize ? ["-"] : [];
        return Cli.Parser.Read(Cli.Parser.Parse(Cli.Program.Commands(), [Names.Of(command), .. file, .. line.Split(' ')]));
    }

    /// <summary>The pairs that can stand in one line.</summary>
    public static IEnumerable<(string First, string Second)> Of(string[] settings) =>
        settings.SelectMany((a, place) => settings[..place].Where(b => !Overlap(a, b)).Select(b => (a, b)));

    /// <summary>The basis with some settings in place of its own.</summary>
    public static string Line(string basis, params string[] chosen)
    {
        var options = chosen.Append(basis).SelectMany(Options).DistinctBy(each => each.Key).Select(each => each.Value);
        var given = options.Where(option => !option.EndsWith(" none", StringComparison.Ordinal)).Order();
        return string.Join(' ', [$" {basis}".Split(" --")[0], .. given]).Trim();
    }

    private static Dictionary<string, string> Options(string line) =>
        $" {line}".Split(" --")[1..]
            .GroupBy(part => part.Split(' ')[0], part => $"--{part}")
            .ToDictionary(same => $"--{same.Key}", same => string.Join(' ', same));

    /// <summary>Two values of one option are refused by the parser, and a setting that holds another is that already.</summary>
    private static bool Overlap(string a, string b)
    {
        var (first, second) = (Options(a), Options(b));
        return first.Any(each => second.GetValueOrDefault(each.Key, each.Value) != each.Value)
            || first.All(second.Contains)
            || second.All(first.Contains);
    }

    private IEnumerable<string> Faults(string a, string b)
    {
        if (Run(a, b) is Refusal<string> { Problem.Message: var message })
        {
            var names = $"{a} {b}".Split(' ').Select(word => word.TrimStart('-').TrimEnd('s')).Where(word => word.Length > 1);
            return names.Any(name => message.Contains(name, StringComparison.OrdinalIgnoreCase)) ? [] : [$"{a} {b}: {message}"];
        }

        return from pair in new[] { (Ignored: a, Beside: b), (Ignored: b, Beside: a) }
               where Run(a, b) == Run(pair.Beside) && !Implied.Contains(pair)
               select $"{pair.Ignored} is ignored beside {pair.Beside}";
    }

    private Result<string> Run(params string[] chosen)
    {
        var line = Line(basis, chosen);
        return known.TryGetValue(line, out var found)
            ? found
            : known[line] = Result<string>.Catching(() => answer(Read(command, line)));
    }
}
