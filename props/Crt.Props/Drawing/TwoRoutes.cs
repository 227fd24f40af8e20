using System.Collections.Immutable;
using Crt.IO;
using Crt.Kernels;

namespace Crt.Props;

/// <summary>
/// Summaries that are drawn directly have the distribution of those that are computed from rows. A fit sees nothing else
/// of a trial, so every result then has one distribution too.
/// </summary>
public class TwoRoutes
{
    private const int Clusters = 8000;

    /// <summary>Kolmogorov and Smirnov's distance between two such samples passes this once in 1e8 comparisons.</summary>
    private static readonly double Critical = Math.Sqrt(-Math.Log(0.5e-8) / Clusters);

    [Fact]
    public void A_cluster_s_summary_has_the_same_distribution_either_way() =>
        Law.Holds(AffineScenarios.All, 24, definition =>
        {
            double distance = Distance(Summaries(definition, DrawMethod.Rows), Summaries(definition, DrawMethod.Summaries));
            Assert.True(distance < Critical, $"The distance is {distance} for\n{ScenarioFile.Write(definition)}");
        });

    [Theory]
    [InlineData("x + normal(0, 1.15)", "")]
    [InlineData("x - mean(x) + mean(w) + normal(0, 1)", "")]
    [InlineData("x + normal(0, 1)", "bernoulli(0.9)")]
    public void The_comparison_tells_near_scenarios_apart(string outcome, string observed)
    {
        static ScenarioDefinition With(string y) => new ScenarioDefinition(2, "uniform_int(2, 6)", "y")
            .WithIndividualVariable("x", "normal(0, 1)")
            .WithIndividualVariable("w", "normal(0, 1)")
            .WithIndividualVariable("y", y)
            .WithCovariates("x");
        double[][] other = Summaries(With(outcome) with { Observed = observed }, DrawMethod.Summaries);
        Assert.True(Distance(Summaries(With("x + normal(0, 1)"), DrawMethod.Rows), other) > Critical);
    }

    [Theory]
    [InlineData("study1-3"), InlineData("study2-2")]
    public void Estimators_perform_alike_either_way(string name)
    {
        var scenario = ScenarioFile.Load(name).OrThrow();
        ImmutableArray<Performance> By(DrawMethod draw) =>
            scenario.Simulate(new() { Replicates = 8000, Seed = Law.Seed, Draw = draw }).OrThrow().Results;
        Func<Performance, Maybe<Measure>>[] measures =
            [result => result.Bias, result => result.EmpiricalSe, result => result.MeanRobustSe, result => result.MeanModelSe];
        foreach (var (rows, summaries) in By(DrawMethod.Rows).Zip(By(DrawMethod.Summaries)))
        {
            Assert.All(measures, read => MonteCarlo.Near(0, read(rows).Value.Minus(read(summaries).Value), 0, rows.Name));
        }
    }

    /// <summary>For each cluster: its size, its arm, its means, W_i, and the pivots of W_i, which show its rank.</summary>
    private static double[][] Summaries(ScenarioDefinition definition, DrawMethod draw)
    {
        var scenario = Scenario.Create(definition).OrThrow();
        var program = DrawChoice.Program(scenario, new() { Draw = draw });
        var plan = new SimulationPlan(program.Shape, default, Clusters, Law.Seed);
        using var work = new Workspace<Lane1>(plan.Length);
        var memory = CheckedMemory<Lane1>.Over(work.Span);
        int replicate = draw == DrawMethod.Rows ? 1 : 2;
        var status = TrialDraw<Lane1, CheckedMemory<Lane1>, ArrayTape>.Summaries(memory, plan, new(program), replicate, -1);
        Assert.Equal(0, status.Value);

        var origin = Kernel<Lane1, CheckedMemory<Lane1>>.Summaries.Origin(memory, plan.Fit);
        var records = new double[Clusters][];
        for (int i = 0; i < Clusters; i++)
        {
            var summary = new Kernel<Lane1, CheckedMemory<Lane1>>.Summaries(memory, plan.Fit)[i];
            List<double> record = [summary.Size.Value, summary.Arm.Value];
            for (int v = 0; v <= plan.Fit.Covariates; v++)
            {
                record.Add(summary.Size.Value > 0 ? origin[v].Value + summary.Means[v].Value : 0);
            }

            var within = new double[plan.Fit.Varying + 1, plan.Fit.Varying + 1];
            for (int a = 0; a <= plan.Fit.Varying; a++)
            {
                for (int b = 0; b <= a; b++)
                {
                    record.Add(within[a, b] = summary.Within[a, b].Value);
                }
            }

            records[i] = [.. record, .. Pivots(within)];
        }

        return records;
    }

    private static IEnumerable<double> Pivots(double[,] lower)
    {
        int order = lower.GetLength(0);
        double floor = 1e-7 * (1 + lower.Cast<double>().Max());
        for (int j = 0; j < order; j++)
        {
            yield return lower[j, j] > floor ? lower[j, j] : 0;
            for (int a = j + 1; a < order && lower[j, j] > floor; a++)
            {
                for (int b = j + 1; b <= a; b++)
                {
                    lower[a, b] -= lower[a, j] * lower[b, j] / lower[j, j];
                }
            }
        }
    }

    /// <summary>The largest distance in any entry, or in its product or difference with one of the two before it.</summary>
    private static double Distance(double[][] first, double[][] second)
    {
        List<Func<double[], double>> features = [];
        foreach (int a in Enumerable.Range(0, first[0].Length))
        {
            features.Add(record => record[a]);
            foreach (int b in new[] { a - 1, a - 2 }.Where(b => b >= 0))
            {
                features.AddRange(record => record[a] * record[b], record => record[a] - record[b]);
            }
        }

        return features.Max(feature => Distance(Sorted(first, feature), Sorted(second, feature)));
    }

    /// <summary>On a grid that no simple fraction lies on the edge of, so that values which differ by rounding tie.</summary>
    private static double[] Sorted(double[][] records, Func<double[], double> feature)
    {
        double[] values = Array.ConvertAll(records, record => Math.Floor(feature(record) * 1e5 + 1 / Math.PI));
        Assert.True(Array.TrueForAll(values, double.IsFinite));
        Array.Sort(values);
        return values;
    }

    private static double Distance(double[] first, double[] second)
    {
        int largest = 0;
        for (int i = 0, j = 0; i < Clusters && j < Clusters;)
        {
            double value = Math.Min(first[i], second[j]);
            while (i < Clusters && first[i] == value)
            {
                i++;
            }

            while (j < Clusters && second[j] == value)
            {
                j++;
            }

            largest = Math.Max(largest, Math.Abs(i - j));
        }

        return (double)largest / Clusters;
    }
}
