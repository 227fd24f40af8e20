using Crt.Kernels;

namespace Crt;

public sealed partial record Trial
{
    /// <summary>Makes many trials on the backend's threads, each while its rows are still in the cache.</summary>
    internal static Result<Trial>[] CreateEach(
        Func<Result<TrialData>>[] cuts, Backend backend, CancellationToken cancellation)
    {
        var trials = new Result<Trial>[cuts.Length];
        void CreateSome(Workers workers)
        {
            while (workers.TryTake(out int t))
            {
                trials[t] = cuts[t]().Bind(Create);
            }
        }

        Workers.Run(backend.Threads, cuts.Length, CreateSome, cancellation);
        return trials;
    }
}
