using System.Text.Json.Nodes;
using Crt.IO;
using Crt.Kernels;

namespace Crt.Tests.Allocations;

public class RandomizeTests
{
    private static readonly JsonArray Pinned =
        JsonNode.Parse(File.ReadAllText(Repository.Fixture("space-1/allocations.json")))!.AsArray();

    /// <summary>The cases come from make-allocations.py, in exact fractions. A failure here breaks a promise to users.</summary>
    [Fact]
    public void A_seed_gives_its_pinned_allocation_in_any_order_of_the_rows() => Assert.All(Pinned, pinned =>
    {
        var options = new RandomizationOptions((long)pinned!["seed"]!)
        {
            Pi = (double?)pinned["pi"] ?? 0.5,
            Keep = pinned["keep"] is { } keep ? (double)keep : default(Maybe<double>),
            Candidates = pinned["candidates"] is { } count ? (int)count : default(Maybe<int>),
        };
        Randomization Drawn(Func<IEnumerable<string>, IEnumerable<string>>? order) =>
            Clinics.First((int)pinned["rows"]!, pinned.Text("balance"), pinned.Text("strata"), order)
                .Randomize(options)
                .OrThrow();
        var (drawn, reversed) = (Drawn(null), Drawn(Enumerable.Reverse));
        Assert.Equal(pinned.Text("treated"), drawn.TreatedIds());
        Assert.Equal(drawn, reversed with { Assignment = [.. reversed.Assignment.Reverse()] });
        if (pinned["kept"] is { } kept)
        {
            Assert.Equal((double)kept, drawn.Space.Kept);
            Close.Absolute((double)pinned["cutoff"]!, drawn.Space.Cutoff.Value, 1e-9);
        }
    });

    [SkippableFact]
    public void The_scores_of_Dickinson_s_counties_are_cvcrand_s()
    {
        ClusterColumns columns = new("county")
        {
            Balance = ["location", "inciis", "uptodateonimmunizations", "hispanic", "incomecat"],
        };
        var drawn = ClusterFile.Read(Needs.Shared("data/dickinson.csv"), columns).Bind(data => data.Randomize(new(1))).OrThrow();
        Assert.Equal((12870, 1288), (drawn.Space.Allocations, drawn.Space.Kept));
        Close.Absolute(7.638463, drawn.Space.Cutoff.Value, 1e-6);
        Close.Absolute(1.161107, drawn.Scores.Value.Lowest, 1e-6);
        Close.Absolute(116.656181, drawn.Scores.Value.Highest, 1e-6);
        Close.Absolute(24, drawn.Scores.Value.Mean, 1e-9);
        Assert.Equal(12870, drawn.Scores.Value.Histogram.Sum());
        Assert.Empty(drawn.Notes);
    }

