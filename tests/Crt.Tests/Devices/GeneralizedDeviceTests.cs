using Crt.Cli;
using Crt.Kernels;
using Crt.Kernels.Gpu;
using Crt.Tests.Analyses;

namespace Crt.Tests.Devices;

/// <summary>The logistic, Poisson and GEE kernels on every back end.</summary>
public class GeneralizedDeviceTests
{
    /// <summary>
    /// Strata that are irregular in some replicates, empty clusters, missing outcomes and a cluster-level covariate.
    /// </summary>
    internal static readonly ScenarioDefinition Awkward = new ScenarioDefinition(16, "poisson(12) * bernoulli(0.95)", "y")
    {
        Scheme = AssignmentScheme.Stratified,
        Strata = "s",
        AnalysisStrata = "s",
        Pi = "0.4 + 0.2 * s",
        Observed = "bernoulli(0.9)",
    }
        .WithClusterVariable("s", "bernoulli(0.5)")
        .WithClusterVariable("z", "normal(0, 1)")
        .WithClusterVariable("g", "normal(0, 0.7)")
        .WithIndividualVariable("x", "normal(0, 1)")
        .WithIndividualVariable("y", "bernoulli(logistic(0.5 * x + 0.3 * z + g - 0.5 * A))")
        .WithCovariates("z", "x");

    [Theory]
    [InlineData(1), InlineData(8)]
    public void Other_lane_widths_agree_with_SIMD(int width) => AgreesWithSimd(new CpuBackend("test", width, 1));

    [SkippableFact]
    public void The_CPU_accelerator_agrees_with_SIMD()
    {
        Needs.Time();
        using var device = Crt.Kernels.Gpu.Devices.OpenCpuAccelerator();
        AgreesWithSimd(device);
    }

    [SkippableFact]
    public void The_generated_OpenCL_C_runs_and_agrees_with_SIMD()
    {
        Gcc.IsNeeded();
        using var device = new DeviceBackend("test", "gcc", 1, new LaunchQueue(new CompiledLauncher(), TimeProvider.System), 1);
        AgreesWithSimd(device);
    }

    internal static void AgreesWithSimd(Backend backend)
    {
        var scenario = Scenario.Create(Awkward).OrThrow();
        var logistic = new AnalysisOptions
        {
            Family = Family.Binomial,
            Estimators = AnalysisOptions.AllEstimatorsOf(Family.Binomial),
        };
        AnalysisOptions[] analyses =
        [
            .. DeviceCheck.GeneralizedAnalyses,
            logistic with { Variance = Variance.Model, Permutations = 2 },
            logistic with
            {
                Estimators = [Estimator.GeeUnadjusted],
                Estimand = Estimand.ClusterAverage,
                Scale = EffectScale.OddsRatio,
            },
            new() { Estimators = [Estimator.ClusterAncova1, Estimator.GeeAncova2, Estimator.MixedAncova1] },
        ];
        Assert.All(analyses, options => Close.Absolute(
            0, DeviceCheck.LargestDifference(scenario, options, 6, Backend.Simd, backend), Agreement.Tolerance, $"{options}"));

        var eventless = Awkward.WithIndividualVariable("rare", "bernoulli(0.05) * (1 - y)").WithCovariates("rare", "x");
        var ancova1 = logistic.WithEstimators(Estimator.MixedAncova1, Estimator.GeeAncova1);
        Close.Absolute(
            0,
            DeviceCheck.LargestDifference(Scenario.Create(eventless).OrThrow(), ancova1, 6, Backend.Simd, backend),
            Agreement.Tolerance);

        foreach (var family in Enum.GetValues<Family>())
        {
            var (trial, options) = FamilyReferenceTests.Read(family);
            options = options with { Estimators = [Estimator.MixedAncova2, Estimator.GeeAncova1] };
            Samples.SameEstimates(
                trial.Analyze(options).OrThrow(),
                trial.Analyze(options with { Backend = backend }).OrThrow(),
                Agreement.Tolerance);
        }
    }
}
