using System.Text.Json;
using System.Text.Json.Nodes;

namespace Crt.Output;

/// <summary>Writes results, replicates and generated trials as CSV, at full precision.</summary>
internal static class CsvOutput
{
    private static readonly string[] ReplicateColumns =
        ["replicate", "estimator", "status", "estimate", "robustSe", "modelSe", "df", "sigma2", "tau2"];

    private static readonly string[] NestedFields =
        ["recommended", "coefficients", "influence", "failures", "losses", "subgroups"];

    /// <summary>
    /// Each row's plain fields, then those within it as <c>biasMcse</c>, <c>recommendedSe</c> and so on.
    /// </summary>
    public static void WriteResults(TextWriter writer, JsonArray results)
    {
        List<Dictionary<string, JsonNode?>> rows = [.. results.Select(row => Flattened(row!.AsObject()))];
        string[] header = [.. rows.SelectMany(row => row.Keys).Distinct()];
        WriteLine(writer, header.Select(SafeText.CsvField));
        rows.ForEach(row => WriteLine(writer, header.Select(name => Field(row.GetValueOrDefault(name)))));
    }

    public static void WriteTrial(TextWriter writer, GeneratedTrial trial)
    {
        static string Cell(double value) => double.IsNaN(value) ? "" : Numbers.Exact(value + 0.0);
        WriteLine(writer, ["cluster", "A", .. trial.Variables.Select(variable => variable.Name)]);
        for (int row = 0; row < trial.Data.Outcome.Length; row++)
        {
            string arm = trial.Data.Treated[row] ? "1" : "0";
            IEnumerable<string> values = trial.Variables.Select(variable => Cell(variable.Values[row]));
            WriteLine(writer, [trial.Data.Clusters[row], arm, .. values]);
        }
    }

    /// <summary>The header of a replicates file, after the columns that tell a grid's cells apart.</summary>
    public static void WriteReplicateHeader(TextWriter writer, IEnumerable<string> leading) =>
        WriteLine(writer, [.. leading, .. ReplicateColumns]);

    public static void WriteReplicate(TextWriter writer, string[] leading, Replicate replicate, string estimator)
    {
        static string Known(Maybe<double> value) => value.HasValue ? Numbers.Exact(value.Value) : "";
        string[] fields = replicate.Result.Match<string[]>(
            fit =>
            [
                "ok", Known(fit.Estimate), Known(fit.RobustSe), Known(fit.ModelSe), Known(fit.DegreesOfFreedom),
                Known(fit.Sigma2), Known(fit.Tau2),
            ],
            problem => [Names.Of(problem.Cause), "", "", "", "", "", ""]);
        WriteLine(writer, [.. leading, Numbers.Exact(replicate.Number), estimator, .. fields]);
    }

    /// <summary>
    /// A result as one row of a table. A subgroup's fields are named for its level, as in <c>se[rural]</c>.
    /// </summary>
    public static Dictionary<string, JsonNode?> Flattened(JsonObject row)
    {
        IEnumerable<KeyValuePair<string, JsonNode?>> Within(string name, Func<string, string> rename) =>
            (row[name]?.AsObject() ?? []).Select(field => KeyValuePair.Create(rename(field.Key), field.Value));
        static IEnumerable<KeyValuePair<string, JsonNode?>> OfLevel(JsonObject level) => level
            .Where(field => field.Key != "level")
            .Select(field => KeyValuePair.Create($"{field.Key}[{level["level"]}]", field.Value));

        // Scripts pick columns by number, so what a release adds goes after the Monte Carlo errors.
        return row
            .SelectMany(field => field.Key == "mcse" ? Within("mcse", key => key + "Mcse") : [field])
            .Where(field => !NestedFields.Contains(field.Key))
            .Concat(Within("recommended", key => "recommended" + char.ToUpperInvariant(key[0]) + key[1..]))
            .Concat((row["subgroups"]?.AsArray() ?? []).SelectMany(level => OfLevel(level!.AsObject())))
            .ToDictionary();
    }

    private static string Field(JsonNode? value) => value switch
    {
        null => "",
        JsonArray items => SafeText.CsvField(string.Join("; ", items.Select(item => $"{item}"))),
        JsonObject fields =>
            SafeText.CsvField(string.Join("; ", fields.Select(field => $"{field.Key} = {field.Value}"))),
        _ => value.GetValueKind() == JsonValueKind.String ? SafeText.CsvField(value.ToString()) : value.ToJsonString(),
    };

    private static void WriteLine(TextWriter writer, IEnumerable<string> fields) =>
        writer.WriteLine(string.Join(',', fields));
}
