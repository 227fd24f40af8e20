namespace Crt.Kernels.Gpu;

/// <summary>Times back ends on a simulation's first replicates, and throws the results away.</summary>
/// <param name="range">Any of its replicates.</param>
/// <param name="most">The most replicates worth timing at once: those of the job.</param>
/// <param name="clock">Times the batches.</param>
/// <param name="cancellation">Stops the race.</param>
internal sealed class Race(ReplicateRange range, int most, TimeProvider clock, CancellationToken cancellation)
{
    private static readonly TimeSpan LongEnough = TimeSpan.FromSeconds(0.25);

    /// <summary>
    /// Replicates a second. Batches grow until one is long enough to time and is little faster than the last, since
    /// the first pay for compiling and do not fill the back end; or until the rate passes <paramref name="toBeat"/>.
    /// </summary>
    public double Rate(Backend backend, double toBeat = double.PositiveInfinity)
    {
        double best = 0;
        for (long batch = Backend.Chunk; ; batch *= 4)
        {
            int count = (int)Math.Min(batch, most);
            long start = clock.GetTimestamp();
            backend.Simulate(range with { First = 1, Count = count }, (_, _) => { }, cancellation);
            TimeSpan took = clock.GetElapsedTime(start);

            double rate = count / took.TotalSeconds;
            bool settled = took > LongEnough && rate < 1.5 * best;
            best = Math.Max(best, rate);
            if (settled || best > toBeat || count == most)
            {
                return best;
            }
        }
    }
}
