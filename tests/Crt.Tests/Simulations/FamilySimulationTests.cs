using Crt.Kernels;
using MathNet.Numerics;

namespace Crt.Tests.Simulations;

/// <summary>Simulation and design under logistic, Poisson and GEE models.</summary>
public sealed class FamilySimulationTests
{
    private static readonly ScenarioDefinition Logistic =
        new ScenarioDefinition(12, "uniform_int(4, 12)", "y") { Scheme = AssignmentScheme.Complete }
        .WithClusterVariable("g", "normal(0, 1)")
        .WithClusterVariable("z", "normal(0, 1)")
        .WithIndividualVariable("x", "normal(0, 1)")
        .WithIndividualVariable("y", "bernoulli(logistic(-0.5 + 0.8 * A + g))");

    private static readonly AnalysisOptions Binomial = new() { Family = Family.Binomial };

    /// <summary>A search refits only the trials whose test the jackknife's first steps leave open.</summary>
    [Theory]
    [InlineData(Family.Binomial, 12, false), InlineData(Family.Binomial, 40, false)]
    [InlineData(Family.Binomial, 40, true), InlineData(Family.Poisson, 30, false)]
    public void A_search_counts_the_rejections_of_the_full_jackknife(Family family, int clusters, bool planned)
    {
        var scenario = Scenario.Create(Logistic.WithCovariates("x") with { Clusters = clusters }).OrThrow();
        var analysis = new AnalysisOptions { Family = family, Estimators = [Estimator.MixedAncova1] };
        analysis = planned ? analysis.WithMargin(0.9, Alternative.Greater).WithDegreesOfFreedom(6) : analysis;
        var options = new SimulationOptions { Replicates = 400, Analysis = analysis };
        var full = new SimulationRun(scenario, options, new Measure(0, 0)).Complete(_ => { }, default).Results[0];
        var counted = PowerAnalysis.Rejections(scenario, options, default)[0];
        Assert.InRange(full.Power.Value.Value, 0.05, 0.95);
        Assert.Equal((full.Power, full.Failed), (counted.Power, counted.Failed));
        Assert.True(clusters < 30 || full.MeanRobustSe != counted.MeanRobustSe, "Every trial was refitted.");
    }

    [Theory]
    [InlineData(Family.Binomial), InlineData(Family.Poisson), InlineData(Family.Gaussian)]
    public void A_replicate_is_the_analysis_of_the_generated_trial(Family family)
    {
        var scenario = Scenario.Create(Logistic.WithCovariates("z", "x") with { Observed = "bernoulli(0.9)" }).OrThrow();
        var analysis = new AnalysisOptions
        {
            Family = family,
            Estimators = [Estimator.MixedAncova1, Estimator.IndividualUnadjusted, Estimator.GeeAncova2],
            Variance = Variance.Jackknife,
            Backend = new CpuBackend("simd", LaneWidths.Widest, 1) { ChecksBounds = true },
        };
        var fitted = scenario.Replicates(new() { Replicates = 8, Analysis = analysis }).OrThrow()
            .Where(each => each.Result.IsSuccess).ToArray();
        Assert.InRange(fitted.Length, 16, 24);
        foreach (var replicate in fitted)
        {
            var expected = Samples.Drawn(scenario, replicate.Number).Only(
                replicate.Estimator, analysis with { Backend = Backend.Simd });
            Close.Absolute(analysis.Inferential(expected.Value), replicate.Result.OrThrow().Estimate, 1e-7);
            Close.Relative(expected.StandardError, replicate.Result.OrThrow().RobustSe, 1e-5);
        }
    }

    [Fact]
    public void Each_estimator_is_scored_against_its_own_true_value()
    {
        static double Risk(double eta) =>
            Integrate.OnClosedInterval(
                g => SpecialFunctions.Logistic(eta + g) * Math.Exp(-g * g / 2) / Constants.Sqrt2Pi, -9, 9);
        var analysis = Binomial with
        {
            Estimators = [Estimator.MixedUnadjusted, Estimator.GeeUnadjusted],
            Variance = Variance.Model,
        };
        var options = new SimulationOptions { Replicates = 1000, Analysis = analysis };
        var results = Scenario.Create(Logistic with { Clusters = 100 }).OrThrow().Simulate(options).OrThrow().Results;
        double[] truths = [0.8, SpecialFunctions.Logit(Risk(0.3)) - SpecialFunctions.Logit(Risk(-0.5))];
        foreach (var (truth, result) in truths.Zip(results))
        {
            Close.Absolute(truth, Math.Log(result.Effect.Value), 0.02, result.Name);
            Close.Absolute(0, result.Bias.Value.Value, 4 * result.Bias.Value.Mcse, result.Name);
            Close.Absolute(0.95, result.ModelCoverage.Value.Value, 0.025, result.Name);
            Assert.False(result.RobustCoverage.HasValue);
        }
    }

