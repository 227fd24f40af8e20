using Crt.Cli;
using Crt.IO;
using Crt.Kernels;
using Crt.Kernels.Gpu;
using Crt.Tests.Kernels;

namespace Crt.Tests.Devices;

public class DeviceTests
{
    /// <summary>Uses every operation and sampler, and makes some replicates fail through a NaN.</summary>
    private static readonly ScenarioDefinition Everything = new ScenarioDefinition(14, "binomial(3 + poisson(6), 0.8)", "y")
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
            "abs(x)^1.5 + min(x, g) - max(next(x), mean(x)) / h + (x <= g) + (round(x) == 1) * (round(g) != 0) + sqrt(exp(sin(x))) + bernoulli(logistic(x) * 1.01) + normal(A, h)")
        .WithCovariates("x", "N");

    public static IEnumerable<object[]> Targets =>
        DeviceCode.Kernels.SelectMany(kernel => new[] { false, true }.Select(current => new object[] { kernel, current }));

    [Theory, MemberData(nameof(Targets))]
    public void Every_kernel_compiles_to_PTX_in_double_precision_with_no_extern(string kernel, bool current)
    {
        var ptx = DeviceCode.Ptx(kernel, current);

        // For any card after Ampere, ILGPU writes sm_80, which the driver compiles forward.
        Assert.Contains(current ? ".target sm_80" : ".target sm_50", ptx, StringComparison.Ordinal);
        Assert.Contains("div.rn.f64", ptx, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"\.extern|\.f32|\.f16|\.approx", ptx);
    }

    [Fact]
    public void The_CPU_accelerator_agrees_with_SIMD()
    {
        using var device = Crt.Kernels.Gpu.Devices.OpenCpuAccelerator();
        Agrees(device);
    }

    [SkippableFact]
    public void The_generated_OpenCL_C_runs_and_agrees_with_SIMD() => CompiledAgrees(OpenClAsC.Of);

    [SkippableFact]
    public void The_generated_PTX_runs_and_agrees_with_SIMD() => CompiledAgrees(PtxAsC.Of);

    [Theory]
    [InlineData(1), InlineData(2), InlineData(4), InlineData(8)]
    public void Every_lane_width_agrees_with_SIMD(int width) => Agrees(new CpuBackend("test", width, 1));

    [Fact]
    public void The_agreement_check_can_fail()
    {
        FitResult First(long seed, int clusters) =>
            new SimulationRun(Samples.Scenario("study1-1", clusters), new() { Seed = seed }).Fits(1, 1, null, default)[2];
        Assert.True(Agreement.Difference(First(1, 20), First(2, 20)) > 1e-3);
        Assert.Equal(double.PositiveInfinity, Agreement.Difference(First(1, 20), First(1, 3)));
    }

    [Fact]
    public void Launches_grow_while_quick_shrink_when_slow_and_fit_the_memory()
    {
        var size = new LaunchSize(capacity: 1_000_000, workspace: 1000);
        int After(double seconds)
        {
            size.Observe(TimeSpan.FromSeconds(seconds));
            return size.Threads;
        }

        Assert.Equal([128, 256, 512, 960, 960, 448, 448], [After(0.01), After(0.01), After(0.01), After(0.01), After(0.01), After(1), After(0.3)]);
        Assert.Throws<BackendException>(() => new LaunchSize(capacity: 1000, workspace: 100));
    }

    [Theory]
    [InlineData(128, true, 16, true), InlineData(128, false, 16, false), InlineData(20, true, 16, false)]
    public void Auto_takes_only_a_GPU_that_has_doubles_and_outweighs_the_CPU(int multiprocessors, bool doubles, int threads, bool taken) =>
        Assert.Equal(taken, BackendFlags.PaysOff(new GpuDevice("test", "CUDA", 1L << 33, multiprocessors, doubles), threads, lanes: 8));

    private static void CompiledAgrees(Func<string, string> source)
    {
        Needs.Program("gcc");
        Needs.That(OperatingSystem.IsLinux(), "needs Linux, to load what gcc builds");
        using var device = new DeviceBackend("test", "gcc", new CompiledLauncher(source), 1);
        Agrees(device);
    }

    private static void Agrees(Backend backend)
    {
        void Check(Scenario scenario, AnalysisOptions options, int replicates) =>
            Close.Absolute(
                0,
                Agreement.LargestDifference(scenario, new() { Replicates = replicates, Analysis = options }, backend),
                Agreement.Tolerance,
                $"{scenario.Name} {options.Variance}");
        foreach (var name in ScenarioFile.BuiltInNames)
        {
            Array.ForEach(Agreement.Methods, options =>
                Check(Samples.Scenario(name), options, options.Variance == Variance.Robust && !options.Reml ? 70 : 10));
        }

        var everything = Scenario.Create(Everything).OrThrow();
        Assert.InRange(everything.Simulate(new() { Replicates = 40 }).OrThrow().Results[0].Failed, 2, 30);
        Check(everything, Samples.All with { Variance = Variance.Cr3, Permutations = 5 }, 40);
        Check(Samples.Scenario("rare-binary"), new() { Estimand = Estimand.ClusterAverage, Scale = EffectScale.OddsRatio }, 5);
        Check(Scenario.FromPilot(Samples.Fixture(), 1).OrThrow(), Samples.All.WithVariance(Variance.Cr0), 10);

        var trials = BatchTests.Assorted();
        var options = Samples.All with { Variance = Variance.Cr2, IccInterval = true };
        foreach (
            var (expected, actual) in Trial
                .AnalyzeEach(trials, options)
                .Zip(Trial.AnalyzeEach(trials, options with { Backend = backend }), (a, b) => (a.OrThrow(), b.OrThrow())))
        {
            Samples.SameEstimates(expected, actual, Agreement.Tolerance);
            Close.Absolute(
                expected.Estimates[1].Components.Value.IccInterval.Value.High,
                actual.Estimates[1].Components.Value.IccInterval.Value.High,
                Agreement.Tolerance);
            Close.Absolute(expected.Estimates[2].Influence[^1], actual.Estimates[2].Influence[^1], Agreement.Tolerance);
            Close.Absolute(expected.Estimates[2].Coefficients[^1].Value, actual.Estimates[2].Coefficients[^1].Value, Agreement.Tolerance);
        }
    }
}