    [Fact]
    public void Vectors_give_the_bits_of_one_score_at_a_time()
    {
        var random = new Random(1);
        double[] Numbers(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextDouble() - 0.5)];
        foreach (var count in Enumerable.Range(1, 70))
        {
            var (shared, own, scores) = (Numbers(3), Numbers(3 * count), new double[count]);
            BalanceScores.Compute(shared, own, scores);
            double Square(int k, int j) => (shared[k] + own[k * count + j]) * (shared[k] + own[k * count + j]);
            Assert.Equal(scores.Select((_, j) => Square(0, j) + Square(1, j) + Square(2, j)), scores);
        }
    }

    [Fact]
    public void More_than_64_clusters_are_enumerated_where_few_are_treated()
    {
        var drawn = Clinics.First(70, "size").Randomize(new(1) { Pi = 2.0 / 70, Keep = 1 }).OrThrow();
        var members = Clinics.Members(drawn.Space).Select(member => string.Join(' ', member.Where(cluster => cluster.Treated)));
        Assert.Equal((2415, 2415), (drawn.Space.Kept, members.Distinct().Count()));

        // The variance of a total of n from N standardized values is n (N - n) / N.
        Close.Absolute(2.0 * 68 / 70, drawn.Scores.Value.Mean, 1e-9);
    }

    [Fact]
    public void Odd_strata_keep_the_arms_even_and_give_every_cluster_the_same_chance()
    {
        const int Seeds = 4000;
        var data = ClusterData.Of("abcdefghijk".Select(id => $"{id}")).WithStrata("11122222334".Select(stratum => $"{stratum}"));
        var draws = Enumerable.Range(0, Seeds).Select(seed => data.Randomize(new(seed)).OrThrow()).ToList();
        Assert.All(draws, drawn => Assert.InRange(drawn.Assignment.Count(cluster => cluster.Treated), 5, 6));
        Assert.All(draws, drawn => Assert.NotEqual(drawn.Assignment[8].Treated, drawn.Assignment[9].Treated));
        Assert.All(Enumerable.Range(0, 11), i =>
            Close.Absolute(0.5, draws.Average(drawn => drawn.Assignment[i].Treated ? 1.0 : 0), 4 * 0.5 / Math.Sqrt(Seeds)));
        draws[0].Notes.Mentions("no whole number", "'1', '2', '4'");
        draws[0].Notes.Mentions("only one arm in stratum '4'");
    }

    [Fact]
    public void The_balance_and_the_pairs_are_those_of_the_kept_allocations()
    {
        var data = Clinics.First(14, "size,rate");
        var drawn = data.Randomize(new(3) { Keep = 0.03 }).OrThrow();
        var members = Clinics.Members(drawn.Space);
        var together = (from j in Enumerable.Range(0, 14)
                        from i in Enumerable.Range(0, j)
                        select members.Average(member => member[i].Treated == member[j].Treated ? 1.0 : 0)).ToList();
        Assert.Equal(new Interval(together.Min(), together.Max()), drawn.Together.Value);
        Assert.Equal(together.Count(share => share is < 6.0 / 13 / 3 or > 1 - 7.0 / 13 / 3), drawn.LinkedPairs.Length);

        var sizes = ((NumericCovariate)data.Balance[0]).Values;
        Close.Absolute(sizes.Where((_, i) => drawn.Assignment[i].Treated).Average(), drawn.Balance[0].TreatedMean, 1e-12);
        Close.Absolute(drawn.Balance.Sum(column => Math.Pow(3.5 * column.StandardizedDifference, 2)), drawn.Score.Value, 1e-9);
    }

    [Fact]
    public void A_tight_constraint_is_warned_of_and_matched_pairs_are_not()
    {
        var ids = Enumerable.Range(1, 12).Select(i => $"c{i}");
        var giants = ClusterData.Of(ids).WithCovariate("size", [100, 101, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]);
        var parted = giants.Randomize(new(1) { Keep = 0.5 }).OrThrow();
        Assert.Equal(new ClusterPair("c1", "c2", 0), Assert.Single(parted.LinkedPairs));
        parted.Notes.Mentions("nearly always or never together", "'c1' and 'c2'");
        Clinics.First(12, "size,rate").Randomize(new(1) { Keep = 0.02 }).OrThrow()
            .Notes.Mentions("too few for a test at the 5% level");
        var outlier = ClusterData.Of(ids).WithCovariate("size", [1000, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
        outlier.Randomize(new(1) { Pi = 0.25 }).OrThrow().Notes.Mentions("settles the arm", "'c1' is treated in 0%");

        var paired = giants.WithStrata(Enumerable.Range(0, 12).Select(i => $"{i / 2}"));
        Assert.Empty(paired.Randomize(new(1) { Keep = 1 }).OrThrow().Notes);
        ClusterData.Of(ids.Take(6)).Randomize(new(1)).OrThrow().Notes.Mentions("only 20 allocations", "is 0.1.");
    }

    [Fact]
    public void What_cannot_be_randomized_is_refused()
    {
        var four = ClusterData.Of(["a", "b", "c", "d"]);
        ClusterData.Of(["a"]).Randomize(new(1)).Refused(Cause.TooFewClusters);
        ClusterData.Of(["a", "b", "a"]).Randomize(new(1)).Refused(Cause.InvalidData, "'a' is listed twice");
        four.WithStrata(["x"]).Randomize(new(1)).Refused(Cause.InvalidData, "4 clusters but 1 strata");
        four.WithCovariate("x", [1, double.NaN, 2, 3]).Randomize(new(1)).Refused(Cause.InvalidData, "'x'", "entry 2");
        four.WithCovariate("x", [1, double.PositiveInfinity, 2, 3]).Randomize(new(1)).Refused(Cause.InvalidData, "'x'");
        four.WithCovariate("x", [0.1, 0.1, 0.1, 0.1]).Randomize(new(1)).Refused(Cause.InvalidData, "'x' is the same");
        four.WithCategories("x", ["u", "u", "u", "u"]).Randomize(new(1)).Refused(Cause.InvalidData, "'x' is the same");
        four.Randomize(new(1) { Pi = 0.05 }).Refused(Cause.InvalidOption, "one arm");
        four.Randomize(new(1) { Pi = double.NaN }).Refused(Cause.InvalidOption, "pi");
        four.Randomize(new(1) { Keep = 0.5 }).Refused(Cause.InvalidOption, "--keep", "--balance");
        Clinics.First(8, "size").Randomize(new(1) { Keep = 10 }).Refused(Cause.InvalidOption, "share to keep");
        Clinics.First(70, "size").Randomize(new(1) { Candidates = 100_000_000 }).Refused(Cause.LimitExceeded, "2,000,000");
        Assert.Throws<OperationCanceledException>(() => Clinics.First(30, "size").Randomize(new(1), new CancellationToken(true)));
    }
}
