namespace Crt.Kernels;

/// <summary>Takes consecutive replicates' results: for each replicate, one per wanted estimator.</summary>
internal delegate void ChunkHandler(int firstReplicate, ReadOnlySpan<FitResult> results);

internal delegate void TrialHandler(int trial, TrialResults results);

/// <summary>One trial's results where the kernel left them, <paramref name="stride"/> apart among other trials'.</summary>
internal readonly ref struct TrialResults(ReadOnlySpan<double> data, int stride, in FitPlan plan)
{
    private readonly ReadOnlySpan<double> data = data;
    private readonly ref readonly FitPlan plan = ref plan;

    [MethodImpl(Inline)]
    public FitResult Result(int slot)
    {
        FitResult result = default;
        Read(slot, ref result);
        return result;
    }

    /// <summary>NaN for a column that was dropped.</summary>
    public double Coefficient(int slot, int column) => data[(slot * plan.ResultLength + Field.Count + column) * stride];

    public void CopyInfluence(int slot, Span<double> influence)
    {
        for (int i = 0, at = (slot * plan.ResultLength + Field.Count + plan.MostColumns) * stride; i < influence.Length; i++, at += stride)
        {
            influence[i] = data[at];
        }
    }

    [MethodImpl(Inline)]
    public void CopyTo(Span<FitResult> results)
    {
        for (int slot = 0; slot < results.Length; slot++)
        {
            Read(slot, ref results[slot]);
        }
    }

    [MethodImpl(Inline)]
    private void Read(int slot, ref FitResult result) => result.Read(data[(slot * plan.ResultLength * stride)..], stride, plan.Settings);
}
