using System.Text.Json.Nodes;
using static Crt.Output.Numbers;

namespace Crt.Output;

/// <summary>One cell of a grid: the parameters that were set for it, and what came of it.</summary>
internal sealed record Cell<T>(ImmutableArray<Parameter> Settings, T Value);

/// <summary>The results of <c>crt simulate</c> and <c>crt merge</c>.</summary>
internal static class SimulationPresentation
{
    /// <summary>Each measure by its field's name.</summary>
    public static readonly OrderedDictionary<string, Func<Performance, Maybe<Measure>>> Measures = new()
    {
        ["bias"] = result => result.Bias,
        ["empiricalSe"] = result => result.EmpiricalSe,
        ["meanRobustSe"] = result => result.MeanRobustSe,
        ["meanModelSe"] = result => result.MeanModelSe,
        ["robustCoverage"] = result => result.RobustCoverage,
        ["modelCoverage"] = result => result.ModelCoverage,
        ["power"] = result => result.Power,
        ["relativeEfficiency"] = result => result.RelativeEfficiency,
        ["permutationPower"] = result => result.PermutationPower,
        ["informativeSizePower"] = result => result.SizeTestPower,
    };

    private static readonly string[] Taken =
    [
        "estimator", "clusters", "effect", "ratio", "ratioKind", "replicates", "replicate", "failed", "failures",
        "mcse", "status", "estimate", "df", "sigma2", "tau2", "robustSe", "modelSe",
    ];

    /// <summary>A parameter's column, which is its name unless a result has that.</summary>
    public static string ColumnOf(Parameter parameter) =>
        Taken.Contains(parameter.Name) || Measures.ContainsKey(parameter.Name)
            ? "set." + parameter.Name
            : parameter.Name;

    /// <summary>The value that every row has, or null.</summary>
    public static JsonNode? Common(JsonObject[] rows, string field) =>
        rows.All(row => JsonNode.DeepEquals(row[field], rows[0][field])) ? rows[0][field]?.DeepClone() : null;

    /// <summary>A label column for each of these fields that differs between rows.</summary>
    public static (string Header, Func<JsonObject, string> Cell)[] Varying(
        JsonObject[] rows, IEnumerable<string> fields) =>
        [
            .. fields
                .Distinct()
                .Where(field => rows.Any(row => !JsonNode.DeepEquals(row[field], rows[0][field])))
                .Select<string, (string, Func<JsonObject, string>)>(field =>
                    (field.Replace("set.", "", StringComparison.Ordinal), row => row.Text(field))),
        ];

    public static IEnumerable<string> FailureNotes(IEnumerable<Performance> results) =>
        results
            .SelectMany(result => result.Failures.Select(failure => (result.Estimator, failure.Problem, failure.Count)))
            .GroupBy(failure => failure.Problem)
            .Select(cause =>
            {
                IEnumerable<string> counts = cause
                    .GroupBy(failure => failure.Estimator)
                    .Select(own => Invariant($"{Names.Of(own.Key)} {own.Sum(failure => (long)failure.Count):N0}"));
                return "Some replicates could not be fitted, and enter no measure: "
                    + $"{cause.Key.Message} ({string.Join(", ", counts)}).";
            });

    public static Presentation Of(IReadOnlyList<Cell<Simulation>> cells, JsonObject run)
    {
        Simulation first = cells[0].Value;
        AnalysisOptions options = first.Options.Analysis;
        JsonObject[] rows = [.. cells.SelectMany(cell => cell.Value.Results.Select(result => Row(cell, result)))];
        Performance[] results = [.. cells.SelectMany(cell => cell.Value.Results)];
        bool sharePi = cells.All(cell => cell.Value.Options.Analysis.Pi == options.Pi);
        List<string> notes =
            [.. LowLevel.Notes(options.Level), .. IdleOptions.Notes(options), .. FailureNotes(results)];
        notes.AddRange(options.Pi.Or(0) == first.Scenario.Source.AssumedPi ? [] : IdleOptions.OfPi(options));
        notes.AddRange(options.IsRatio ? ["Bias and standard errors are those of the effect's logarithm."] : []);
        notes.AddRange(options.IsOnLinkScale ? [OwnTruths(options)] : []);
        notes.AddRange(EfficiencyNotes(options, first.Results.Length));
        var document = new JsonObject
        {
            ["scenario"] = first.Scenario.Name,
            ["clusters"] = Common(rows, "clusters"),
            ["seed"] = first.Options.Seed,
            ["effect"] = Common(rows, "effect"),
            ["effectMcse"] = Json(results.Max(result => Written(result.Effect, options).Mcse)),
            ["replicates"] = first.Options.Replicates,
            ["draw"] = Names.Of(first.Options.Draw.Value),
            ["options"] = Methods.Fields(sharePi ? options : options with { Pi = default }),
            ["notes"] = Methods.List(notes),
            ["results"] = new JsonArray(rows),
            ["run"] = run,
        };
        document["options"]!["stratified"] = first.Options.Stratified;
        string clusters = document["clusters"] is null ? "" : Invariant($"{first.Scenario.Clusters:N0} clusters, ");
        string effect = options.Scale == EffectScale.Difference ? "effect" : Methods.Effect(options.Scale);
        string truth = document["effect"] is null || options.IsOnLinkScale
            ? ""
            : Invariant($"true {effect} {first.Effect.Value:G5}, ");
        string[] heading =
        [
            $"{first.Scenario.Name}: {clusters}{truth}"
                + Invariant($"{Names.Count(first.Options.Replicates, "replicate")}, seed {first.Options.Seed}")
                + (first.Options.Draw == DrawMethod.Summaries ? ", drawn as summaries" : ""),
            Methods.Line(options, first.Options.Stratified),
            .. options.Side == 0 ? [] : new[] { Hypothesis.Line(options) },
        ];
        return new Presentation(document, heading, [Tabulate(rows, cells[0].Settings, options)], notes);
    }

