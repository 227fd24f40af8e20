using System.Text;
using Crt.IO;
using MathNet.Numerics.Statistics;

namespace Crt.Tests.Allocations;

public class SpaceTests
{
    private static readonly Randomization Drawn = Clinics.First(12, "size,rate").Randomize(new(4) { Keep = 0.2 }).OrThrow();

    /// <summary>Version 1's files, which are never written again.</summary>
    [Theory]
    [InlineData("enumerated", 18, "size,kind", 15, 0)]
    [InlineData("sampled", 70, "size,rate,kind", 18, 5000)]
    [InlineData("stratified", 23, "", 3, 0)]
    public void A_stored_space_opens_and_holds_its_allocation(string name, int rows, string balance, int seed, int candidates)
    {
        var options = new RandomizationOptions(seed) { Candidates = candidates > 0 ? candidates : default(Maybe<int>) };
        var drawn = Clinics.First(rows, balance, "region").Randomize(options).OrThrow();
        var stored = SpaceFile.Read(Repository.Fixture($"space-1/{name}.json")).OrThrow();
        Assert.Equal(drawn.Space, stored);
        Assert.Equal(50, Clinics.Trial(drawn.Assignment).Test(stored, 49).Permutation().Assignments);
    }

    [Fact]
    public void A_space_file_survives_a_new_encoding_but_no_change_of_content()
    {
        using var scratch = new Scratch();
        var path = scratch.At("space.json");
        SpaceFile.Write(path, Drawn.Space).OrThrow();
        var text = File.ReadAllText(path);
        File.WriteAllText(path, text.ReplaceLineEndings("\r\n"), Encoding.Unicode);
        Assert.Equal(Drawn.Space, SpaceFile.Read(path).OrThrow());

        Result<AllocationSpace> Read(string changed) => SpaceFile.Read(scratch.Write("changed.json", changed));
        Read(text.Replace("\"version\": 1", "\"version\": 2", StringComparison.Ordinal)).Refused(Cause.InvalidFile, "version 2");
        Read("id,size\n").Refused(Cause.InvalidFile, "not a space file");
        Assert.All(Enumerable.Range(0, text.Length - 1).Where(at => !char.IsWhiteSpace(text[at]) && at % 3 == 0), at =>
        {
            Read(text[..at]).Refused(Cause.InvalidFile);
            var shortened = Read(text.Remove(at, 1));
            Assert.True(shortened.Match(space => space == Drawn.Space, problem => problem.Cause == Cause.InvalidFile));
        });
        Read(text.Replace("\"k7\"", "\"k77\"", StringComparison.Ordinal)).Refused(Cause.InvalidFile, "edited");
    }

    [Fact]
    public void The_p_value_is_the_share_of_the_space_with_as_large_a_t_statistic()
    {
        static double Statistic(IEnumerable<AssignedCluster> assignment)
        {
            double[] Means(bool arm) =>
                [.. assignment.Where(one => one.Treated == arm).Select(one => Clinics.Trial([one]).Outcome.Average())];
            var (treated, control) = (Means(true), Means(false));
            return Math.Abs(treated.Mean() - control.Mean()) / Math.Sqrt(treated.Variance() + control.Variance());
        }

        var observed = Statistic(Drawn.Assignment);
        var expected = Clinics.Members(Drawn.Space).Average(member => Statistic(member) >= observed - 1e-9 ? 1.0 : 0);
        var exact = Clinics.Trial(Drawn.Assignment).Test(Drawn.Space).Permutation();
        Assert.Equal((true, Drawn.Space.Kept), (exact.Exact, exact.Assignments));
        Close.Absolute(expected, exact.PValue, 1e-12);
        Close.Absolute(expected, Clinics.Trial(Drawn.Assignment.Reverse()).Test(Drawn.Space).Permutation().PValue, 1e-12);

        var sampled = Clinics.Trial(Drawn.Assignment).Test(Drawn.Space, 150).Permutation();
        Assert.Equal((false, 151), (sampled.Exact, sampled.Assignments));
        Close.Absolute(expected, sampled.PValue, 3 * 0.5 / Math.Sqrt(150));
    }

    [Fact]
    public void A_space_without_a_constraint_gives_the_test_within_its_strata()
    {
        var drawn = Clinics.First(14, strata: "kind").Randomize(new(2)).OrThrow();
        var data = Clinics.Trial(drawn.Assignment);
        var stratified = data.WithStrata(drawn.Assignment.SelectMany(cluster => Enumerable.Repeat(cluster.Stratum, 3)));
        var plain = stratified.Analyze(new() { Estimators = [Estimator.ClusterUnadjusted], Permutations = 99 });
        Assert.Equal(plain.Estimates[0].Permutation.Value, stratified.Test(drawn.Space, 99).Permutation());
        Assert.Equal(drawn.Space.Kept, data.Test(drawn.Space).Permutation().Assignments);
        data.WithStrata(data.Clusters.Select(id => $"{id[^1] % 2}")).Test(drawn.Space, 19).OrThrow()
            .Notes.Mentions("not those of the space");
    }

    [Fact]
    public void A_lost_cluster_keeps_its_arm()
    {
        var lost = Drawn.Assignment[0];
        var expected = Clinics.Members(Drawn.Space).Count(member => member.Contains(lost));
        var whole = Clinics.Trial(Drawn.Assignment);
        var unseen = whole with { Outcome = [.. whole.Outcome.Select((y, row) => row < 3 ? double.NaN : y)] };
        Assert.All([Clinics.Trial(Drawn.Assignment.Skip(1)), unseen], data =>
        {
            var analysis = data.Test(Drawn.Space);
            Assert.Equal(expected, analysis.Permutation().Assignments);
            analysis.OrThrow().Notes.Mentions($"lacks '{lost.Id}'");
        });
    }

    [Fact]
    public void An_allocation_that_is_not_in_the_space_is_refused()
    {
        var sizes = ((NumericCovariate)Clinics.First(12, "size").Balance[0]).Values;
        var largest = Enumerable.Range(0, 12).OrderBy(i => sizes[i]).Skip(6).ToList();
        var lopsided = Drawn.Assignment.Select((cluster, i) => cluster with { Treated = largest.Contains(i) }).ToList();
        Clinics.Trial(lopsided).Test(Drawn.Space).Refused(Cause.InvalidData, "not in the space", "score");
        Clinics.Trial(lopsided.Skip(1)).Test(Drawn.Space).Refused(Cause.InvalidData, "not in the space");

        var first = Drawn.Assignment[0];
        Clinics.Trial(Drawn.Assignment.SetItem(0, first with { Treated = !first.Treated })).Test(Drawn.Space)
            .Refused(Cause.InvalidData, "the space has 6 and 6");
        Clinics.Trial(Drawn.Assignment.SetItem(0, first with { Id = "K1" })).Test(Drawn.Space)
            .Refused(Cause.UnknownName, "'K1'", "'k1'");
        Clinics.Trial(Drawn.Assignment).Test(Drawn.Space, 0).Refused(Cause.InvalidOption, "--permutations");
    }
}
