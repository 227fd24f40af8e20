using System.Numerics;
using Crt.Kernels;

namespace Crt.Tests.Kernels;

public class TallyTests
{
    [Fact]
    public void A_chunk_s_sums_have_the_same_bits_on_every_lane_width()
    {
        const int Estimators = 11;
        var random = new Random(1);
        var scores = Enumerable.Range(0, 61 * Estimators).Select(_ => random.Next(12) switch
        {
            0 => Score.Failed,
            1 => Score.Failed with { Status = random.Next(1, Sums.StatusRoom) },
            _ => Score.Of(3 * random.NextDouble(), random.NextDouble(), 1 + 9 * random.NextDouble()),
        }).ToArray();
        double[] On(int width)
        {
            var sums = new double[Estimators * Sums.Count];
            var ones = Enumerable.Repeat(1.0, Estimators);
            var tally = new ChunkTally([.. ones], new() { Alpha = 0.05 }, new(df => 2 + 1 / df)) { Width = width };
            tally.Sum(new ListedScores(scores, Estimators), sums);
            return sums;
        }

        Assert.All([2, 4, 8], width => Assert.Equal(On(1), On(width)));
        var last = scores.Where((_, place) => place % Estimators == Estimators - 1).ToArray();
        var own = On(8)[^Sums.Count..];
        Assert.Equal(last.Where(score => score.Status == 0).Sum(score => score.Estimate - 1), own[Sums.Fitted + 1]);
        Assert.Equal(
            last.Count(score => score.Estimate / Math.Sqrt(score.RobustVariance) > 2 + 1 / score.RobustDf),
            own[Sums.Rejects]);
        double Failures(int status) => last.Count(score => status > 0 && score.Status == status);
        Assert.Equal(Enumerable.Range(0, Sums.StatusRoom).Select(Failures), own[Sums.Statuses..]);
    }

    [Fact]
    public void Every_status_has_a_count_and_shards_store_the_later_ones_only_where_they_occur()
    {
        Assert.All(Enum.GetValues<FitStatus>(), status => Assert.InRange((int)status, 0, Sums.StatusRoom - 1));
        var tally = new SimulationRun(Samples.Scenario("study1-1"), new()).NewTally();
        Assert.Equal(3 * 40, tally.Export().Length);

        var later = new (BigInteger, int)[3 * 42];
        later[42 + 41] = (5, 0);
        Assert.True(tally.TryImport(later));
        Assert.True(tally.TryImport(new (BigInteger, int)[3 * 40]));
        Assert.Equal(later, tally.Export());
        Assert.Equal(5, tally.SumsOf(1)[41]);
        Assert.All([3 * 39, 3 * 40 + 1, 3 * (Sums.Count + 1)], length =>
            Assert.False(tally.TryImport(new (BigInteger, int)[length])));
    }
}