    /// <summary>The fields of a logistic or Poisson coefficient's own true value.</summary>
    public static void AddRatio(JsonObject row, Performance result, AnalysisOptions options)
    {
        if (options.IsOnLinkScale)
        {
            row["ratio"] = Json(result.Effect.Value);
            row["ratioKind"] = Methods.RatioKind(result.Estimator);
        }
    }

    public static string OwnTruths(AnalysisOptions options) =>
        $"Each estimator has its own true {Methods.Effect(options)}, found from a very large draw: "
        + "conditional on the cluster for mixed models, marginal over clusters for the others, "
        + "and given the covariates where it adjusts for them.";

    public static string[] EfficiencyNotes(AnalysisOptions options, int estimators) =>
        options is { Family: Family.Binomial, IsOnLinkScale: true } && estimators > 1
            ?
            [
                "A larger odds ratio has a larger SE, so SEs do not say which estimator is better. The relative efficiency "
                    + "allows for that: it is the clusters that the first estimator needs, over those that this one needs, "
                    + "for the same power. "
                    + "Where the hypothesis is true, it is given only for estimators of the same odds ratio.",
            ]
            : [];

    /// <summary>A logistic or Poisson coefficient is written on the link's scale, like its estimates.</summary>
    private static Measure Written(Measure effect, AnalysisOptions options) =>
        options.IsOnLinkScale ? new Measure(Math.Log(effect.Value), effect.Mcse / effect.Value) : effect;

    private static JsonObject Row(Cell<Simulation> cell, Performance result)
    {
        var row = new JsonObject
        {
            ["estimator"] = Names.Of(result.Estimator),
            ["clusters"] = cell.Value.Scenario.Clusters,
        };
        foreach (Parameter parameter in cell.Settings)
        {
            row[ColumnOf(parameter)] = parameter.Value;
        }

        AnalysisOptions options = cell.Value.Options.Analysis;
        row["effect"] = Json(Written(result.Effect, options).Value);
        AddRatio(row, result, options);
        row["replicates"] = result.Replicates;
        row["failed"] = result.Failed;
        var mcse = new JsonObject();
        foreach ((string name, Func<Performance, Maybe<Measure>> read) in Measures)
        {
            if (Applies(name, options))
            {
                row[name] = Json(read(result).Map(measure => measure.Value).OrNull());
                mcse[name] = Json(read(result).Map(measure => measure.Mcse).OrNull());
            }
        }

        row["mcse"] = mcse;
        row["failures"] = new JsonObject(result.Failures
            .GroupBy(failure => failure.Problem.Cause, failure => failure.Count)
            .Select(cause => KeyValuePair.Create(Names.Of(cause.Key), (JsonNode?)cause.Sum())));
        return row;
    }

    private static bool Applies(string measure, AnalysisOptions options) => measure switch
    {
        "permutationPower" => options.Permutations > 0,
        "informativeSizePower" => options.Estimand != Estimand.Coefficient,
        _ => true,
    };

    /// <summary>The last row is the largest Monte Carlo standard error in each column.</summary>
    private static Table Tabulate(JsonObject[] rows, ImmutableArray<Parameter> settings, AnalysisOptions options)
    {
        JsonNode? LargestError(string name) => Json(rows.Max(row => row["mcse"].Get(name)));
        var errors = new JsonObject(Measures.Keys.Select(name => KeyValuePair.Create(name, LargestError(name))))
        {
            ["estimator"] = "(Monte Carlo SE)",
        };
        double? scale = rows.Min(row => row.Get("empiricalSe")) / 3;
        string robust = Methods.Variances(options) is [not Variance.Robust and var shared] && !options.IsModelBased
            ? Names.Of(shared)
            : "Robust";
        (string, Func<JsonObject, string>)[] labels =
        [
            .. Varying(rows, ["clusters", .. settings.Select(ColumnOf)]),
            ("Estimator", row => row.Text("estimator")),
        ];
        return Table.Of("", rows.Append(errors), labels.Length,
        [
            .. labels,
            ($"True\n{Methods.Effect(options)}", row => Fixed(row.Get("ratio"), 3)),
            ("Bias", row => Like(row.Get("bias"), scale)),
            ("Emp.\nSE", row => Like(row.Get("empiricalSe"), scale)),
            ($"{robust}\nSE", row => Like(row.Get("meanRobustSe"), scale)),
            ("Model\nSE", row => Like(row.Get("meanModelSe"), scale)),
            ($"{robust}\ncover", row => Percent(row.Get("robustCoverage"))),
            ("Model\ncover", row => Percent(row.Get("modelCoverage"))),
            ("Power", row => Percent(row.Get("power"))),
            ("Perm.\npower", row => Percent(row.Get("permutationPower"))),
            ("Size\ntest", row => Percent(row.Get("informativeSizePower"))),
            ("Rel.\neff.", row => Fixed(row.Get("relativeEfficiency"), 3)),
            ("Failed", row => row.Get("failed") > 0 ? row.Text("failed") : ""),
        ]);
    }
}
