using Crt.Cli;
using Crt.IO;
using Crt.Kernels.Gpu;
using Crt.Tests.Kernels;

namespace Crt.Tests.Devices;

/// <summary>What every back end must pass.</summary>
internal static class BackendChecks
{
    /// <summary>Uses every operation and sampler, and makes some replicates fail through a NaN.</summary>
    public static readonly ScenarioDefinition Everything = new ScenarioDefinition(14, "binomial(3 + poisson(6), 0.8)", "y")
    {
        Scheme = AssignmentScheme.Matched,
        Strata = "g",
        AnalysisStrata = "g",
        Effect = "0",
    }
        .WithClusterVariable("g", "student_t(5)")
        .WithClusterVariable("h", "gamma(0.4, 1) + poisson(30) / 30 + (0 < log(g + 2.5))")
        .WithIndividualVariable("x", "uniform(-1, 1) + cos(h)")
        .WithIndividualVariable(
            "y",
            "abs(x)^1.5 + min(x, g) - max(next(x), mean(x)) / h + (x <= g) + (round(x) == 1) * (round(g) != 0)"
                + " + sqrt(exp(sin(x))) + bernoulli(logistic(x) * 1.01) + normal(A, h)")
        .WithCovariates("x", "N");

    private static readonly ScenarioDefinition UnequalStrata = new ScenarioDefinition(30, "uniform_int(3, 6)", "y")
    {
        Scheme = AssignmentScheme.Stratified,
        Strata = "s",
        AnalysisStrata = "s",
        Pi = "0.25 + 0.5 * s",
        Effect = "0",
    }
        .WithClusterVariable("s", "bernoulli(0.5)")
        .WithIndividualVariable("x", "normal(0, 1)")
        .WithIndividualVariable("y", "x + normal(s, 1)")
        .WithCovariates("x");

    /// <summary>An event, an averaged normal and a plain one, in clusters from empty to large, with outcomes missing.</summary>
    public static readonly ScenarioDefinition EverySource = new ScenarioDefinition(50, "round(uniform(0, 4.5)^3)", "y")
    {
        Observed = "bernoulli(0.8 + 0.1 * A)",
        Effect = "0",
    }
        .WithClusterVariable("z", "normal(0, 1)")
        .WithIndividualVariable("b", "bernoulli(logistic(z))")
        .WithIndividualVariable("x", "normal(b, 1)")
        .WithIndividualVariable("y", "exp(mean(x)) * x + A * b + normal(z, 2)")
        .WithCovariates("b", "z", "x");

    public static void DrawsTheSameEitherWay(Backend backend)
    {
        // In the study the arms' totals are drawn, and for cr2 they are shared out.
        var (every, study) = (Scenario.Create(EverySource).OrThrow(), Samples.Scenario("study1-1"));
        (Scenario, DrawMethod, Variance)[] runs =
        [
            (every, DrawMethod.Rows, Variance.Robust), (every, DrawMethod.Summaries, Variance.Robust),
            (study, DrawMethod.Summaries, Variance.Robust), (study, DrawMethod.Summaries, Variance.Cr2),
        ];
        foreach (var (scenario, draw, variance) in runs)
        {
            var both = new Agreement(Backend.Simd, backend);
            var analysis = new AnalysisOptions { Backend = both, Variance = variance };
            var options = new SimulationOptions { Replicates = 12, Draw = draw, Analysis = analysis };
            Assert.Equal(12, scenario.Simulate(options).OrThrow().Results[1].Replicates);
            Close.Absolute(0, both.LargestDifference, Agreement.Tolerance, $"{scenario.Name}, {draw}, {variance}");
        }
    }

    /// <summary>With failures, fractional degrees of freedom, a last chunk that is not full, and every kind of test.</summary>
    public static void TalliesAsSimd(Backend backend)
    {
        AnalysisOptions[] analyses =
        [
            new() { Variance = Variance.Cr2, Level = 0.6, Permutations = 4 },
            new() { Estimand = Estimand.IndividualAverage, Level = 0.6 },
            new AnalysisOptions { Variance = Variance.Model }.WithMargin(-3, Alternative.Greater),
        ];
        Assert.All(analyses, analysis =>
            Assert.NotEqual(0, SameTally(Samples.Scenario("study1-1", 8), analysis, backend)[2].Failed));
    }

