using Crt.Cli;
using Crt.Kernels;
using Crt.Kernels.Gpu;

namespace Crt.Tests.Devices;

public class DeviceTests
{
    [Fact]
    public void The_CPU_accelerator_agrees_with_SIMD()
    {
        using var device = Crt.Kernels.Gpu.Devices.OpenCpuAccelerator();
        BackendChecks.AgreesWithSimd(device);
    }

    [SkippableFact]
    public void The_generated_OpenCL_C_runs_and_agrees_with_SIMD()
    {
        Gcc.IsNeeded();
        using var device = new DeviceBackend("test", "gcc", 1, new LaunchQueue(new CompiledLauncher(), TimeProvider.System), 1);
        BackendChecks.AgreesWithSimd(device);
    }

    [Theory]
    [InlineData(1), InlineData(2), InlineData(4), InlineData(8)]
    public void Every_lane_width_agrees_with_SIMD(int width) => BackendChecks.AgreesWithSimd(new CpuBackend("test", width, 1));

    [Theory]
    [InlineData(0.8), InlineData(0.95), InlineData(0.999)]
    public void A_device_s_critical_values_are_right_to_nine_digits(double level)
    {
        var reference = new ReferenceDistribution(IntervalKind.T, level);
        double Critical(double df) => df < 1e7 ? reference.Critical(df) : ReferenceDistribution.NormalCritical(level);
        var nodes = new CriticalValues(Critical).Curve();
        var tape = new ArrayTape(new ScenarioProgram(default, [], [.. nodes]));
        Assert.All([0.5, 0.77, 1, 1.3, 2.9, 7, 18.4, 197, 1500.5], df =>
            Close.Relative(reference.Critical(df), CriticalCurve.At(tape, df).Value, 5e-9, $"df {df}"));
    }

    [Fact]
    public void The_agreement_check_can_fail()
    {
        double Against(Func<ScenarioProgram, ScenarioProgram> fault, Scenario scenario) =>
            DeviceCheck.LargestDifference(scenario, AnalysisOptions.Default, 10, Backend.Simd, new Faulty(fault));
        ScenarioProgram Replacing(ScenarioProgram program, double constant, double wrong) =>
            program with { Constants = [.. program.Constants.Select(value => value == constant ? wrong : value)] };

        Assert.Equal(0, Against(program => program, DeviceCheck.Rounding));
        Assert.InRange(Against(program => Replacing(program, 0.01, Math.BitIncrement(0.01)), DeviceCheck.Rounding), 1e-6, 1e6);
        Assert.Equal(
            double.PositiveInfinity,
            Against(program => Replacing(program, 5, double.NaN), Samples.Scenario("study1-1")));
    }

    [Theory]
    [InlineData("--device 0 --backend simd", "--backend simd does not use")]
    [InlineData("--device -1", "at least 0")]
    [InlineData("--device 0 --backend auto --shard 1/2 --out never.shard", "--backend gpu")]
    public void A_device_that_cannot_be_used_is_refused(string options, string words) =>
        Shell.Crt(["simulate", "study1-1", .. options.Split(' ')]).Refused("--device", words);

    /// <summary>The SIMD path, with a mistake in the scenario that it is given.</summary>
    private sealed class Faulty(Func<ScenarioProgram, ScenarioProgram> fault) : Backend
    {
        public override string Name => "faulty";

        public override int Threads => 1;

        public override Backend WithThreads(int threads) => this;

        internal override void Simulate<TFamily>(ReplicateRange range, ChunkHandler handle, CancellationToken cancellation) =>
            Simd.Simulate(range with { Program = fault(range.Program) }, handle, cancellation);

        internal override void Fit<TFamily>(
            TrialSource source, FitSettings settings, TrialHandler handle, CancellationToken cancellation) =>
            throw new NotSupportedException();
    }
}
