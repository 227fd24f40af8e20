using Crt.Cli;
using Crt.Kernels;
using Crt.Kernels.Gpu;
using Crt.Tests.Simulations;

namespace Crt.Tests.Devices;

/// <summary>The kernels that weight for missing outcomes, on every back end.</summary>
public class WeightedDeviceTests
{
    [Theory]
    [InlineData(1, Family.Gaussian), InlineData(8, Family.Gaussian), InlineData(1, Family.Binomial)]
    public void Other_lane_widths_agree_with_SIMD(int width, Family family) =>
        AgreesWithSimd(new CpuBackend("test", width, 1), family);

    [SkippableTheory]
    [InlineData(Family.Gaussian), InlineData(Family.Binomial)]
    public void The_CPU_accelerator_agrees_with_SIMD(Family family)
    {
        Needs.Time();
        using var device = Crt.Kernels.Gpu.Devices.OpenCpuAccelerator();
        AgreesWithSimd(device, family);
    }

    [SkippableTheory]
    [InlineData(Family.Gaussian), InlineData(Family.Binomial)]
    public void The_generated_OpenCL_C_runs_and_agrees_with_SIMD(Family family)
    {
        Gcc.IsNeeded();
        using var device = new DeviceBackend("test", "gcc", 1, new LaunchQueue(new CompiledLauncher(), TimeProvider.System), 1);
        AgreesWithSimd(device, family);
    }

    [Theory, MemberData(nameof(CompilerTests.Kernels), MemberType = typeof(CompilerTests))]
    public void Only_the_weighted_kernels_hold_weighting_s_stages(string kernel) => Assert.Equal(
        kernel.Contains("Weighted", StringComparison.Ordinal),
        PtxAsC.Functions(GeneratedCode.Ptx(kernel, current: true).PTXAssembly)
            .Any(function => function.StartsWith("MeasureFromOrigin_", StringComparison.Ordinal)));

    internal static void AgreesWithSimd(Backend backend, Family family)
    {
        var options = new AnalysisOptions
        {
            MissingOutcomes = MissingOutcomes.Weight,
            Family = family,
            Estimators = [Estimator.MixedAncova1, Estimator.IndividualAncova2],
        };
        foreach (var scenario in WeightedSimulationTests.Designs.Values.Select(design => Scenario.Create(design).OrThrow()))
        {
            Close.Absolute(0, DeviceCheck.LargestDifference(scenario, options, 6, Backend.Simd, backend), Agreement.Tolerance);
            var trial = Samples.Drawn(scenario, 2);
            Samples.SameEstimates(
                trial.Analyze(options).OrThrow(),
                trial.Analyze(options with { Backend = backend }).OrThrow(),
                Agreement.Tolerance);
        }
    }
}
