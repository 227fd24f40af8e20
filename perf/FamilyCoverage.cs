using Crt.IO;

namespace Crt.Perf;

/// <summary>The table of docs/binary-and-count.md: how often each model's intervals cover its own true value.</summary>
internal static class FamilyCoverage
{
    private static readonly (string Path, Family Family)[] Scenarios =
    [
        ("families/common-binary", Family.Binomial),
        ("rare-binary", Family.Binomial),
        ("families/uneven-binary", Family.Binomial),
        ("families/wrong-link", Family.Binomial),
        ("families/counts", Family.Poisson),
        ("families/overdispersed-counts", Family.Poisson),
    ];

    private static readonly (Estimator Estimator, Variance[] Variances)[] Columns =
    [
        (Estimator.MixedAncova1, [Variance.Model, Variance.Jackknife]),
        (Estimator.GeeAncova1, [Variance.Cr0, Variance.Cr2, Variance.Cr3]),
        (Estimator.IndividualAncova1, [Variance.Cr0, Variance.Cr2, Variance.Cr3]),
    ];

    public static void Run(int replicates)
    {
        string[] headers =
        [
            .. Columns.SelectMany(
                column => column.Variances.Select(variance => $"{Level(column.Estimator)} `{Names.Of(variance)}`")),
            "Not fitted by default, %",
        ];
        Console.WriteLine($"| Scenario | Clusters | {string.Join(" | ", headers)} |");
        Console.WriteLine($"| --- |{string.Concat(Enumerable.Repeat(" ---: |", headers.Length + 1))}");
        foreach ((string path, Family family) in Scenarios)
        {
            Scenario scenario = ScenarioFile.Load($"examples/scenarios/{path}.toml").OrThrow();
            var options = new AnalysisOptions { Family = family };
            Measure[] truths =
                [.. Columns.Select(column => LimitingCoefficient.Of(scenario, options, column.Estimator, stratified: false))];
            foreach (int clusters in (int[])[10, 20, 40])
            {
                string row = Row(scenario.WithClusters(clusters).OrThrow(), family, truths, replicates);
                Console.WriteLine($"| {scenario.Name} | {clusters} | {row} |");
            }
        }
    }

    private static string Level(Estimator estimator) => Names.Of(estimator).Split('-')[0];

    private static string Row(Scenario scenario, Family family, Measure[] truths, int replicates)
    {
        List<string> cells = [], failed = [];
        foreach (((Estimator estimator, Variance[] variances), Measure truth) in Columns.Zip(truths))
        {
            var analysis = new AnalysisOptions { Family = family, Estimators = [estimator] };
            foreach (Variance variance in variances)
            {
                var options =
                    new SimulationOptions { Replicates = replicates, Analysis = analysis with { Variance = variance } };
                Performance found =
                    new SimulationRun(scenario, options, truth).Complete(_ => { }, CancellationToken.None).Results[0];
                cells.Add($"{100 * (variance.IsModelBased ? found.ModelCoverage : found.RobustCoverage).Value.Value:F1}");
                failed.AddRange(
                    variance == analysis.VarianceOf(estimator) ? [$"{100.0 * found.Failed / replicates:0.#}"] : []);
            }
        }

        return $"{string.Join(" | ", cells)} | {string.Join(", ", failed)}";
    }
}
