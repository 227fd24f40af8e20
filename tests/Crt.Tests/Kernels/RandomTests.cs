using Crt.Kernels;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Crt.Tests.Kernels;

public class RandomTests
{
    private const int Clusters = 2000, Size = 100, Draws = Clusters * Size;

    private static readonly Dictionary<string, Func<double, double>> Laws = new()
    {
        ["normal(3, 2)"] = x => Normal.CDF(3, 2, x),
        ["uniform(-1, 4)"] = x => (x + 1) / 5,
        ["uniform_int(-2, 6)"] = x => (x + 3) / 9,
        ["bernoulli(0.03)"] = x => x < 1 ? 0.97 : 1,
        ["binomial(9, 0.3)"] = x => Binomial.CDF(0.3, 9, x),
        ["gamma(0.2, 3)"] = x => x < 1e-10
            ? Math.Pow(x / 3, 0.2) / MathNet.Numerics.SpecialFunctions.Gamma(1.2)
            : Gamma.CDF(0.2, 1.0 / 3, x),
        ["gamma(5, 2)"] = x => Gamma.CDF(5, 0.5, x),
        ["poisson(0.7)"] = x => Poisson.CDF(0.7, x),
        ["poisson(9.9)"] = x => Poisson.CDF(9.9, x),
        ["poisson(10)"] = x => Poisson.CDF(10, x),
        ["poisson(400)"] = x => Poisson.CDF(400, x),
        ["student_t(3)"] = x => StudentT.CDF(0, 1, 3, x),
    };

    public static TheoryData<string> Distributions => [.. Laws.Keys];

    /// <summary>The known-answer vectors of Random123 (kat_vectors), as counter, key and result.</summary>
    [Theory]
    [InlineData("00000000 00000000 00000000 00000000", "00000000 00000000", "6627e8d5 e169c58d bc57ac4c 9b00dbd8")]
    [InlineData("ffffffff ffffffff ffffffff ffffffff", "ffffffff ffffffff", "408f276d 41c83b0e a20bc7c6 6d5451fd")]
    [InlineData("243f6a88 85a308d3 13198a2e 03707344", "a4093822 299f31d0", "d16cfe09 94fdcceb 5001e420 24126ea1")]
    public void Philox_gives_the_published_vectors_at_every_width(string counter, string key, string expected)
    {
        static uint[] Words(string text) => [.. text.Split(' ').Select(word => Convert.ToUInt32(word, 16))];
        foreach (var width in new[] { 1, 2, 4, 8 })
        {
            var answer = new KnownAnswer(Words(counter), Words(key), expected.Replace(" ", "", StringComparison.Ordinal));
            LaneWidths.Run(width, answer);
        }
    }

    /// <summary>
    /// By the Dvoretzky-Kiefer-Wolfowitz inequality, a right sampler passes this distance once in 100,000 seeds.
    /// </summary>
    [Theory, MemberData(nameof(Distributions))]
    public void Draws_follow_their_distribution(string expression)
    {
        var seen = 0;
        var distance = Draw(expression)
            .Order()
            .GroupBy(value => value)
            .Select(ties => Math.Abs((double)(seen += ties.Count()) / Draws - Laws[expression](ties.Key)))
            .Aggregate(Math.Max);
        Assert.InRange(distance, 0, Math.Sqrt(Math.Log(2e5) / 2 / Draws));
    }

    [Fact]
    public void Normals_are_independent_across_rows_clusters_and_replicates_and_have_full_tails()
    {
        double[] first = Draw("normal(0, 1)"), second = Draw("normal(0, 1)", replicate: 2);
        var lagged = new[] { 1, 2, 3, 4, Size }.Select(lag => first[lag..].Concat(first[..lag]).ToArray());
        foreach (var other in lagged.Append(second))
        {
            Close.Absolute(0, Correlation.Pearson(first, other), 4.5 / Math.Sqrt(Draws));
            Close.Absolute(0, Correlation.Pearson(first.Select(x => x * x), other.Select(x => x * x)), 4.5 / Math.Sqrt(Draws));
        }

        var expected = 4 * Draws * Normal.CDF(0, 1, -3.5);
        Close.Absolute(expected, first.Concat(second).Count(x => Math.Abs(x) > 3.5), 4.5 * Math.Sqrt(expected));
    }

    private static double[] Draw(string expression, int replicate = 1)
    {
        var definition = new ScenarioDefinition(Clusters, $"{Size}", "y").WithIndividualVariable("y", expression);
        return [.. Scenario.Create(definition).Bind(scenario => scenario.Generate(5, replicate)).OrThrow().Data.Outcome];
    }

    private sealed class KnownAnswer(uint[] counter, uint[] key, string expected) : ILaneWork
    {
        public void Run<T>() where T : unmanaged, ILane<T>
        {
            using var work = new Workspace<T>(Generator.Length + 28);
            Philox<T, SpanMemory<T>>.Seed(work.Memory, (long)((ulong)key[1] << 32 | key[0]), counter[3]);
            Philox<T, SpanMemory<T>>.Draw(
                work.Memory, (int)counter[0], (int)counter[1], (int)counter[2], out var first, out var second);
            Assert.Equal(expected, Hex(first) + Hex(second));

            Philox<T, SpanMemory<T>>.Fill(work.Memory, 9, 4, 2, 7, work.Memory.At(Generator.Length), 1);
            for (var block = 0; block < 14; block++)
            {
                Philox<T, SpanMemory<T>>.Draw(work.Memory, block % 7, 4 + block / 7, 9, out first, out second);
                Assert.Equal(
                    Hex(first) + Hex(second),
                    Hex(work.Span[Generator.Length + 2 * block]) + Hex(work.Span[Generator.Length + 2 * block + 1]));
            }

            static string Hex(T word) => $"{BitConverter.DoubleToUInt64Bits(T.Element(word, T.Width - 1)):x16}";
        }
    }
}
