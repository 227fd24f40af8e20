using FsCheck;
using FsCheck.Fluent;
using MathNet.Numerics.Distributions;

namespace Crt.Props;

/// <summary>Trials that are allocated here keep their level when they are analyzed here.</summary>
public class RandomizedThenAnalyzed
{
    private const int Trials = 500;

    [Fact]
    public void The_level_holds_at_any_pi_and_any_sizes_of_strata()
    {
        var designs =
            from pi in Gen.Elements(0.25, 0.3, 0.3333, 0.4, 0.45, 0.5, 0.6, 0.6667, 0.75)
            from smaller in Gen.Choose(2, 6)
            from sizes in Gen.Choose(smaller, smaller + 2).ArrayOf(30 / smaller)
            select (pi, sizes);
        Law.Holds(Arb.From(designs), 12, design =>
        {
            var trials = Drawn(design.pi, design.sizes);
            var cr2 = new AnalysisOptions { Variance = Variance.Cr2 };
            double allowed = 0.06 + (3 * Math.Sqrt(0.05 * 0.95 / Trials));
            Assert.InRange(Rejections(trials, cr2.WithPi(design.pi)), 0, allowed);

            // Without pi, a few strata that lean one way cannot be told from 1:1, and a note asks for it.
            Assert.InRange(Rejections(trials, cr2, unless: "give it with --pi"), 0, allowed);
        });
    }

    /// <summary>The law is not empty: the same trials fail it if the strata's shares are taken for mere rounding.</summary>
    [Fact]
    public void Strata_of_three_and_four_at_two_to_three_need_their_own_intercepts()
    {
        var trials = Drawn(0.4, [3, 3, 3, 3, 3, 3, 4, 4, 4, 4]);
        var cr2 = new AnalysisOptions { Variance = Variance.Cr2 };
        Assert.InRange(Rejections(trials, cr2), 0.02, 0.08);
        Assert.InRange(Rejections(trials, cr2.WithPi(0.5)), 0.1, 1);
    }

    private static double Rejections(Trial[] trials, AnalysisOptions options, string? unless = null) =>
        Trial.AnalyzeEach(trials, options).Select(result => result.OrThrow()).Average(analysis =>
            analysis.Estimates[0].PValue >= 0.05
            || (unless is not null && analysis.Notes.Any(note => note.Contains(unless, StringComparison.Ordinal)))
                ? 0
                : 1);

    /// <summary>The arm does nothing, and a stratum's outcome goes with whether its number treated was rounded up.</summary>
    private static Trial[] Drawn(double pi, int[] sizes)
    {
        var random = new Random(Law.Seed);
        int[] strata = [.. sizes.SelectMany((size, stratum) => Enumerable.Repeat(stratum, size))];
        var clusters = ClusterData.Of(strata.Select((_, cluster) => $"{cluster}")).WithStrata(strata.Select(each => $"{each}"));
        Trial One(int seed)
        {
            var rows = (
                from each in clusters.Randomize(new RandomizationOptions(seed) { Pi = pi }).OrThrow().Assignment.Index()
                let own = (4 * (pi * sizes[strata[each.Index]] % 1)) + Normal.Sample(random, 0, 0.25)
                from row in Enumerable.Range(0, 6)
                select (Cluster: each.Item, Outcome: Normal.Sample(random, own, 0.5))).ToArray();
            return Trial.Create(TrialData
                .Of(rows.Select(row => row.Cluster.Id), rows.Select(row => row.Cluster.Treated), rows.Select(row => row.Outcome))
                .WithStrata(rows.Select(row => row.Cluster.Stratum))).OrThrow();
        }

        return [.. Enumerable.Range(1, Trials).Select(One)];
    }
}
