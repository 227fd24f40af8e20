using System.Text.Json.Nodes;
using static Crt.Output.Numbers;

namespace Crt.Output;

/// <summary>The rows of <c>crt analyze</c>, rounded for reading.</summary>
internal sealed class AnalysisTables(JsonObject[] rows, AnalysisOptions options)
{
    private static readonly (string Header, Func<JsonObject, string> Cell)[] Labels =
    [
        ("Group", row => row.Text("group")),
        ("Outcome", row => row.Text("outcome")),
        ("Contrast", row => row.Text("contrast")),
        ("Estimator", row => row.Text("estimator")),
    ];

    /// <summary>Each outcome has its own units, so its smallest standard error sets its decimals.</summary>
    private readonly Dictionary<string, double?> scales = rows
        .GroupBy(row => row.Text("outcome"))
        .ToDictionary(outcome => outcome.Key, outcome => outcome.Min(row => row.Get("se")));

    private string IntervalHeader => $"{Methods.Level(options)} CI";

    private string EffectHeader => options.IsRatio ? Capitalized(Methods.Effect(options)) : "Estimate";

    private string SeHeader => options.IsRatio ? "SE of log" : "SE";

    public static Table[] Of(JsonObject[] rows, AnalysisOptions options, string subgroup)
    {
        var tables = new AnalysisTables(rows, options);
        Table[] all =
        [
            tables.Estimates(), tables.Marginal(), tables.Subgroups(subgroup), tables.Permutations(), tables.Means(),
            tables.Components(), tables.Correlations(),
        ];
        return Array.FindAll(all, table => table.Rows.Length > 0);
    }

    /// <summary>A row, and under it the recommended interval if that differs.</summary>
    private static IEnumerable<JsonObject> WithRecommended(JsonObject row)
    {
        yield return row;
        if (row["recommended"] is JsonObject recommended && (bool)recommended["differs"]!)
        {
            JsonObject below = recommended.DeepClone().AsObject();
            CopyLabels(row, below);
            below["estimator"] = $"  recommended: {recommended.Text("variance")}";
            below["estimate"] = row.Get("estimate");
            yield return below;
        }
    }

    /// <summary>A row for each level, of which the first has the test of interaction.</summary>
    private static IEnumerable<JsonObject> Levels(JsonObject row) =>
        row["subgroups"]!.AsArray().Select((level, place) =>
        {
            JsonObject line = level!.DeepClone().AsObject();
            CopyLabels(row, line);
            line["interactionP"] = place == 0 ? row.Get("interactionP") : null;
            return line;
        });

    private static void CopyLabels(JsonObject from, JsonObject to)
    {
        foreach (string label in (string[])["group", "outcome", "contrast", "estimator"])
        {
            to[label] = from.Text(label);
        }
    }

    private static string Capitalized(string text) => char.ToUpperInvariant(text[0]) + text[1..];

    private static string Df(JsonObject row) => Fixed(row.Get("df"), row.Get("df") % 1 > 0 ? 1 : 0);

    private static Table Labelled(
        string caption, IEnumerable<JsonObject> rows, params (string, Func<JsonObject, string>)[] columns) =>
        Table.Of(caption, rows, Labels.Length, [.. Labels, .. columns]);

    private Table Estimates() =>
        Labelled(
            "",
            rows.SelectMany(WithRecommended),
            ("n", row => row["losses"] is null ? "" : Invariant($"{row.Get("individuals"):N0}")),
            (EffectHeader, row => Effect(row, "estimate")),
            ("Kind", row => row.Text("ratioKind")),
            (SeHeader, row => Value(row, "se")),
            ("Variance", row => Methods.Variances(options).Length > 1 ? row.Text("variance") : ""),
            ("df", row => Methods.Variances(options).Contains(Variance.Cr2) ? Fixed(row.Get("df"), 1) : Df(row)),
            (IntervalHeader, row => Range(Effect(row, "ciLow"), Effect(row, "ciHigh"))),
            (options.Side == 0 ? "p" : "One-sided p", row => PValue(row.Get("pValue"))),
            ("Holm p", row => PValue(row.Get("pHolm"))),
            ("Conclusion", row => row.Text("conclusion")),
            ("PVR", row => Percent(row.Get("pvr"), 0)),
            ("Status", row => row.Text("status") == "ok" ? "" : row.Text("status")));

