using Crt.IO;
using Crt.Reports;
using ScottPlot;

namespace Crt.Perf;

/// <summary>The table of docs/coverage.md, and its picture.</summary>
internal static class Coverage
{
    private const int Replicates = 20_000;

    private static readonly int[] Clusters = [12, 20, 40];

    private static readonly string[] Scenarios =
    [
        .. ScenarioFile.BuiltInNames,
        .. new[] { "rare-binary", "uneven-sizes", "matched-pairs" }.Select(name => $"examples/scenarios/{name}.toml"),
        .. Directory.GetFiles("examples/scenarios/hard").Order(),
    ];

    public static void Run(Estimator estimator)
    {
        Variance[] variances = [.. Enum.GetValues<Variance>().Where(variance => estimator.IsMixed || !variance.NeedsReml)];
        Console.WriteLine(
            $"| Scenario | Clusters | {string.Join(" | ", variances.Select(variance => $"`{Names.Of(variance)}`"))} | Not fitted |");
        Console.WriteLine($"| --- |{string.Concat(Enumerable.Repeat(" ---: |", variances.Length + 2))}");
        List<Row> rows = [];
        foreach (string path in Scenarios)
        {
            foreach (int clusters in Clusters)
            {
                Scenario scenario = ScenarioFile.Load(path).OrThrow().WithClusters(clusters).OrThrow();
                var row = new Row(scenario.Name, clusters,
                    variances.ToDictionary(variance => variance, variance => Simulate(scenario, estimator, variance)));
                IEnumerable<string> cells = variances.Select(variance => $"{row.Covered(variance):F1}");
                Console.WriteLine(
                    $"| {row.Name} | {clusters} | {string.Join(" | ", cells)} | {row.Results[Variance.Cr2].Failed:N0} |");
                rows.Add(row);
            }
        }

        Directory.CreateDirectory("artifacts");
        File.WriteAllBytes("artifacts/coverage.png", Figure.Png([Picture(rows)]));
    }

    private static Performance Simulate(Scenario scenario, Estimator estimator, Variance variance) =>
        scenario.Simulate(new() { Replicates = Replicates, Analysis = new() { Estimators = [estimator], Variance = variance } })
            .OrThrow().Results[0];

    /// <summary>The default and the recommended variance, each from its worst to its best over the numbers of clusters.</summary>
    private static Strip Picture(List<Row> rows)
    {
        IGrouping<string, Row>[] scenarios = [.. rows.GroupBy(row => row.Name)];
        Plot plot = Style.NewPlot(
            "Coverage of 95% intervals at 12 clusters (marker), with its range up to 40", "Percent that cover", "");
        Style.Reference(plot, 95);
        foreach ((int place, IGrouping<string, Row> scenario) in scenarios.Index())
        {
            foreach ((int series, Variance variance) in new[] { Variance.Cr2, Variance.Robust }.Index())
            {
                double[] covered = [.. scenario.Select(row => row.Covered(variance))];
                double y = 0.17 - place - (0.34 * series);
                string legend = place == 0 ? Names.Of(variance) : "";
                Style.Whisker(
                    plot, y, covered[0], covered.Min(), covered.Max(), Style.Colour(series), Style.Shape(series), legend);
            }
        }

        Style.Span(plot, rows.SelectMany(row => new[] { row.Covered(Variance.Cr2), row.Covered(Variance.Robust) }));
        Style.NameRows(plot, [.. scenarios.Select(scenario => scenario.Key)]);
        plot.ShowLegend(Alignment.UpperLeft);
        return new Strip("", (int)(110 + (Style.RowHeight * scenarios.Length)), plot);
    }

    private sealed record Row(string Name, int Clusters, Dictionary<Variance, Performance> Results)
    {
        public double Covered(Variance variance) =>
            100 * (variance.IsModelBased ? Results[variance].ModelCoverage : Results[variance].RobustCoverage).Value.Value;
    }
}
