using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Crt.Tests.Simulations;

/// <summary>Users' own estimators and generators.</summary>
public class CustomCodeTests
{
    private static readonly DesignPoint Design = new(16, 10, 0.5);

    private static readonly AnalysisOptions Pooled =
        new() { Estimators = [Estimator.ClusterUnadjusted], Variance = Variance.Model };

    [Theory]
    [InlineData("study1-2", 6, Variance.Cr2, false), InlineData("study1-1", 20, Variance.Robust, false)]
    [InlineData("matched-pairs", 20, Variance.Robust, true)]
    public void A_built_in_estimator_called_as_a_custom_one_gets_the_same_scores(
        string name, int clusters, Variance variance, bool stratified)
    {
        var drawn = Samples.Scenario(name, clusters);
        var scenario = Scenario.Create(drawn.Definition with { AnalysisStrata = "" }).OrThrow();
        var analysis = new AnalysisOptions
        {
            Estimators = [Estimator.MixedAncova1],
            Variance = variance,
            Pi = scenario.Source.AssumedPi,
        };
        var plain = new SimulationOptions { Replicates = 600, Analysis = analysis, Stratified = stratified };
        var results = scenario.Simulate(plain.WithCustomEstimator("again", trial =>
        {
            var estimate = trial.Only(Estimator.MixedAncova1, analysis with { Recommend = false });
            return new CustomFit(estimate.Value, estimate.StandardError, estimate.DegreesOfFreedom);
        })).OrThrow().Results;

        var (builtIn, custom) = (results[0], results[1]);
        Assert.Equal(scenario.Simulate(plain).OrThrow().Results[0], builtIn);
        Assert.Equal(["mixed-ancova1", "again"], results.Select(result => result.Name));
        Assert.DoesNotContain(custom.Estimator, Enum.GetValues<Estimator>());
        Assert.Equal(Causes(builtIn), Causes(custom));
        Assert.False(custom.MeanModelSe.HasValue || custom.ModelCoverage.HasValue);
        SameMeasures(builtIn, custom);
    }

    /// <summary>Between them: pairs, strata, empty clusters, missing outcomes, every sampler and each kind of failure.</summary>
    [Theory]
    [InlineData(1, 601), InlineData(3, 7)]
    public void An_estimator_gets_the_very_trials_that_generate_gives(int threads, int replicates)
    {
        var frail = new ScenarioDefinition(4, "uniform_int(0, 2) + 0.5 * bernoulli(0.02)", "y")
        {
            Effect = "0",
            Observed = "bernoulli(0.7) + bernoulli(0.03)",
        }
            .WithIndividualVariable("unused", "log(uniform(-0.02, 1))")
            .WithIndividualVariable("y", "bernoulli(0.5)");
        ScenarioDefinition[] written = [Devices.BackendChecks.Everything, Devices.BackendChecks.EverySource, frail];
        HashSet<Cause> causes = [];
        foreach (var scenario in written.Select(each => Scenario.Create(each).OrThrow()).Append(Samples.Scenario("study1-1")))
        {
            Result<Trial>[] expected = [.. Enumerable.Range(1, replicates).Select(r =>
                scenario.Generate(9, r).Bind(drawn => Trial.Create(drawn.Data)))];
            List<Trial> seen = [];
            CustomFit Keep(Trial trial)
            {
                lock (seen)
                {
                    seen.Add(trial);
                    return new CustomFit(seen.Count - 1, 1, 1);
                }
            }

            var analysis = Pooled with { Backend = Backend.Simd.WithThreads(threads) };
            var options = new SimulationOptions { Replicates = replicates, Seed = 9, Analysis = analysis };
            var kept = scenario.Replicates(options.WithCustomEstimator("keep", Keep)).OrThrow().Where(each => each.Name == "keep");
            Assert.Equal(expected, kept.Select(each => each.Result.Map(fit => seen[(int)fit.Estimate])));
            causes.UnionWith(expected.OfType<Refusal<Trial>>().Select(refusal => refusal.Problem.Cause));
        }

        Assert.True(replicates < 100 || causes.IsSupersetOf([Cause.InvalidScenario, Cause.OneArm, Cause.ConstantOutcome]));
    }