    [Fact]
    public void Failures_are_counted_by_cause_and_an_unsuitable_outcome_is_refused()
    {
        var rare = new TrialDesign(8, 10, 0.05, 0) { ControlRate = 0.03 }.ToScenario().OrThrow();
        var options = new SimulationOptions
        {
            Replicates = 200,
            Analysis = Binomial with { Estimators = [Estimator.MixedUnadjusted] },
        };
        var result = PowerAnalysis.Rejections(rare, options, default)[0];
        Assert.Equal(200, result.Replicates + result.Failed);
        Assert.Equal([Cause.RefitFailed, Cause.NoEvents], result.Failures.Select(failure => failure.Problem.Cause));

        Samples.Scenario("study1-1").Simulate(options).Refused(Cause.InvalidOutcome, "--family binomial");
        Samples.Scenario("study1-1")
            .Simulate(options with { Analysis = Binomial, Draw = DrawMethod.Summaries })
            .Refused(Cause.InvalidOption, "--draw rows");
    }

    [Fact]
    public void The_permutation_test_keeps_its_level()
    {
        var scenario = new TrialDesign(10, 15, 0.1, 0) { ControlRate = 0.4 }.ToScenario().OrThrow();
        var analysis = Binomial with
        {
            Estimators = [Estimator.MixedUnadjusted, Estimator.GeeUnadjusted],
            Variance = Variance.Model,
            Permutations = 9,
            Level = 0.8,
        };
        Assert.All(PowerAnalysis.Rejections(scenario, new() { Replicates = 600, Analysis = analysis }, default), result =>
            Close.Absolute(0.2, result.PermutationPower.Value.Value, 0.06, result.Name));
    }

    [Fact]
    public void The_memory_that_a_run_allocates_does_not_follow_its_replicates()
    {
        var scenario = Scenario.Create(Logistic.WithCovariates("x")).OrThrow();
        var analysis =
            Binomial with { Estimators = [Estimator.MixedAncova1, Estimator.GeeAncova1], Variance = Variance.Model };
        var run = new SimulationRun(scenario, new() { Analysis = analysis }, new Measure(0, 0));
        long Allocated(int replicates)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            Backend.Simd.WithThreads(1).Simulate(new(scenario.Source.Program, run.Plan, 1, replicates), (_, _) => { }, default);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.Contains(Enumerable.Range(0, 6).Select(_ => Allocated(1024) - Allocated(64)), excess => excess == 0);
    }

    [Fact]
    public void A_count_design_has_the_mean_and_the_ICC_that_it_is_given()
    {
        var scenario = new TrialDesign(3000, 10, 0.2, 0) { ControlMean = 2 }.ToScenario()
            .Bind(design => design.WithEffect(0.5, Estimand.Coefficient, EffectScale.Ratio)).OrThrow();
        var fit = Samples.Drawn(scenario).Only(Estimator.MixedUnadjusted);
        Close.Absolute(2, fit.Coefficients[0].Value, 0.08);
        Close.Absolute(-1, fit.Value, 0.1);
        Close.Absolute(0.2, fit.Components.Value.Icc, 0.025);
    }

    [Fact]
    public void Power_takes_an_odds_ratio_and_shards_merge_to_the_whole_run()
    {
        string[] design =
        [
            "power", "--clusters", "30", "--cluster-size", "40", "--icc", "0.02", "--control-rate", "0.2",
            "--replicates", "2000",
        ];
        string[] model = ["--family", "binomial", "--estimator", "gee-unadjusted"];
        var row = Shell.Crt([.. design, "--odds-ratio", "1.5", .. model, "--format", "json"]).Json()["results"]![0];
        Close.Absolute(0.3 / 1.1 - 0.2, row.Get("effect"), 1e-12);
        Close.Absolute(1.5, row.Get("ratio"), 0.01);
        Close.Absolute(row.Get("formulaPower")!.Value - 0.03, row.Get("power"), 0.04);
        Shell.Crt([.. design, "--odds-ratio", "1.5", "--effect", "0.1"]).Refused("--effect and --odds-ratio");

        using var scratch = new Scratch();
        string path = Repository.At("examples/scenarios/rare-binary.toml");
        string[] run =
        [
            "simulate", path, "--family", "binomial", "--estimator", "individual-unadjusted,gee-unadjusted",
            "--replicates", "100",
        ];
        Shell.Crt([.. run, "--shard", "1/1", "--out", scratch.At("only.shard")]).Text();
        Assert.Equal(
            Shell.Crt([.. run, "--format", "csv"]).Text(),
            Shell.Crt("merge", scratch.At("only.shard"), "--format", "csv").Text());
    }
}
