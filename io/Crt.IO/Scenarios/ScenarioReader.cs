using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace Crt.IO;

/// <summary>Turns a scenario file's TOML into a definition, and any mistake in it into a line and a column.</summary>
internal sealed class ScenarioReader
{
    /// <summary>Each table's keys; none for the tables whose keys are the user's names.</summary>
    private static readonly Dictionary<string, string[]> Tables = new()
    {
        [""] = ["format", "name", "description", "clusters", "population", "size", "observed", "effect"],
        ["parameters"] = [],
        ["assignment"] = ["scheme", "pi", "strata"],
        ["cluster"] = [],
        ["individual"] = [],
        ["analysis"] = ["outcome", "covariates", "estimators", "pi", "strata"],
    };

    private readonly string name;
    private readonly OrderedDictionary<string, ValueSyntax> values = [];

    public ScenarioReader(string text, string name)
    {
        this.name = name;
        DocumentSyntax document = ParseToml(Normalized(text));
        RequireKnownFormat(document);
        Collect("", document.KeyValues);
        foreach (TableSyntaxBase table in document.Tables)
        {
            string title = KeyOf(table.Name);
            if (title.Length == 0 || !Tables.ContainsKey(title) || table is TableArraySyntax)
            {
                throw Fault(table.Span, $"there is no table [{title}]. {Spelling.Suggest(title, Tables.Keys.Skip(1))}");
            }

            Collect(title, table.Items);
        }
    }

    public Scenario Compile(Func<ScenarioDefinition, ScenarioDefinition> change)
    {
        ScenarioDefinition written = Definition(), changed = change(written);
        try
        {
            return Scenario.Compile(changed);
        }
        catch (ScenarioMistake mistake)
        {
            bool overridden = mistake.Key == "clusters" && changed.Clusters != written.Clusters;
            ValueSyntax? value = overridden ? null : values.GetValueOrDefault(mistake.Key);
            throw new ProblemException(mistake.At(value is null ? name : Place(value, mistake.Offset)));
        }
    }

    private static string Normalized(string text) => text
        .TrimStart('\uFEFF')
        .Replace("\r\n", "\n", StringComparison.Ordinal)
        .Replace('\r', '\n')
        .Replace('\u00A0', ' ')
        .TrimEnd('\x1A');

    private static string KeyOf(KeySyntax? key)
    {
        if (key is null)
        {
            return "";
        }

        IEnumerable<string?> parts = key.DotKeys
            .Select(dotted => dotted.Key)
            .Prepend(key.Key)
            .Select(part => part is StringValueSyntax quoted ? quoted.Value : (part as BareKeySyntax)?.Key?.Text);
        return string.Join('.', parts);
    }

    private DocumentSyntax ParseToml(string text)
    {
        try
        {
            DocumentSyntax document = SyntaxParser.Parse(text, name, validate: true);
            if (document.Diagnostics.FirstOrDefault(message => message.Kind == DiagnosticMessageKind.Error) is { } bad)
            {
                throw Fault(
                    bad.Span,
                    $"this is not valid TOML: {bad.Message.TrimEnd('.')}. "
                        + "Write key = value, with expressions and names in double quotes.");
            }

            return document;
        }
        catch (Exception exception) when (exception is not (ProblemException or OutOfMemoryException))
        {
            throw new ProblemException(Cause.InvalidScenario, $"{name} is not valid TOML: {exception.Message}");
        }
    }

    /// <summary>This comes first, since a newer format may have keys that this one would call typos.</summary>
    private void RequireKnownFormat(DocumentSyntax document)
    {
        KeyValueSyntax? format = document.KeyValues.FirstOrDefault(entry => KeyOf(entry.Key) == "format");
        if (format is not null && format.Value is not IntegerValueSyntax { Value: ScenarioFile.Format })
        {
            string message = format.Value is IntegerValueSyntax
                ? Invariant($"this release reads scenario format {ScenarioFile.Format} only. ")
                    + "If the file is from a newer one, update crt."
                : Invariant($"the format must be a whole number without quotes: format = {ScenarioFile.Format}.");
            throw Fault(format.Value!.Span, message);
        }
    }

    private void Collect(string table, IEnumerable<KeyValueSyntax> entries)
    {
        foreach (KeyValueSyntax entry in entries)
        {
            string key = KeyOf(entry.Key);
            if (Tables[table].Length > 0 && !Tables[table].Contains(key))
            {
                string? home = Tables.FirstOrDefault(other => other.Value.Contains(key)).Key;
                string advice = home switch
                {
                    null => Spelling.Suggest(key, Tables[table]),
                    "" => "It belongs at the top, before any table.",
                    _ => $"It belongs under [{home}].",
                };
                throw Fault(entry.Span, $"unknown key '{key}'{(table.Length > 0 ? $" in [{table}]" : "")}. {advice}");
            }

            if (entry.Value is null || !values.TryAdd(table.Length > 0 ? $"{table}.{key}" : key, entry.Value))
            {
                throw Fault(entry.Span, $"'{key}' needs exactly one value.");
            }
        }
    }