    [Fact]
    public void A_generator_that_gives_a_scenario_s_trials_gets_its_scores()
    {
        var scenario = Samples.Scenario("study1-2", 8).WithEffect(2).OrThrow();
        var generator = Scenario.FromGenerator("again", 2, (seed, r) => scenario.Generate(seed, r).OrThrow().Data).OrThrow();
        AnalysisOptions[] methods =
        [
            new() { Variance = Variance.Cr2 },
            new() { Variance = Variance.ModelDf },
            new() { Estimand = Estimand.ClusterAverage },
        ];
        foreach (var method in methods)
        {
            var options = new SimulationOptions
            {
                Replicates = 300,
                Seed = 5,
                Analysis = method.WithPi(scenario.Source.AssumedPi),
            };
            var (drawn, generated) = (scenario.Simulate(options).OrThrow(), generator.Simulate(options).OrThrow());
            foreach (var (expected, actual) in drawn.Results.Zip(generated.Results))
            {
                Assert.Equal(expected.Estimator, actual.Estimator);
                Assert.Equal(Causes(expected), Causes(actual));
                Assert.Equal(expected.ModelCoverage, actual.ModelCoverage);
                Close.Relative(expected.MeanModelSe.Or(default).Value, actual.MeanModelSe.Or(default).Value, 1e-7);
                SameMeasures(expected, actual);
            }
        }
    }

    [Fact]
    public void Results_and_failures_are_the_same_for_any_thread_count()
    {
        static TrialData Moody(long seed, int r) => r % 100 == 7 ? throw new IOException($"at {r}") : Draw(Design, seed, r);
        static CustomFit Picky(Trial trial) => trial.Outcome[0] switch
        {
            > 2 => throw new InvalidOperationException($"{trial.Outcome[0]} is large"),
            < -2 => throw new ArithmeticException(),
            > 1.5 => new CustomFit(1, double.NaN, 3),
            _ => TTest(trial),
        };
        var scenario = Scenario.FromGenerator("moody", 0.5, Moody).OrThrow();
        var options = new SimulationOptions { Replicates = 1100, Analysis = Pooled }.WithCustomEstimator("picky", Picky);
        SimulationOptions On(int threads) =>
            options with { Analysis = Pooled with { Backend = Backend.Simd.WithThreads(threads) } };
        var results = scenario.Simulate(On(1)).OrThrow().Results;
        Assert.All([2, 7], threads => Assert.Equal(results.ToList(), scenario.Simulate(On(threads)).OrThrow().Results.ToList()));

        var thrown = new FailureCount(
            new(Cause.GeneratorThrew, "The generator threw IOException: at 7 (first in replicate 7)"), 11);
        Assert.Equal(thrown, Assert.Single(results[0].Failures));
        double[] firsts = [.. Enumerable.Range(1, 1100).Where(r => r % 100 != 7).Select(r => Draw(Design, 1, r).Outcome[0])];
        int Count(Cause cause, string word) => results[1].Failures
            .Single(failure => failure.Problem.Cause == cause && failure.Problem.Message.Contains(word, StringComparison.Ordinal))
            .Count;
        Assert.Equal(firsts.Count(y => y > 2), Count(Cause.EstimatorThrew, "InvalidOperationException"));
        Assert.Equal(firsts.Count(y => y < -2), Count(Cause.EstimatorThrew, "ArithmeticException"));
        Assert.Equal(firsts.Count(y => y is > 1.5 and <= 2), Count(Cause.InvalidData, "SE NaN"));
        Assert.Equal(1100, results[1].Replicates + results[1].Failed);

        var replicates = scenario.Replicates(options).OrThrow().Where(replicate => replicate.Name == "picky").ToArray();
        var fits = replicates.Select(replicate => replicate.Result).OfType<Success<ReplicateFit>>();
        replicates[1006].Result.Refused(Cause.GeneratorThrew, "at 1007");
        Close.Relative(fits.Average(fit => fit.Value.Estimate) - 0.5, results[1].Bias.Value.Value, 1e-9);
    }

