using System.Text.Json.Nodes;
using Crt.Kernels;
using Crt.Output;
using Crt.Tests.Devices;

namespace Crt.Tests.Simulations;

/// <summary>The choice between rows and summaries. That the two agree in distribution is a property, in Crt.Props.</summary>
public class DrawTests
{
    private static readonly SimulationOptions Few = new() { Replicates = 64 };
    private static readonly SimulationOptions Summaries = Few with { Draw = DrawMethod.Summaries };

    [Theory]
    [InlineData("x * x", "multiplies two values")]
    [InlineData("round(x)", "takes round() of")]
    [InlineData("next(x)", "next()")]
    [InlineData("bernoulli(0.5 + x / 10)", "as its parameter")]
    [InlineData("uniform(0, 1) < x", "risk that varies")]
    [InlineData("uniform(0, 2)", "uniform value")]
    [InlineData("poisson(2)", "other than normal() and bernoulli()")]
    [InlineData("bernoulli(0.5) + bernoulli(0.5)", "second bernoulli()")]
    [InlineData("mean(x^2)", "multiplies two values")]
    public void A_scenario_that_needs_rows_is_told_which_expression_does(string expression, string reason)
    {
        var scenario = Scenario.Create(Plain("w + normal(A, 1)", expression)).OrThrow();
        scenario.Simulate(Summaries).Refused(Cause.InvalidOption, $"individual.w = \"{expression}\"", reason);
        Assert.Equal(DrawMethod.Rows, scenario.Power(Few).OrThrow()[0].Draw);
    }

    [Fact]
    public void A_variable_that_is_not_analyzed_is_no_obstacle() =>
        Assert.True(
            Scenario.Create(Plain("x + normal(0, 1)", "exp(x)")).Bind(scenario => scenario.Simulate(Summaries)).IsSuccess);

    [Fact]
    public void Power_prefers_summaries_and_a_simulation_rows()
    {
        var scenario = Samples.Scenario("study1-1");
        Performance Simulated(SimulationOptions options) => scenario.Simulate(options).OrThrow().Results[0];
        Assert.Equal(Simulated(Summaries), scenario.Power(Few).OrThrow()[0].Performance);
        Assert.Equal(Simulated(Few), scenario.Power(Few with { Draw = DrawMethod.Rows }).OrThrow()[0].Performance);
        Assert.NotEqual(Simulated(Few), Simulated(Summaries));
    }

    [Fact]
    public void A_seed_gives_the_same_estimates_under_every_variance()
    {
        double[] Estimates(Variance variance) =>
        [
            .. Samples.Scenario("study1-1")
                .Replicates(Summaries with { Analysis = new() { Variance = variance, Reml = true } })
                .OrThrow()
                .Select(replicate => replicate.Result.OrThrow().Estimate),
        ];
        Assert.All(Enum.GetValues<Variance>(), variance =>
            Assert.Equal(Estimates(Variance.Robust), Estimates(variance), (a, b) => Math.Abs(a - b) < 1e-8));
    }

    [Theory]
    [InlineData("1e-7"), InlineData("1e-5"), InlineData("0")]
    public void So_it_does_where_covariates_are_nearly_collinear_within_clusters(string noise)
    {
        var near = Plain("x + g + normal(A, 1)", $"x + g + normal(0, {noise})").WithCovariates("x", "w");
        double[] Variances(Variance variance) =>
        [
            .. Scenario.Create(near).OrThrow()
                .Replicates(Summaries with { Analysis = new() { Variance = variance, Estimators = [Estimator.MixedAncova1] } })
                .OrThrow()
                .Select(replicate => replicate.Result.OrThrow().Sigma2.Value),
        ];
        Assert.Equal(Variances(Variance.Model), Variances(Variance.Cr0), (a, b) => Math.Abs(a / b - 1) < 1e-4);
    }

    [Fact]
    public void No_result_changes_where_an_arm_s_total_stands_in_for_its_clusters_own()
    {
        var scenario = Samples.Scenario("study1-1");
        var program = DrawChoice.Program(scenario, Summaries);
        double[] Results(FitSettings settings)
        {
            var plan = new SimulationPlan(program.Shape, settings, scenario.Clusters, 1);
            using var work = new Workspace<Lane1>(plan.Length);
            TrialDraw<Lane1, SpanMemory<Lane1>, ArrayTape>.Simulate(work.Memory, plan, default(LinearFamily), new(program), 1);
            return Array.ConvertAll(work.Span[..plan.Fit.ResultsEnd].ToArray(), lane => lane.Value);
        }

        AnalysisOptions[] analyses =
        [
            .. Enum.GetValues<Variance>().Select(variance => new AnalysisOptions { Variance = variance }),
            new() { Permutations = 99 },
        ];
        Assert.All(analyses, analysis =>
        {
            var settings = new SimulationRun(scenario, Summaries with { Analysis = analysis }).Plan.Fit.Settings;
            var shared = settings with { Flags = settings.Flags | FitFlags.Recommended };
            Assert.True(shared.ReadsEachWithin);

            // Fields that do not apply are NaN in both.
            Assert.Equal((double)FitStatus.Ok, Results(settings)[Field.Status]);
            Assert.Equal(Results(shared), Results(settings), (a, b) => a.Equals(b) || Math.Abs(a - b) < 1e-7);
        });
    }