    private ScenarioDefinition Definition()
    {
        _ = Required("format", "format = 1");
        var definition = new ScenarioDefinition(
            ClusterCount(Required("clusters", "clusters = 20")),
            Expression(Required("size", "size = 10")),
            Text(Required("analysis.outcome", "outcome = \"y\" under [analysis]")));
        return definition with
        {
            Name = Optional("name", Text, Path.GetFileNameWithoutExtension(name)),
            Description = Optional("description", Text, ""),
            Population = Optional("population", Expression, ""),
            Observed = Optional("observed", Expression, ""),
            Effect = Optional("effect", Expression, ""),
            Parameters = Entries("parameters.", (key, value) => new Parameter(key, Number(value))),
            Scheme = Optional("assignment.scheme", Choice<AssignmentScheme>, definition.Scheme),
            Pi = Optional("assignment.pi", Expression, definition.Pi),
            Strata = Optional("assignment.strata", Text, ""),
            ClusterVariables = Entries("cluster.", (key, value) => new Variable(key, Expression(value))),
            IndividualVariables = Entries("individual.", (key, value) => new Variable(key, Expression(value))),
            Covariates = Optional("analysis.covariates", value => List(value, Text), []),
            Estimators =
                Optional("analysis.estimators", value => List(value, Choice<Estimator>), definition.Estimators),
            AssumedPi = Optional("analysis.pi", Expression, ""),
            AnalysisStrata = Optional("analysis.strata", Text, ""),
        };
    }

    private int ClusterCount(ValueSyntax value)
    {
        double clusters = Number(value);
        return clusters == Math.Floor(clusters) && Math.Abs(clusters) <= int.MaxValue
            ? (int)clusters
            : throw Fault(
                value.Span,
                Invariant($"clusters must be a whole number, up to the limit of {Limits.Clusters:N0}."));
    }

    private ValueSyntax Required(string key, string example) =>
        values.GetValueOrDefault(key) ?? throw new ProblemException(
            Cause.InvalidScenario,
            $"{name} lacks the key '{key}'. Add a line such as {example}.");

    private T Optional<T>(string key, Func<ValueSyntax, T> read, T fallback) =>
        values.TryGetValue(key, out ValueSyntax? value) ? read(value) : fallback;

    private ImmutableArray<T> Entries<T>(string prefix, Func<string, ValueSyntax, T> read) =>
        [
            .. values
                .Where(entry => entry.Key.StartsWith(prefix, StringComparison.Ordinal))
                .Select(entry => read(entry.Key[prefix.Length..], entry.Value)),
        ];

    private ImmutableArray<T> List<T>(ValueSyntax value, Func<ValueSyntax, T> read) =>
        value is ArraySyntax array
            ? [.. array.Items.Select(item => read(item.Value ?? value))]
            : throw Fault(value.Span, "expected a list, such as [\"a\", \"b\"].");

    private string Text(ValueSyntax value) =>
        (value as StringValueSyntax)?.Value ?? throw Fault(value.Span, "expected text in double quotes.");

    private double Number(ValueSyntax value) => value switch
    {
        IntegerValueSyntax whole => whole.Value,
        FloatValueSyntax real when double.IsFinite(real.Value) => real.Value,
        _ => throw Fault(value.Span, "expected a finite number, without quotes."),
    };

    private string Expression(ValueSyntax value) => value switch
    {
        IntegerValueSyntax or FloatValueSyntax => Invariant($"{Number(value)}"),
        StringValueSyntax { Value: { Length: > 0 } text } => text,
        _ => throw Fault(value.Span, "expected a number, or an expression in double quotes."),
    };

    private T Choice<T>(ValueSyntax value)
        where T : struct, Enum =>
        Names.Parse<T>(Text(value)).Match(found => found, problem => throw Fault(value.Span, problem.Phrase));

    /// <summary>
    /// Where a character of a value stands in the file. A multi-line string drops a newline that follows its quotes.
    /// </summary>
    private string Place(ValueSyntax value, int offset)
    {
        if (offset < 0 || value is not StringValueSyntax { Token.Text: { } token })
        {
            return Place(value.Span.Start.Line, value.Span.Start.Column);
        }

        int quotes = token.Length >= 6 && token[1] == token[0] ? (token[3] == '\n' ? 4 : 3) : 1;
        ReadOnlySpan<char> before = token.AsSpan(0, Math.Min(token.Length, quotes + offset));
        int lastBreak = before.LastIndexOf('\n');
        int column = lastBreak >= 0 ? before.Length - lastBreak - 1 : value.Span.Start.Column + before.Length;
        return Place(value.Span.Start.Line + before.Count('\n'), column);
    }

    private string Place(int line, int column) => Invariant($"{name}, line {line + 1}, column {column + 1}");

    private ProblemException Fault(SourceSpan span, Phrase message) =>
        new(Cause.InvalidScenario, $"{Place(span.Start.Line, span.Start.Column)}: {message}");
}
