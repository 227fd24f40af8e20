using Crt.Kernels;

namespace Crt.Tests.Devices;

/// <summary>The scalar back end on one thread, which counts its trials.</summary>
internal sealed class CountedCpu : Backend
{
    private readonly int thread = Environment.CurrentManagedThreadId;

    public int Trials { get; private set; }

    public override string Name => Scalar.Name;

    public override int Threads => 1;

    public override Backend WithThreads(int threads) => this;

    /// <summary>On this thread each trial takes a millisecond. The thread that times a device has its own time.</summary>
    public SetClock Clock(Func<long> onDevice) => new(() => Environment.CurrentManagedThreadId == thread ? Trials : onDevice());

    internal override void Simulate<TFamily>(ReplicateRange range, ChunkHandler handle, CancellationToken cancellation)
    {
        Trials += range.Count;
        Scalar.WithThreads(1).Simulate(range, handle, cancellation);
    }

    internal override void Fit<TFamily>(
        TrialSource source, FitSettings settings, TrialHandler handle, CancellationToken cancellation) =>
        throw new NotSupportedException();
}
