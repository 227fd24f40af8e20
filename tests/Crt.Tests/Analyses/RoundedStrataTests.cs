namespace Crt.Tests.Analyses;

/// <summary>Strata whose number treated had to be rounded.</summary>
public sealed class RoundedStrataTests
{
    private static readonly AnalysisOptions Cr2 = new() { Variance = Variance.Cr2 };

    [Theory]
    [InlineData("0001 0001 00011 00011", 0, true), InlineData("0001 0001 00011 00011", 0.3333, true)]
    [InlineData("0011 0011 001 001 001 001", 0, true), InlineData("0011 0011 001 001", 0.4, true)]
    [InlineData("001 011 00011 00111 0011", 0, false), InlineData("001 001 001 001 00011 0011", 0.5, false)]
    [InlineData("0001 0001 011 011", 0, true), InlineData("0001 0001 0001 00011 00011 00011", 0.5, true)]
    [InlineData("0001 0011 0011 000111", 0.5, false)]
    [InlineData("001 000011 001 001", 0, false), InlineData("001 000011 001 001", 0.3333, false)]
    public void The_strata_get_intercepts_unless_their_shares_are_equal_or_round_one_half(string arms, double pi, bool adjusted)
    {
        var layered = new LayeredTrial(1, arms.Split(' '));
        var found = layered.Data.WithStrata(layered.Groups).Analyze(pi == 0 ? Cr2 : Cr2.WithPi(pi));
        var expected = (adjusted ? layered.Data.WithCategories("stratum", layered.Groups) : layered.Data).Analyze(Cr2);
        Assert.Equal(adjusted, found.AdjustedForStrata);
        Close.Absolute(expected.Estimates[0].Value, found.Estimates[0].Value, 1e-6);
    }

    [Fact]
    public void A_few_strata_that_lean_one_way_are_taken_as_one_to_one_with_a_note()
    {
        var layered = new LayeredTrial(1, ["0011", "0011", "001", "001"]);
        layered.Data.WithStrata(layered.Groups).Analyze(Cr2).Notes.Mentions("1:1", "give it with --pi");
    }

    [Theory]
    [InlineData(0.3333, new[] { 4, 4, 5, 5 }), InlineData(0.3333, new[] { 4, 4, 4 }), InlineData(0.5, new[] { 3, 5, 4, 7 })]
    [InlineData(0.25, new[] { 2, 3, 6, 7 }), InlineData(0.3, new[] { 11 })]
    public void The_chances_are_those_seen_over_many_seeds(double pi, int[] sizes)
    {
        string[] strata = [.. sizes.SelectMany((size, stratum) => Enumerable.Repeat($"s{stratum}", size))];
        var clusters = ClusterData.Of(strata.Select((_, cluster) => $"c{cluster}")).WithStrata(strata);
        var drawn = Enumerable.Range(1, 1000)
            .Select(seed => clusters.Randomize(new RandomizationOptions(seed) { Pi = pi }).OrThrow())
            .ToArray();
        var seen = drawn.SelectMany(each => each.Assignment).ToLookup(each => each.Stratum, each => each.Treated ? 1.0 : 0);
        var chances = StratumChance.Of(drawn[0].Space, drawn[0].Options);
        Assert.All(chances, each => Close.Absolute(seen[each.Stratum.Name].Average(), each.Chance, 0.02));
        Assert.Equal(
            chances.Any(each => Math.Abs(each.Chance - pi) > 0.01),
            drawn[0].Notes.Any(note => note.Contains("real chance", StringComparison.Ordinal)));
    }

    [Fact]
    public void Randomizing_reports_each_chance_and_how_to_analyze()
    {
        string[] strata = [.. "aaaabbbbcccccddddd".Select(letter => $"{letter}")];
        var drawn = ClusterData.Of(strata.Select((_, cluster) => $"{cluster}")).WithStrata(strata)
            .Randomize(new RandomizationOptions(1) { Pi = 0.3333 }).OrThrow();
        drawn.Notes.Mentions("25% in strata 'a', 'b'", "40% in strata 'c', 'd'");
        drawn.Notes.Mentions("--strata", "--pi 0.3333");
        var rows = RandomizationPresentation.Of(drawn, "").Document["strata"]!.AsArray();
        Assert.Equal([0.25, 0.25, 0.4, 0.4], rows.Select(row => (double)row!["chance"]!));
    }

    /// <summary>Three strata of eight and a pair, or pairs of which one has lost a cluster.</summary>
    [Theory]
    [InlineData("01010101 01010101 01010101 01", 21), InlineData("01 01 01 01 01 01 01 0", 6)]
    public void One_missing_outcome_leaves_the_degrees_of_freedom_as_they_were(string arms, double df)
    {
        var layered = new LayeredTrial(4, arms.Split(' ')).With("i");
        var data = layered.Data.WithStrata(layered.Groups);
        int row = Enumerable.Range(1, data.Outcome.Length).First(each => data.Clusters[each] == data.Clusters[each - 1]);
        var options = new AnalysisOptions { MissingOutcomes = MissingOutcomes.Weight };
        Assert.Equal(df, data.Analyze(options).Estimates[0].DegreesOfFreedom);
        var incomplete = data with { Outcome = data.Outcome.SetItem(row, double.NaN) };
        Assert.Equal(df, incomplete.Analyze(options).Estimates[0].DegreesOfFreedom);
    }
}