    private Table Subgroups(string name) =>
        Table.Of(
            $"Subgroups by {name}",
            With("subgroups").SelectMany(Levels),
            Labels.Length + 1,
            [
                .. Labels,
                ("Level", row => row.Text("level")),
                (EffectHeader, row => Effect(row, "estimate")),
                (SeHeader, row => Value(row, "se")),
                ("df", Df),
                (IntervalHeader, row => Range(Effect(row, "ciLow"), Effect(row, "ciHigh"))),
                ("Interaction p", row => PValue(row.Get("interactionP"))),
            ]);

    private Table Permutations() =>
        Labelled(
            "Permutation test",
            With("permutationP"),
            ("p", row => PValue(row.Get("permutationP"))),
            (IntervalHeader, PermutationInterval));

    private string PermutationInterval(JsonObject row)
    {
        string End(string field, string unbounded) => row[field] is null ? unbounded : Effect(row, field);
        return Range(End("permutationCiLow", options.IsOnLinkScale ? "0" : "-Inf"), End("permutationCiHigh", "Inf"));
    }

    private Table Means() =>
        Labelled(
            "Standardized means, and the test of informative cluster size",
            options.IsOnLinkScale ? [] : With("controlMean"),
            ("Control", row => Value(row, "controlMean")),
            ("Treated", row => Value(row, "treatedMean")),
            ("Size contrast", row => Value(row, "informativeSizeContrast")),
            ("p", row => PValue(row.Get("informativeSizeP"))));

    private Table Components() =>
        Labelled(
            "Variance components",
            With("tau2"),
            ("sigma²", row => Short(row.Get("sigma2"))),
            ("tau²", row => Short(row.Get("tau2"))),
            (options.Family == Family.Binomial ? "Latent ICC" : "ICC", row => Fixed(row.Get("icc"), 3)),
            (IntervalHeader, row => Range(Fixed(row.Get("iccLow"), 3), Fixed(row.Get("iccHigh"), 3))),
            ("logLik", row => Fixed(row.Get("logLik"), 2)),
            ("Fit", row => row.Get("tau2") == 0 ? "boundary" : ""));

    private Table Marginal()
    {
        (string mean, string whole) =
            options.Family == Family.Binomial ? ("risk", "individuals") : ("rate", "exposure");
        static string Absolute(JsonObject row, string field) =>
            Like(row.Get(field), row.Get("meanDifferenceSe") ?? row.Get("controlMean") / 10);
        return Labelled(
            $"Standardized {mean}s over all {whole}, with jackknife intervals",
            With("meanDifference"),
            ("Control", row => Absolute(row, "controlMean")),
            ("Treated", row => Absolute(row, "treatedMean")),
            (Capitalized($"{mean} difference"), row => Absolute(row, "meanDifference")),
            (IntervalHeader, row => Range(Absolute(row, "meanDifferenceLow"), Absolute(row, "meanDifferenceHigh"))),
            (Capitalized($"{mean} ratio"), row => Value(row, "meanRatio")),
            (IntervalHeader, row => Range(Value(row, "meanRatioLow"), Value(row, "meanRatioHigh"))));
    }

    private Table Correlations() =>
        Labelled(
            "Working correlation",
            With("workingCorrelation"),
            ("Exchangeable", row => Fixed(row.Get("workingCorrelation"), 4)));

    /// <summary>A coefficient on the link's scale is shown as its ratio.</summary>
    private string Effect(JsonObject row, string field) => options.IsOnLinkScale && row.Get(field) is { } log
        ? Like(Math.Exp(log), scales[row.Text("outcome")])
        : Value(row, field);

    private JsonObject[] With(string field) => Array.FindAll(rows, row => row[field] is not null);

    private string Value(JsonObject row, string field) => Like(row.Get(field), scales[row.Text("outcome")]);
}
