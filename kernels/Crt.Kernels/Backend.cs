using Crt.Kernels;

namespace Crt;

/// <summary>
/// Where the kernels run. One back end gives identical bits for any thread count, and different back ends agree to
/// 1e-9. The GPU back ends are in the Crt.Kernels.Gpu package.
/// </summary>
public abstract class Backend
{
    /// <summary>The replicates that are tallied together. Work is only ever divided between such chunks.</summary>
    internal const int Chunk = 64;

    private protected Backend()
    {
    }

    /// <summary>The CPU's widest vectors, on all its cores.</summary>
    public static Backend Simd { get; } = new CpuBackend("simd", LaneWidths.Widest, Environment.ProcessorCount);

    /// <summary>One trial at a time, on all the CPU's cores.</summary>
    public static Backend Scalar { get; } = new CpuBackend("scalar", 1, Environment.ProcessorCount);

    /// <summary>The name that <c>--backend</c> takes.</summary>
    public abstract string Name { get; }

    /// <summary>The most CPU threads that it uses.</summary>
    public abstract int Threads { get; }

    /// <summary>The replicates to ask for at a time where results are wanted in order: enough to keep it busy.</summary>
    internal virtual int Wave => 64 * Chunk;

    /// <summary>The given trials that keep it busy. With no more at a time, their records stay in the cache.</summary>
    internal virtual int TrialsAtOnce => int.MaxValue;

    /// <summary>The name and the threads.</summary>
    public override string ToString() => $"{Name} on {Threads} {(Threads == 1 ? "thread" : "threads")}";

    /// <summary>The same back end on at most this many CPU threads.</summary>
    public abstract Backend WithThreads(int threads);

    /// <summary>Draws and analyzes a range of replicates. Chunks arrive in any order, on any thread.</summary>
    internal void Simulate(ReplicateRange range, ChunkHandler handle, CancellationToken cancellation) =>
        FamilyChoice.For(range.Models).Simulate(this, range, handle, cancellation);

    /// <summary>The same, and returns all the results: by replicate, and within one by model.</summary>
    internal FitResult[] Collect(ReplicateRange range, ChunkHandler? also, CancellationToken cancellation)
    {
        var fits = new FitResult[range.Count * range.Models.Count];
        Simulate(range, (at, results) =>
        {
            results.CopyTo(fits.AsSpan((at - range.First) * range.Models.Count));
            also?.Invoke(at, results);
        }, cancellation);
        return fits;
    }

    /// <summary>The same for a caller that wants only each chunk's sums, which a device forms itself.</summary>
    internal void Tally(ReplicateRange range, ChunkTally tally, SumsHandler handle, CancellationToken cancellation) =>
        FamilyChoice.For(range.Models).Tally(this, range, tally, handle, cancellation);

    /// <summary>Analyzes given trials. They arrive in any order, on any thread.</summary>
    internal void Fit(TrialSource source, FitSettings settings, TrialHandler handle, CancellationToken cancellation)
    {
        if (source.Count > 0)
        {
            FamilyChoice.For(settings.Models).Fit(this, source, settings, handle, cancellation);
        }
    }

    // A back end writes each of its drivers once, for whichever family was chosen.
    internal abstract void Simulate<TFamily>(ReplicateRange range, ChunkHandler handle, CancellationToken cancellation)
        where TFamily : unmanaged, IFamily<TFamily>;

    internal virtual void Tally<TFamily>(
        ReplicateRange range, ChunkTally tally, SumsHandler handle, CancellationToken cancellation)
        where TFamily : unmanaged, IFamily<TFamily> =>
        Simulate<TFamily>(range, tally.Before(handle), cancellation);

    internal abstract void Fit<TFamily>(
        TrialSource source, FitSettings settings, TrialHandler handle, CancellationToken cancellation)
        where TFamily : unmanaged, IFamily<TFamily>;
}
