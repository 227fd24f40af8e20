using System.Globalization;
using System.Numerics;
using Crt.IO;
using MathNet.Numerics.Statistics;

namespace Crt.Tests.Simulations;

public class SimulationTests
{
    public static TheoryData<string> BuiltIn => [.. ScenarioFile.BuiltInNames];

    /// <summary>Within 4.5 standard errors of the two programs together, plus the rounding of the reference.</summary>
    [SkippableFact]
    public void The_paper_s_scenarios_agree_with_an_independent_program()
    {
        var path = Needs.Shared("reference/simulation-recomputed.csv");
        var rows = File.ReadAllLines(path).Select(line => line.Split(',')).ToArray();
        Assert.Equal(43, rows.Length);
        var blocks = rows.Skip(1).GroupBy(row => (Scenario: row[0], Clusters: int.Parse(row[1], CultureInfo.InvariantCulture)));
        foreach (var block in blocks)
        {
            var options = new SimulationOptions
            {
                Replicates = block.Key.Clusters == 20 ? 100_000 : 20_000,
                Analysis = new() { Interval = IntervalKind.Normal },
            };
            var simulation = Samples.Scenario(block.Key.Scenario, block.Key.Clusters).Simulate(options).OrThrow();
            foreach (var (row, result) in block.Zip(simulation.Results))
            {
                Assert.Equal(row[2], Names.Of(result.Estimator));
                foreach (var (name, text) in rows[0].Zip(row).Skip(3))
                {
                    var measure = SimulationPresentation.Measures[name](result).Value;

                    // An efficiency also moves by 0.001 with whether trials that lose an interaction are kept, as here,
                    // or dropped.
                    var rounding = name switch { "bias" => 0.005, "relativeEfficiency" => 0.006, _ => 0.0005 };
                    Close.Absolute(
                        double.Parse(text, CultureInfo.InvariantCulture),
                        measure.Value,
                        rounding + 4.5 * Math.Sqrt(2) * measure.Mcse,
                        $"{block.Key} {row[2]} {name}");
                }
            }
        }
    }

    [Theory, MemberData(nameof(BuiltIn))]
    [InlineData("matched-pairs"), InlineData("uneven-sizes"), InlineData("rare-binary")]
    public void A_generated_replicate_analyzes_to_its_batch_result(string name)
    {
        var scenario = Samples.Scenario(name);
        var options = Samples.All.WithPi(scenario.Source.AssumedPi);
        var replicates = scenario.Replicates(new() { Replicates = 70, Analysis = options }).OrThrow();
        foreach (var replicate in replicates.Where(each => each.Number is 1 or 8 or 70))
        {
            var batch = replicate.Result.OrThrow();
            var single = Samples.Drawn(scenario, replicate.Number).Only(replicate.Estimator, options);
            Close.Absolute(batch.Estimate, single.Value, 1e-9 * batch.RobustSe);
            Close.Relative(batch.RobustSe, single.StandardError, 1e-9);
        }
    }

    [Fact]
    public void Results_have_the_same_bits_for_any_thread_count()
    {
        static string Run(int threads)
        {
            var analysis = Samples.All with { Backend = Backend.Simd.WithThreads(threads) };
            var simulation = Samples.Scenario("study2-2").Simulate(new() { Replicates = 5001, Analysis = analysis }).OrThrow();
            return SimulationPresentation.Of([new([], simulation)], []).Document.ToJsonString();
        }

        Assert.All([2, 7], threads => Assert.Equal(Run(1), Run(threads)));
    }

