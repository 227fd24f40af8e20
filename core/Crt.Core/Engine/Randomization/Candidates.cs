using System.Runtime.CompilerServices;
using Crt.Kernels;

namespace Crt;

/// <summary>Takes an allocation, which is only lent.</summary>
internal delegate void AllocationHandler(ReadOnlySpan<ulong> treated);

/// <summary>
/// Takes some candidates: their scores, the clusters that all of them treat, and each one's others in turn.
/// </summary>
internal delegate void BlockHandler(ReadOnlySpan<double> scores, ReadOnlySpan<ulong> shared, ReadOnlySpan<ulong> own);

/// <summary>
/// The allocations that are scored, in a fixed order. They are gone through again whenever they are needed.
/// </summary>
internal abstract class Candidates(AllocationDesign design)
{
    /// <summary>The most candidates in a block.</summary>
    protected const int BlockLength = 4096;

    public AllocationDesign Design => design;

    /// <summary>Every allocation of the design, or a sample of them.</summary>
    public static Candidates Of(AllocationDesign design, AllocationSample? sample, CancellationToken cancellation) =>
        sample is null
            ? new EnumeratedCandidates(design, cancellation)
            : new SampledCandidates(design, sample, cancellation);

    public abstract void Scan(BlockHandler handle);

    /// <summary>Goes through the candidates that score up to the cutoff, or tie with it.</summary>
    public void ScanKept(double cutoff, AllocationHandler handle)
    {
        double limit = WithTies(cutoff);
        int[] places = new int[BlockLength];
        ulong[] treated = new ulong[design.Words];
        Scan([MethodImpl(MethodImplOptions.AggressiveOptimization)] (scores, shared, own) =>
        {
            foreach (int place in places.AsSpan(0, BalanceScores.UpTo(scores, limit, places)))
            {
                for (int word = 0; word < treated.Length; word++)
                {
                    treated[word] = shared[word] | own[place * treated.Length + word];
                }

                handle(treated);
            }
        });
    }

    /// <summary>
    /// Scores tie if their roots are within 1e-10, since rounding the columns moves a root by far less.
    /// </summary>
    private static double WithTies(double score)
    {
        double root = Math.Sqrt(score) + 1e-10;
        return root * root;
    }
}
