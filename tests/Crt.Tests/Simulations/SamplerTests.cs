using Crt.Kernels;
using MathNet.Numerics.Distributions;
using Bulk = Crt.Kernels.Distributions<Crt.Kernels.Lane4, Crt.Kernels.SpanMemory<Crt.Kernels.Lane4>>;
using Random4 = Crt.Kernels.Philox<Crt.Kernels.Lane4, Crt.Kernels.SpanMemory<Crt.Kernels.Lane4>>;
using Samplers4 = Crt.Kernels.Samplers<Crt.Kernels.Lane4, Crt.Kernels.SpanMemory<Crt.Kernels.Lane4>>;

namespace Crt.Tests.Simulations;

/// <summary>The samplers behind summaries, against Math.NET's distribution functions.</summary>
public class SamplerTests
{
    private const int Blocks = 100_000, Bins = 60;

    [Theory]
    [InlineData(1, 0.3), InlineData(15, 0.1), InlineData(19, 0.5), InlineData(20, 0.5), InlineData(101, 0.1), InlineData(40, 0.7)]
    [InlineData(2000, 0.004), InlineData(2000, 0.9), InlineData(1_000_000, 0.00001), InlineData(1_000_000, 0.37)]
    public void Binomial_counts_have_their_distribution(int n, double p)
    {
        double sd = Math.Sqrt(n * p * (1 - p));
        double Edge(int bin) => Math.Floor(n * p + sd * (7.0 * bin / Bins - 3.5));
        double[] edges = [.. Enumerable.Range(0, Bins).Select(Edge).Where(k => k >= 0 && k < n).Distinct()];
        Fits(Draw((generator, i) => Samplers4.Binomial(generator.Memory, 0, i, 8, n, p)), edges, k => Binomial.CDF(p, n, k));
    }

    [Theory]
    [InlineData(1), InlineData(2), InlineData(3), InlineData(11), InlineData(5000)]
    public void Chi_squares_have_their_distribution(int df)
    {
        var shares = Enumerable.Range(1, Bins - 1).Select(bin => (double)bin / Bins).Concat([0.001, 0.999]).Order();
        double[] edges = [.. shares.Select(share => ChiSquared.InvCDF(df, share))];
        Fits(Draw((generator, i) => ChiSquare(generator, i, df)), edges, x => ChiSquared.CDF(df, x));
    }

    [Fact]
    public void A_lane_s_draw_does_not_depend_on_its_neighbours()
    {
        Lane4 Beside(double own, double others) => Lane4.IfEqual(Lane4.Indices, 0, own, others);
        double[] First(Func<Workspace<Lane4>, int, Lane4> draw) => [.. Draw(draw, 2000).Where((_, place) => place % 4 == 0)];
        foreach (var (own, others) in new[] { (5.0, 900.0), (900, 5), (2, 0), (60, double.NaN) })
        {
            Assert.Equal(
                First((generator, i) => Samplers4.Binomial(generator.Memory, 0, i, 8, own, 0.3)),
                First((generator, i) => Samplers4.Binomial(generator.Memory, 0, i, 8, Beside(own, others), 0.3)));
            Assert.Equal(
                First((generator, i) => ChiSquare(generator, i, own)),
                First((generator, i) => ChiSquare(generator, i, Beside(own, others))));
        }
    }

    [Theory]
    [InlineData(0, 0.5, 0), InlineData(500, 0, 0), InlineData(500, 1, 500), InlineData(2.5, 0.5, double.NaN)]
    [InlineData(-1, 0.5, double.NaN), InlineData(50, 1.1, double.NaN), InlineData(50, double.NaN, double.NaN)]
    public void A_binomial_without_chance_in_it_is_certain_or_NaN(double n, double p, double expected) =>
        Assert.All(
            Draw((generator, i) => Samplers4.Binomial(generator.Memory, 0, i, 8, n, p), 50),
            count => Assert.Equal(expected, count));

    private static Lane4 ChiSquare(Workspace<Lane4> generator, int cluster, Lane4 df)
    {
        Random4.Draw(generator.Memory, 0, cluster, 9, out Lane4 first, out Lane4 second);
        return Samplers4.ChiSquare(generator.Memory, 0, cluster, 8, df, Bulk.Normal(first), Bulk.Uniform(second));
    }

    private static double[] Draw(Func<Workspace<Lane4>, int, Lane4> draw, int blocks = Blocks)
    {
        using var generator = new Workspace<Lane4>(Generator.Length);
        Random4.Seed(generator.Memory, 7, Lane4.Indices + 1);
        var values = new double[4 * blocks];
        for (int i = 0; i < blocks; i++)
        {
            Lane4 drawn = draw(generator, i);
            for (int lane = 0; lane < 4; lane++)
            {
                values[4 * i + lane] = Lane4.Element(drawn, lane);
            }
        }

        return values;
    }

    /// <summary>Pearson's test, on the bins that end at each edge and the one beyond the last.</summary>
    private static void Fits(double[] values, double[] edges, Func<double, double> cdf)
    {
        Assert.True(Array.TrueForAll(values, double.IsFinite));
        var counts = new double[edges.Length + 1];
        Array.ForEach(values, value => counts[Array.BinarySearch(edges, value) is var at && at >= 0 ? at : ~at]++);
        double[] below = [0, .. edges.Select(cdf), 1];
        double statistic = counts
            .Select((count, bin) => (Count: count, Expected: values.Length * (below[bin + 1] - below[bin])))
            .Sum(bin => Math.Pow(bin.Count - bin.Expected, 2) / bin.Expected);
        Assert.InRange(ChiSquared.CDF(edges.Length, statistic), 0, 0.9999);
    }
}
