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

    /// <summary>With so few clusters, each W_i is moved far to give its arm the total that was drawn for it.</summary>
    [Fact]
    public void So_have_the_summaries_of_three_clusters_that_share_their_arms_totals() =>
        Law.Holds(AffineScenarios.AlikeWithinArms, 12, definition =>
        {
            double distance = Distance(
                Summaries(definition, DrawMethod.Rows, together: 3), Summaries(definition, DrawMethod.Summaries, together: 3));
            Assert.True(distance < Critical, $"The distance is {distance} for\n{ScenarioFile.Write(definition)}");
        });

    /// <summary>The default variance draws each arm's total alone, and cr0 shares it out.</summary>
    [Fact]
    public void An_arm_s_total_is_the_same_whether_or_not_it_is_shared_out() =>
        Law.Holds(AffineScenarios.AlikeWithinArms, 60, definition =>
        {
            double[] Totals(Variance variance)
            {
                double[][] records = Draw(Program(definition, DrawMethod.Summaries, variance, 5), 1, Within);
                return [.. Enumerable.Range(0, records[0].Length).Select(entry => records.Sum(record => record[entry]))];
            }

            var (alone, shared) = (Totals(Variance.Robust), Totals(Variance.Cr0));
            Assert.Equal(alone, shared, (a, b) => Math.Abs(a - b) <= 1e-9 * (1 + alone.Max()));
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

    /// <summary>Clusters from trials of so many. Each record ends with the next one's last entry of W_i.</summary>
    private static double[][] Summaries(ScenarioDefinition definition, DrawMethod draw, int together = Clusters)
    {
        var program = Program(definition, draw, Variance.Cr0, together);
        int first = draw == DrawMethod.Rows ? 1 : Clusters;
        double[][] records =
            [.. Enumerable.Range(first, Clusters / together + 1).SelectMany(replicate => Draw(program, replicate, Record))];
        return [.. records.Zip(records.Skip(1), (own, next) => (double[])[.. own, next[^1]]).Take(Clusters)];
    }

    private static Drawing Program(ScenarioDefinition definition, DrawMethod draw, Variance variance, int clusters)
    {
        var program = DrawChoice.Program(Scenario.Create(definition).OrThrow(), new() { Draw = draw });
        return new(program, new SimulationPlan(program.Shape, new() { Method = variance.Traits() }, clusters, Law.Seed));
    }

    private static double[][] Draw(Drawing drawing, int replicate, Func<Drawn, double[]> read)
    {
        var (program, plan) = drawing;
        using var work = new Workspace<Lane1>(plan.Length);
        var memory = CheckedMemory<Lane1>.Over(work.Span);
        var status = TrialDraw<Lane1, CheckedMemory<Lane1>, ArrayTape>.Summaries(memory, plan, new(program), replicate);
        Assert.Equal(0, status.Value);

        var origin = Kernel<Lane1, CheckedMemory<Lane1>>.Summaries.Origin(memory, plan.Fit);
        var records = new double[plan.Fit.Clusters][];
        for (int i = 0; i < records.Length; i++)
        {
            var summary = new Kernel<Lane1, CheckedMemory<Lane1>>.Summaries(memory, plan.Fit)[i];
            var means = new double[plan.Fit.Covariates + 1];
            for (int v = 0; v < means.Length; v++)
            {
                means[v] = summary.Size.Value > 0 ? origin[v].Value + summary.Means[v].Value : 0;
            }

            var within = new double[plan.Fit.Varying + 1, plan.Fit.Varying + 1];
            for (int a = 0; a <= plan.Fit.Varying; a++)
            {
                for (int b = 0; b <= a; b++)
                {
                    within[a, b] = summary.Within[a, b].Value;
                }
            }

            records[i] = read(new(summary.Size.Value, summary.Arm.Value, means, within));
        }

        return records;
    }

    /// <summary>Its size, its arm, its means, the pivots of W_i, which show its rank, and W_i.</summary>
    private static double[] Record(Drawn cluster) =>
    [
        cluster.Size, cluster.Arm, .. cluster.Means, .. Pivots((double[,])cluster.Within.Clone()),
        .. cluster.Within.Cast<double>().Where((_, entry) => entry % cluster.Order <= entry / cluster.Order),
    ];

    /// <summary>W_i, and then W_i again if the cluster is treated.</summary>
    private static double[] Within(Drawn cluster) =>
        [.. cluster.Within.Cast<double>(), .. cluster.Within.Cast<double>().Select(entry => cluster.Arm * entry)];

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

    private sealed record Drawing(ScenarioProgram Program, SimulationPlan Plan);

    private sealed record Drawn(double Size, double Arm, double[] Means, double[,] Within)
    {
        public int Order => Within.GetLength(0);
    }
}