    [Fact]
    public void What_needs_one_way_refuses_the_other()
    {
        var scenario = Samples.Scenario("study1-1");
        var custom = Few.WithCustomEstimator("own", trial => new CustomFit(trial.Individuals, 1, 10));
        Assert.Equal(DrawMethod.Rows, scenario.Power(custom).OrThrow()[0].Draw);
        scenario.Simulate(custom with { Draw = DrawMethod.Summaries }).Refused(Cause.InvalidOption, "custom estimator");
        Scenario.FromPilot(Samples.Fixture(), 1).Bind(pilot => pilot.Power(Few with { Draw = DrawMethod.Rows }))
            .Refused(Cause.InvalidOption, "no rows");
    }

    [Fact]
    public void A_binary_outcome_whose_effect_was_moved_is_still_a_count()
    {
        var binary = new ScenarioDefinition(20, "400", "y").WithIndividualVariable("y", "bernoulli(0.2 + 0.1 * A)");
        foreach (double effect in new[] { 0.02, 0.25 })
        {
            var moved = Scenario.Create(binary).Bind(made => made.WithEffect(effect)).OrThrow();
            var simulation = moved.Simulate(Summaries).OrThrow();
            Close.Absolute(0, simulation.Results[0].Bias.Value.Value, 0.005);
        }
    }

    [Fact]
    public void Every_lane_width_draws_the_same_trials_within_its_workspace()
    {
        foreach (int width in new[] { 1, 2, 8 })
        {
            BackendChecks.DrawsTheSameEitherWay(new CpuBackend("checked", width, 1) { ChecksBounds = true });
        }
    }

    [Theory]
    [InlineData("bernoulli(logistic(x))"), InlineData("(x > -1) * (g < 1)")]
    public void The_kernels_drop_the_rows_that_generate_leaves_blank(string observed)
    {
        var definition = Plain("x + g + normal(A, 1)", "0") with { Observed = observed, Covariates = ["g", "x"] };
        var scenario = Scenario.Create(definition).OrThrow();
        Assert.Contains(scenario.Generate(1, 1).OrThrow().Data.Outcome, double.IsNaN);
        foreach (var replicate in scenario.Replicates(new() { Replicates = 5 }).OrThrow())
        {
            var expected = Samples.Drawn(scenario, replicate.Number).Only(replicate.Estimator);
            Close.Relative(expected.Value, replicate.Result.OrThrow().Estimate, 1e-8);
        }

        scenario.Simulate(Summaries).Refused(Cause.InvalidOption, $"observed = \"{observed}\"");
    }

    [Fact]
    public void The_true_effect_counts_those_without_an_outcome()
    {
        var selective = Plain("A * (1 + x)", "0") with { Observed = "x > 0", Effect = "", Covariates = [] };
        var truth = Scenario.Create(selective).OrThrow().Source.Truth(Estimand.ClusterAverage, EffectScale.Difference);
        Close.Absolute(1, truth.Value, 0.01);
    }

    [Fact]
    public void Observed_must_be_0_or_1()
    {
        Scenario.Create(Plain("x", "0") with { Observed = "0.8" }).Refused(Cause.InvalidScenario, "bernoulli(p)");
        var chance = Scenario.Create(Plain("x + normal(0, 1)", "0") with { Observed = "logistic(x)" }).OrThrow();
        chance.Generate(1, 1).Refused(Cause.InvalidScenario, "0 or 1");
        Assert.False(chance.Simulate(Few).IsSuccess);
    }

    [Fact]
    public void Cluster_level_covariates_have_no_triangle()
    {
        string[] names = [.. Enumerable.Range(0, 500).Select(c => $"z{c}")];
        var wide = Plain("x", "0") with
        {
            Clusters = 5000,
            ClusterVariables = [.. names.Select(name => new Variable(name, "normal(0, 1)"))],
        };
        Assert.InRange(new SimulationRun(Scenario.Create(wide.WithCovariates(names)).OrThrow(), Few).Plan.Length, 1, 20_000_000);
    }

    [Fact]
    public void Shards_that_were_drawn_differently_do_not_belong_together()
    {
        JsonObject Described(SimulationOptions options) =>
            RunDescription.Of([new([], new SimulationRun(Samples.Scenario("study1-1"), options))], "1");
        Assert.Contains("--draw", RunDescription.Difference(Described(Few), Described(Summaries)));
        Assert.Equal(DrawMethod.Summaries, RunDescription.Read(Described(Summaries))[0].Value.Options.Draw.Value);
    }

    private static ScenarioDefinition Plain(string outcome, string between) =>
        new ScenarioDefinition(20, "uniform_int(3, 9)", "y") { Effect = "1" }
            .WithClusterVariable("g", "normal(0, 1)")
            .WithIndividualVariable("x", "normal(0, 1)")
            .WithIndividualVariable("w", between)
            .WithIndividualVariable("y", outcome)
            .WithCovariates("x");
}