    /// <summary>SIMD's scores, after asserting that the back end's are the same.</summary>
    public static Performance[] SameTally(Scenario scenario, AnalysisOptions analysis, Backend backend)
    {
        Performance[] On(Backend chosen) =>
            [.. scenario.Simulate(new() { Replicates = 150, Analysis = analysis with { Backend = chosen } }).OrThrow().Results];
        var expected = On(Backend.Simd);
        foreach (var (a, b) in expected.Zip(On(backend)))
        {
            Assert.Equal(a.Failures, b.Failures.AsEnumerable());
            Assert.Equal(
                (a.RobustCoverage, a.ModelCoverage, a.Power, a.PermutationPower),
                (b.RobustCoverage, b.ModelCoverage, b.Power, b.PermutationPower));
            Close.Absolute(a.Bias.Value.Value, b.Bias.Value.Value, 1e-8);
            Close.Relative(a.MeanRobustSe.Value.Value, b.MeanRobustSe.Value.Value, 1e-8);
            Close.Relative(a.RelativeEfficiency.Value.Value, b.RelativeEfficiency.Value.Value, 1e-8);
        }

        return expected;
    }

    public static void AgreesWithSimd(Backend backend)
    {
        void Check(Scenario scenario, AnalysisOptions options, int replicates) =>
            Close.Absolute(
                0,
                DeviceCheck.LargestDifference(scenario, options, replicates, Backend.Simd, backend),
                Agreement.Tolerance,
                $"{scenario.Name} {options.Variance}");
        foreach (var name in ScenarioFile.BuiltInNames)
        {
            DeviceCheck.Analyses.ToList().ForEach(options =>
                Check(Samples.Scenario(name), options, options.Variance == Variance.Robust && !options.Reml ? 70 : 10));
        }

        RoundingTests.DrawsWhatGenerateWrites(backend);
        Check(DeviceCheck.Rounding, AnalysisOptions.Default, 10);

        var everything = Scenario.Create(Everything).OrThrow();
        Assert.InRange(everything.Simulate(new() { Replicates = 40 }).OrThrow().Results[0].Failed, 2, 30);
        Check(everything, Samples.All with { Variance = Variance.Cr3, Permutations = 5 }, 40);
        Check(Samples.Scenario("rare-binary"), new() { Estimand = Estimand.ClusterAverage, Scale = EffectScale.OddsRatio }, 5);
        Check(Scenario.FromPilot(Samples.Fixture(), 1).OrThrow(), Samples.All.WithVariance(Variance.Cr0), 10);

        DrawsTheSameEitherWay(backend);
        TalliesAsSimd(backend);

        var unequalStrata = Scenario.Create(UnequalStrata).OrThrow();
        Check(unequalStrata, AnalysisOptions.Default, 5);
        Check(unequalStrata, AnalysisOptions.Default.WithVariance(Variance.Jackknife), 5);
        Check(unequalStrata, AnalysisOptions.Default.WithVariance(Variance.KenwardRoger), 5);
        Check(unequalStrata, AnalysisOptions.Default.WithVariance(Variance.Satterthwaite), 5);
        var stratified = Samples.Drawn(unequalStrata);
        Samples.SameEstimates(
            stratified.Analyze(AnalysisOptions.Default).OrThrow(),
            stratified.Analyze(new() { Backend = backend }).OrThrow(),
            Agreement.Tolerance);

        var trials = BatchTests.Assorted();
        var options = Samples.All with { Variance = Variance.Cr2, IccInterval = true };
        var onSimd = Trial.AnalyzeEach(trials, options);
        var onBackend = Trial.AnalyzeEach(trials, options with { Backend = backend });
        foreach (var (expected, actual) in onSimd.Zip(onBackend, (a, b) => (a.OrThrow(), b.OrThrow())))
        {
            Samples.SameEstimates(expected, actual, Agreement.Tolerance);
            Close.Absolute(
                expected.Estimates[1].Components.Value.IccInterval.Value.High,
                actual.Estimates[1].Components.Value.IccInterval.Value.High,
                Agreement.Tolerance);
            Close.Absolute(expected.Estimates[2].Influence[^1], actual.Estimates[2].Influence[^1], Agreement.Tolerance);
            Close.Absolute(
                expected.Estimates[2].Coefficients[^1].Value, actual.Estimates[2].Coefficients[^1].Value, Agreement.Tolerance);
        }
    }
}
