using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Crt.IO;

/// <summary>Reads and writes scenario files.</summary>
public static class ScenarioFile
{
    /// <summary>The format that is written, and the newest that is read.</summary>
    internal const int Format = 1;

    /// <summary>The names of the scenarios that are built in.</summary>
    public static ImmutableArray<string> BuiltInNames { get; } =
    [
        .. typeof(ScenarioFile).Assembly.GetManifestResourceNames()
            .Where(name => name.EndsWith(".toml", StringComparison.Ordinal))
            .Select(name => name[..^5])
            .Order(StringComparer.Ordinal),
    ];

    /// <summary>A built-in scenario if one has this name, and otherwise the file at this path.</summary>
    public static Result<Scenario> Load(string nameOrPath) =>
        Result<string>.Catching(() => TextOf(nameOrPath)).Bind(text => Parse(text, nameOrPath));

    /// <summary>Reads a scenario file's text. Messages call it <paramref name="name"/>.</summary>
    public static Result<Scenario> Parse(string text, string name) =>
        Result<Scenario>.Catching(() => new ScenarioReader(text, name).Compile(definition => definition));

    /// <summary>The text of a file that reads back as this definition.</summary>
    public static string Write(ScenarioDefinition definition)
    {
        var text = new StringBuilder();
        void Table(string name, params IEnumerable<(string Key, string Value)> entries)
        {
            (string Key, string Value)[] given = [.. entries.Where(entry => entry.Value != "\"\"")];
            text.Append(given.Length > 0 && name.Length > 0 ? $"\n[{name}]\n" : "");
            text.AppendJoin("", given.Select(entry => $"{Key(entry.Key)} = {entry.Value}\n"));
        }

        static (string, string) Setting(Parameter parameter) => (parameter.Name, Invariant($"{parameter.Value}"));
        static (string, string) Formula(Variable variable) => (variable.Name, Quoted(variable.Expression));

        Table(
            "",
            ("format", Invariant($"{Format}")),
            ("name", Quoted(definition.Name)),
            ("description", Quoted(definition.Description)),
            ("clusters", Invariant($"{definition.Clusters}")),
            ("population", Expression(definition.Population)),
            ("size", Expression(definition.Size)),
            ("observed", Expression(definition.Observed)),
            ("effect", Expression(definition.Effect)));
        Table("parameters", definition.Parameters.Select(Setting));
        Table(
            "assignment",
            ("scheme", Quoted(Names.Of(definition.Scheme))),
            ("strata", Quoted(definition.Strata)),
            ("pi", Expression(definition.Pi)));
        Table("cluster", definition.ClusterVariables.Select(Formula));
        Table("individual", definition.IndividualVariables.Select(Formula));
        Table(
            "analysis",
            ("outcome", Quoted(definition.Outcome)),
            ("covariates", List(definition.Covariates)),
            ("estimators", List(definition.Estimators.Select(estimator => Names.Of(estimator)))),
            ("pi", Expression(definition.AssumedPi)),
            ("strata", Quoted(definition.AnalysisStrata)));
        return text.ToString();
    }

    internal static string TextOf(string nameOrPath, IncrementalHash? hash = null)
    {
        if (BuiltInNames.Contains(nameOrPath))
        {
            using Stream builtIn = typeof(ScenarioFile).Assembly.GetManifestResourceStream(nameOrPath + ".toml")!;
            return Input.Read(builtIn, nameOrPath, Decode, hash);
        }

        Problem.Require(
            nameOrPath == "-" || Path.Exists(nameOrPath),
            Cause.UnknownName,
            $"'{nameOrPath}' is neither a built-in scenario nor a file. {Spelling.Suggest(nameOrPath, BuiltInNames)}");
        return Input.Read(nameOrPath, Decode, hash);
    }

    private static string Decode(Input input) => input.ReadAllText(FileLimits.ScenarioBytes, "a scenario");

    private static string Key(string name) => name.All(char.IsAscii) ? name : Quoted(name);

    private static string List(IEnumerable<string> items) => $"[{string.Join(", ", items.Select(Quoted))}]";

    private static string Expression(string text)
    {
        bool isPlainNumber = double.TryParse(text, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            && Invariant($"{value}") == text
            && !text.Contains('E');
        return isPlainNumber ? text : Quoted(text);
    }

    private static string Quoted(string text) => $"\"{string.Concat(text.Select(Escaped))}\"";

    private static string Escaped(char letter) => letter switch
    {
        '"' or '\\' => $"\\{letter}",
        _ when char.IsControl(letter) => Invariant($"\\u{(int)letter:X4}"),
        _ => $"{letter}",
    };
}
