using Crt.Cli;
using Crt.Kernels.Gpu;
using Gpus = Crt.Kernels.Gpu.Devices;

namespace Crt.Tests.Devices;

/// <summary>
/// ILGPU's real OpenCL launcher, on a real driver: conda-forge's PoCL, which runs on the CPU. That needs its own C++
/// library from the start of a process, so each check has a process, which begins in <see cref="Main"/>.
/// </summary>
public sealed class PoclTests : IDisposable
{
    private readonly Scratch cache = new();

    /// <summary>In one process, since nearly all of the time goes to compiling the kernels.</summary>
    [SkippableFact]
    public void Every_family_agrees_with_SIMD_and_auto_hands_over() => Run(nameof(Agree));

    [SkippableFact]
    public void A_process_ends_well_without_waiting_for_the_driver_s_compiler()
    {
        Run(nameof(EndWhileCompiling));
        Assert.Empty(Directory.GetFiles(cache.Folder, "Kernel_Simulate*", SearchOption.AllDirectories));
    }

    public void Dispose() => cache.Dispose();

    /// <summary>A failed assertion ends the process with its message.</summary>
    internal static void Main(string[] arguments)
    {
        Action check = arguments[0] == nameof(Agree) ? Agree : EndWhileCompiling;
        check();
        Console.Write(check.Method.Name);
    }

    private static DeviceBackend Open() => Gpus.OpenGpu(0, TimeProvider.System, onCpu: true);

    private static void Agree()
    {
        using var device = Open();
        Assert.DoesNotContain(device.Device, Gpus.List().Select(gpu => gpu.Name));
        BackendChecks.AgreesWithSimd(device);
        Assert.Equal(0, DeviceCheck.LargestDifference(Samples.Scenario("study2-1"), Samples.All, 10, Backend.Scalar, device));
        GeneralizedDeviceTests.AgreesWithSimd(device);
        var awkward = Scenario.Create(GeneralizedDeviceTests.Awkward).OrThrow();
        foreach (var family in new[] { Family.Binomial, Family.Poisson })
        {
            var analysis = new AnalysisOptions { Family = family, Estimators = [Estimator.MixedAncova1, Estimator.GeeAncova1] };
            BackendChecks.SameTally(awkward, analysis, device);
        }

        foreach (var family in new[] { Family.Gaussian, Family.Binomial })
        {
            WeightedDeviceTests.AgreesWithSimd(device, family);
            var analysis = new AnalysisOptions { Family = family, MissingOutcomes = MissingOutcomes.Weight };
            BackendChecks.SameTally(awkward, analysis.WithEstimators(Estimator.MixedAncova1), device);
        }

        // By this clock the device takes no time, so it wins.
        var cpu = new CountedCpu();
        using var auto = new AutoBackend(cpu, () => device, _ => { }, longJob: 0, cpu.Clock(onDevice: () => 0));
        CudaTests.Results(auto, 128);
        auto.Racing.Wait();
        Assert.Equal(CudaTests.Results(Backend.Scalar, 700), CudaTests.Results(auto, 700));
        Assert.Equal(("gpu+scalar", true), (auto.Name, cpu.Trials <= 192));
    }

    /// <summary>PoCL writes a source into its cache as it begins on it, and only the kernels' are long.</summary>
    private static void EndWhileCompiling()
    {
        using var auto = new AutoBackend(Backend.Simd, Open, _ => { }, longJob: 0, TimeProvider.System);
        CudaTests.Results(auto, 128);
        var folder = new DirectoryInfo(Environment.GetEnvironmentVariable("POCL_CACHE_DIR")!);
        while (!folder.EnumerateFiles("*.cl").Any(file => file is { Exists: true, Length: > 100_000 }))
        {
            Assert.False(auto.Racing.Wait(10));
        }
    }

    private void Run(string check)
    {
        Needs.Time();
        var conda = Environment.GetEnvironmentVariable("CRT_CONDA") ?? "";
        Needs.That(
            Path.IsPathRooted(conda) && File.Exists(Path.Combine(conda, "etc/OpenCL/vendors/pocl.icd")),
            "needs conda-forge's pocl-cpu in the environment CRT_CONDA, as .ci/run makes it");
        var variables = new Dictionary<string, string>
        {
            ["LD_LIBRARY_PATH"] = Path.Combine(conda, "lib"),
            ["POCL_CACHE_DIR"] = cache.Folder,
        };
        var finished = Shell.Run("dotnet", [typeof(PoclTests).Assembly.Location, check], environment: variables);
        Assert.Equal((check, ""), (finished.Text(), finished.Error));
    }
}
