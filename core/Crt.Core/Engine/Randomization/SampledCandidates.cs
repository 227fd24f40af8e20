using System.Runtime.InteropServices;

namespace Crt;

/// <summary>How many different allocations are drawn as candidates, and from which seed.</summary>
internal sealed record AllocationSample(int Size, long Seed);

/// <summary>Different allocations in the order drawn. A draw that repeats an earlier one is passed over.</summary>
internal sealed class SampledCandidates : Candidates, IEqualityComparer<int>
{
    private readonly ulong[] treated;
    private readonly double[] scores;

    public SampledCandidates(AllocationDesign design, AllocationSample sample, CancellationToken cancellation)
        : base(design)
    {
        (treated, scores) = (new ulong[sample.Size * design.Words], new double[sample.Size]);
        Lots lots = Lots.ForCandidates(sample.Seed);
        var drawn = new HashSet<int>(sample.Size, this);
        while (drawn.Count < sample.Size)
        {
            cancellation.ThrowIfCancellationRequested();
            int next = drawn.Count;
            design.Draw(lots, At(next));
            if (drawn.Add(next))
            {
                scores[next] = design.Score(At(next));
            }
        }
    }

    public override void Scan(BlockHandler handle)
    {
        ulong[] none = new ulong[Design.Words];
        for (int first = 0; first < scores.Length; first += BlockLength)
        {
            int count = Math.Min(BlockLength, scores.Length - first);
            handle(scores.AsSpan(first, count), none, treated.AsSpan(first * Design.Words));
        }
    }

    bool IEqualityComparer<int>.Equals(int x, int y) => At(x).SequenceEqual(At(y));

    int IEqualityComparer<int>.GetHashCode(int candidate)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(At(candidate)));
        return hash.ToHashCode();
    }

    private Span<ulong> At(int candidate) => treated.AsSpan(candidate * Design.Words, Design.Words);
}