    [Theory]
    [InlineData(1), InlineData(2.3), InlineData(700.5), InlineData(1e12), InlineData(double.PositiveInfinity)]
    public void Any_degrees_of_freedom_get_their_own_critical_value(double df)
    {
        var critical = df > 1e6 ? Normal.InvCDF(0, 1, 0.975) : StudentT.InvCDF(0, 1, df, 0.975);
        var options = new SimulationOptions { Replicates = 10 }
            .WithCustomEstimator("inside", _ => new CustomFit(0.99999 * critical, 1, df))
            .WithCustomEstimator("outside", _ => new CustomFit(1.00001 * critical, 1, df));
        var results = Samples.Scenario("study1-1").Simulate(options).OrThrow().Results[^2..];
        Assert.Equal(
            [(0.0, 1.0), (1.0, 0.0)],
            results.Select(result => (result.Power.Value.Value, result.RobustCoverage.Value.Value)));
    }

    /// <summary>By R's power.t.test, 26 clusters give 0.8012; at 16, a size of 49.7 or an effect of 0.657 gives 0.8.</summary>
    [Fact]
    public void Power_and_searches_take_both()
    {
        var scenario = Scenario.FromGenerator("normal", Design, Draw).OrThrow();
        var options = new SimulationOptions { Replicates = 2000, Analysis = Pooled }.WithCustomEstimator("t", TTest);
        var power = scenario.WithClusters(26).Bind(larger => larger.Power(options)).OrThrow();
        Assert.Equal(("t", power[0].Power, power[0].TypeOneError), (power[1].Name, power[1].Power, power[1].TypeOneError));
        Close.Absolute(0.8012, power[1].Power.Value.Value, 4 * power[1].Power.Value.Mcse);
        Close.Absolute(0.05, power[1].TypeOneError.Value.Value, 4 * power[1].TypeOneError.Value.Mcse);
        Assert.False(power[1].FormulaPower.HasValue);

        var searches = new[] { (Unknown.Clusters, 22, 30), (Unknown.ClusterSize, 25, 90), (Unknown.Effect, 0.6, 0.71) };
        foreach (var (unknown, low, high) in searches)
        {
            var solutions = scenario.Solve(unknown, 0.8, options with { Replicates = 250 }).OrThrow();
            Assert.Equal((true, "t", solutions[0].Value), (solutions[1].Reached, solutions[1].Power.Name, solutions[1].Value));
            Assert.InRange(solutions[1].Value, low, high);
        }

        var single = Scenario.FromGenerator("single", 0.5, (seed, r) => Draw(Design, seed, r)).OrThrow();
        Assert.All(single.Power(options with { Replicates = 50 }).OrThrow(), found => Assert.False(found.TypeOneError.HasValue));
        single.Solve(Unknown.Clusters, 0.8, options).Refused(Cause.InvalidOption, "DesignPoint");
        single.Compare(new()).Refused(Cause.InvalidOption, "generator");
    }

    [Fact]
    public void What_cannot_work_is_refused_with_the_remedy()
    {
        var scenario = Samples.Scenario("study1-1");
        var few = new SimulationOptions { Replicates = 5 };
        scenario.Simulate(few.WithCustomEstimator("Mixed-Ancova1", TTest)).Refused(Cause.InvalidOption, "name of its own");
        scenario.Simulate(few.WithCustomEstimator("t", TTest).WithCustomEstimator("t", TTest))
            .Refused(Cause.InvalidOption, "'t'");
        scenario.Simulate(few.WithCustomEstimator(" ", TTest)).Refused(Cause.InvalidOption, "needs a name");
        Scenario.FromGenerator("broken", 0, (_, _) => throw new FormatException("oops"))
            .Refused(Cause.GeneratorThrew, "broken", "oops");
        Scenario.FromGenerator("wild", double.NaN, (seed, r) => Draw(Design, seed, r)).Refused(Cause.InvalidScenario, "finite");

        var single = Scenario.FromGenerator("single", 0.5, (seed, r) => Draw(Design, seed, r)).OrThrow();
        single.WithClusters(40).Refused(Cause.InvalidOption, "DesignPoint");
        single.WithEffect(1).Refused(Cause.InvalidOption, "DesignPoint");
        single.Simulate(few with { Analysis = new() { Estimand = Estimand.ClusterAverage, Scale = EffectScale.Ratio } })
            .Refused(Cause.InvalidOption, "difference");
    }

