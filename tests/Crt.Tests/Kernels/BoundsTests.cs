using Crt.Kernels;

namespace Crt.Tests.Kernels;

/// <summary>The kernels check no bounds. Here they run over memory that does, where a stray access throws.</summary>
public class BoundsTests
{
    [Theory]
    [InlineData(1), InlineData(2), InlineData(4), InlineData(8)]
    public void Every_stage_stays_within_its_regions(int width)
    {
        var plain = new CpuBackend("plain", Math.Max(width, 2), 1);
        var guarded = new CpuBackend("checked", width, 1) { ChecksBounds = true };
        var trials = Designs();
        AnalysisOptions[] methods =
        [
            .. Enum.GetValues<Variance>().Select(Samples.AllFor),
            Samples.All with { Estimand = Estimand.IndividualAverage, IccInterval = true, Reml = true },
        ];
        foreach (var options in methods)
        {
            var expected = Trial.AnalyzeEach(trials, options with { Backend = plain });
            var actual = Trial.AnalyzeEach(trials, options with { Backend = guarded });
            Assert.All(expected.Zip(actual), pair => Samples.SameEstimates(pair.First.OrThrow(), pair.Second.OrThrow(), 1e-7));
        }

        // Simulations keep no details, so their workspaces have fewer regions.
        AnalysisOptions[] simulated =
            [Samples.All with { Permutations = 2 }, Samples.AllFor(Variance.Cr2), Samples.AllFor(Variance.KenwardRoger)];
        foreach (var options in simulated)
        {
            foreach (var scenario in new[] { Samples.Scenario("study1-1", 40), Samples.Scenario("matched-pairs") })
            {
                double MeanSe(Backend backend) =>
                    scenario.Simulate(new() { Replicates = 8, Analysis = options with { Backend = backend } })
                        .OrThrow().Results.Sum(result => result.MeanRobustSe.Value.Value);
                Close.Relative(MeanSe(plain), MeanSe(guarded), 1e-7);
            }
        }
    }

    /// <summary>Two unlike trials of each kind, so that lanes differ in their clusters and their levels.</summary>
    private static Trial[] Designs() =>
    [
        .. Enumerable.Range(12, 2).SelectMany(count =>
        {
            var grouped = new LayeredTrial(count, Enumerable.Repeat(count == 12 ? "011" : "01", count)).With("i");
            var irregular = new LayeredTrial(count, ["0000011", "0011111", new string('0', count - 10) + "11"]).With("ic");
            return new[]
            {
                grouped.Data,
                grouped.Data.WithStrata(grouped.Groups),
                grouped.Data.WithCategories("group", grouped.Groups),
                irregular.Data.WithStrata(irregular.Groups),
                new LayeredTrial(count, Enumerable.Repeat("01", count)).With("cici").Data,
            };
        }).Select(data => Trial.Create(data).OrThrow()),
    ];
}
