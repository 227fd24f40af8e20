using System.Text.Json.Nodes;
using Crt.IO;

namespace Crt.Tests.Support;

/// <summary>A trial with irregular strata, subgroups and missing outcomes, and R's values for it: see make-plan.R.</summary>
internal static class PlanFixture
{
    public static string Path { get; } = Repository.Fixture("plan.csv");

    public static JsonNode Values { get; } = JsonNode.Parse(File.ReadAllText(Repository.Fixture("plan.json")))!;

    public static Trial Read(TrialColumns columns) => TrialFile.Read(Path, columns).OrThrow();

    public static double[] Numbers(this JsonNode? array) => [.. array!.AsArray().Select(value => (double)value!)];

    /// <summary>Each entry of one of the shared reference files, with the columns that it names.</summary>
    public static IEnumerable<(JsonNode Entry, string File, TrialColumns Columns)> Shared(string name) =>
        from entry in JsonNode.Parse(File.ReadAllText(Needs.Shared($"reference/models/{name}.json")))!.AsArray()
        let columns = new TrialColumns(entry.Text("cluster"), entry.Text("treatment"), entry.Text("outcome"))
        let covariates = entry["covariates"]!.AsArray().Select(column => $"{column}")
        select (entry, Needs.Shared(entry.Text("file")), columns.WithCovariates(covariates));
}