    [Fact]
    public void Progress_counts_each_replicate_and_cancellation_is_no_failure()
    {
        List<int> reports = [];
        var options = new SimulationOptions { Replicates = 600 }.WithCustomEstimator("t", TTest);
        Samples.Scenario("study1-1").Simulate(options, reports.Add, default).OrThrow();
        Assert.Equal(Enumerable.Range(1, 600), reports);

        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() =>
            Samples.Scenario("study1-1").Simulate(options, _ => stop.Cancel(), stop.Token));
    }

    [Fact]
    public void Neighbouring_replicates_and_seeds_get_unrelated_random_numbers()
    {
        double[] Firsts(long seed) => [.. Enumerable.Range(1, 4001).Select(r => Scenario.RandomFor(seed, r).NextDouble())];
        Close.Absolute(0, Correlation.Pearson(Firsts(1)[1..], Firsts(1)[..^1]), 4 / Math.Sqrt(4000));
        Close.Absolute(0.5, Firsts(1).Mean(), 4 / Math.Sqrt(12 * 4000));
        Assert.Empty(Firsts(1).Intersect(Firsts(2)));
    }

    /// <summary>The pooled t test on cluster means.</summary>
    private static CustomFit TTest(Trial trial)
    {
        var data = trial.ToData();
        var arms = data.Outcome.Index().GroupBy(row => data.Clusters[row.Index])
            .ToLookup(rows => data.Treated[rows.First().Index], rows => rows.Average(row => row.Item));
        var df = trial.Clusters.Length - 2;
        var pooled = arms.Sum(arm => arm.PopulationVariance() * arm.Count()) / df;
        var se = Math.Sqrt(pooled * arms.Sum(arm => 1.0 / arm.Count()));
        return new CustomFit(arms[true].Average() - arms[false].Average(), se, df);
    }

    /// <summary>Equal arms and sizes, with tau² = 0.09 and sigma² = 1.</summary>
    private static TrialData Draw(DesignPoint design, long seed, int replicate)
    {
        var random = Scenario.RandomFor(seed, replicate);
        var rows = (
            from cluster in Enumerable.Range(0, design.Clusters)
            let mean = design.Effect * (cluster % 2) + Normal.Sample(random, 0, 0.3)
            from person in Enumerable.Range(0, (int)design.ClusterSize)
            select (Cluster: cluster, Outcome: Normal.Sample(random, mean, 1))).ToArray();
        return TrialData.Of(
            rows.Select(row => $"{row.Cluster}"),
            rows.Select(row => row.Cluster % 2 == 1),
            rows.Select(row => row.Outcome));
    }

    [Theory]
    [InlineData(Unknown.Effect), InlineData(Unknown.Clusters)]
    public void A_search_stops_and_says_why_if_an_estimator_keeps_throwing(Unknown unknown)
    {
        var options = new SimulationOptions { Replicates = 64 }
            .WithCustomEstimator("own", _ => throw new InvalidOperationException("boom"));
        new TrialDesign(20, 5, 0.05, 0.4).ToScenario().Bind(scenario => scenario.Solve(unknown, 0.8, options))
            .Refused(Cause.EstimatorThrew, "own", "boom");
    }

    private static (Cause, int)[] Causes(Performance result) =>
        [.. result.Failures.Select(failure => (failure.Problem.Cause, failure.Count)).Order()];

    private static void SameMeasures(Performance expected, Performance actual)
    {
        Func<Performance, Maybe<Measure>>[] measures =
        [
            p => p.Bias, p => p.EmpiricalSe, p => p.MeanRobustSe,
            p => p.RobustCoverage, p => p.Power, p => p.RelativeEfficiency,
        ];
        foreach (var read in measures)
        {
            Close.Absolute(read(expected).Value.Value, read(actual).Value.Value, 1e-6, actual.Name);
            Close.Absolute(read(expected).Value.Mcse, read(actual).Value.Mcse, 1e-6, actual.Name);
        }
    }
}