    [Fact]
    public void Measures_equal_those_of_the_replicates_and_failures_enter_none()
    {
        var scenario = Samples.Scenario("study1-2", 6).WithEffect(4).OrThrow();
        var options = new SimulationOptions { Replicates = 3000, Analysis = new() { Variance = Variance.Cr2 } };
        var all = scenario.Replicates(options).OrThrow()
            .ToLookup(replicate => replicate.Estimator, replicate => replicate.Result);
        var result = scenario.Simulate(options).OrThrow().Results[1];
        var fits = all[Estimator.MixedAncova1].OfType<Success<ReplicateFit>>().Select(fit => fit.Value).ToArray();
        static double PValue(double t, double df) => 2 * MathNet.Numerics.Distributions.StudentT.CDF(0, 1, df, -Math.Abs(t));
        double Share(double center) =>
            fits.Average(fit => PValue((fit.Estimate - center) / fit.RobustSe, fit.DegreesOfFreedom) < 0.05 ? 1.0 : 0);

        Assert.Equal((fits.Length, 3000 - fits.Length), (result.Replicates, result.Failed));
        Assert.Equal([Cause.OneArm, Cause.TooFewClusters], result.Failures.Select(failure => failure.Problem.Cause));
        Close.Absolute(3000 * (Math.Pow(0.4, 6) + Math.Pow(0.6, 6)), result.Failures[0].Count, 50);
        Close.Relative(fits.Average(fit => fit.Estimate) - 4, result.Bias.Value.Value, 1e-10);
        Close.Relative(fits.Select(fit => fit.Estimate).StandardDeviation(), result.EmpiricalSe.Value.Value, 1e-10);
        Close.Relative(fits.Average(fit => fit.ModelSe.Value), result.MeanModelSe.Value.Value, 1e-10);
        Close.Relative(Share(0), result.Power.Value.Value, 1e-12);
        Close.Relative(1 - Share(4), result.RobustCoverage.Value.Value, 1e-12);
    }

    [Fact]
    public void Monte_Carlo_errors_match_the_spread_between_seeds()
    {
        var scenario = Samples.Scenario("study1-3");
        var runs = Enumerable.Range(1, 200)
            .Select(seed => scenario.Simulate(new() { Replicates = 1000, Seed = seed }).OrThrow().Results[1])
            .ToArray();
        foreach (var name in PublishedTables.Measures.Append("power"))
        {
            var measures = runs.Select(run => SimulationPresentation.Measures[name](run).Value).ToArray();
            var spread = measures.Select(measure => measure.Value).StandardDeviation();
            Close.Relative(spread, measures.Average(measure => measure.Mcse), 0.2, name);
        }
    }

    [Fact]
    public void The_true_effect_comes_from_both_potential_outcomes_for_each_estimand()
    {
        var figure = Samples.Scenario("figure1").Simulate(new() { Replicates = 2 }).OrThrow().Effect;
        var exact = MathNet.Numerics.Integrate.OnClosedInterval(
            x => Math.Exp(Math.Sin(x)) * MathNet.Numerics.Distributions.Normal.PDF(0, 1, x),
            -9,
            9);
        Close.Absolute(exact, figure.Value, 4 * figure.Mcse);
        Assert.InRange(figure.Mcse, 1e-5, 5e-4);
        foreach (var (estimand, expected) in new[] { (Estimand.ClusterAverage, 1), (Estimand.IndividualAverage, 1.6) })
        {
            var scenario = Scenario.Create(Samples.Scenario("informative-size").Definition with { Effect = "1" }).OrThrow();
            var effect = scenario.Simulate(new() { Replicates = 2, Analysis = new() { Estimand = estimand } }).OrThrow().Effect;
            Close.Absolute(expected, effect.Value, 4 * effect.Mcse);
        }
    }

    [Fact]
    public void Progress_counts_up_and_cancellation_stops_the_run()
    {
        List<int> reports = [];
        Samples.Scenario("study1-1").Simulate(new() { Replicates = 1000 }, reports.Add, default).OrThrow();
        Assert.Equal(reports.Order(), reports);
        Assert.Equal(1000, reports[^1]);

        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() =>
            Samples.Scenario("study1-1").Simulate(new() { Replicates = 2_000_000_000 }, _ => stop.Cancel(), stop.Token));
    }

    [Fact]
    public void Exact_sums_lose_nothing_in_any_order()
    {
        double[] terms = [1e300, 1, -1e300, 5e-324, 0.1, -3, 1e-200];
        var (forward, backward) = (new ExactSum(), new ExactSum());
        Array.ForEach(terms, forward.Add);
        Array.ForEach([.. Enumerable.Reverse(terms)], backward.Add);
        Assert.Equal(forward.Exact, backward.Exact);
        Close.Relative(-1.9, forward.Value, 2e-16);
        Array.ForEach([-1, -0.1, 3, -1e-200], forward.Add);
        Assert.Equal((BigInteger.One, -1074), forward.Exact);
    }
}
