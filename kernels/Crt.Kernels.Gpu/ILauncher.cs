namespace Crt.Kernels.Gpu;

/// <summary>A device that can run <see cref="DeviceKernels"/>. Arrays hold lane e of thread t at e * threads + t.</summary>
internal interface ILauncher : IDisposable
{
    /// <summary>The doubles that the workspaces may take together.</summary>
    long Capacity { get; }

    /// <summary>Whether a launch that runs for seconds may be killed by the display driver.</summary>
    bool HasWatchdog { get; }

    /// <summary>Runs replicates from <paramref name="first"/> on, and copies back the start of the workspaces.</summary>
    void Simulate(ScenarioProgram program, SimulationPlan plan, int first, int threads, Span<double> results);

    /// <summary>Copies in the origins and summaries, fits, and copies back the start of the workspaces.</summary>
    void Fit(FitPlan plan, int threads, ReadOnlySpan<double> input, Span<double> results);
}
