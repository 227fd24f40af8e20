using Crt.IO;

namespace Crt.Perf;

/// <summary>The coverage table of docs/inference.md.</summary>
internal static class Coverage
{
    public static void Run(Estimator estimator)
    {
        Variance[] variances = Enum.GetValues<Variance>();
        Console.WriteLine(
            $"| Scenario | Clusters | {string.Join(" | ", variances.Select(variance => $"`{Names.Of(variance)}`"))} | Not fitted by `cr2` |");
        Console.WriteLine($"| --- |{string.Concat(Enumerable.Repeat(" ---: |", variances.Length + 2))}");
        foreach (
            string name in ScenarioFile.BuiltInNames.Concat(
                new[] { "rare-binary", "uneven-sizes", "matched-pairs" }.Select(name => $"examples/scenarios/{name}.toml")))
        {
            foreach (int clusters in new[] { 10, 20, 40 })
            {
                Scenario scenario = ScenarioFile.Load(name).OrThrow().WithClusters(clusters).OrThrow();
                Performance[] results = Array.ConvertAll(variances, variance => scenario
                        .Simulate(
                            new()
                            {
                                Replicates = 100_000,
                                Analysis = new() { Estimators = [estimator], Variance = variance },
                            })
                        .OrThrow()
                        .Results[0]);
                IEnumerable<string> cells = variances.Zip(results, (variance, result) =>
                    $"{100 * (variance is Variance.Model or Variance.ModelDf ? result.ModelCoverage : result.RobustCoverage).Value.Value:F1}");
                Console.WriteLine($"| {Path.GetFileNameWithoutExtension(name)} | {clusters} | {string.Join(" | ", cells)} | {results[(int)Variance.Cr2].Failed:N0} |");
            }
        }
    }
}
