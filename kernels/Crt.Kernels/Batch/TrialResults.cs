namespace Crt.Kernels;

/// <summary>Takes consecutive replicates' results: for each replicate, one per model.</summary>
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
        result.Read(Record(slot), stride, plan.Settings);
        return result;
    }

    [MethodImpl(Inline)]
    public void CopyTo(Span<FitResult> results)
    {
        for (int slot = 0; slot < results.Length; slot++)
        {
            results[slot].Read(Record(slot), stride, plan.Settings);
        }
    }

    /// <summary>One of the fields that only <see cref="FitFlags.Details"/> adds.</summary>
    public double Detail(int slot, int field) => Record(slot)[field * stride];

    /// <summary>NaN for a column that was dropped.</summary>
    public double Coefficient(int slot, int column) => Detail(slot, plan.Results.Coefficients.Start + column);

    /// <summary>What a cluster's absorbed level adds to the intercept; NaN if the fit absorbed none.</summary>
    public double Intercept(int slot, int cluster) =>
        plan.Results.Intercepts.Length > 0 ? Detail(slot, plan.Results.Intercepts.Start + cluster) : double.NaN;

    public void CopyInfluence(int slot, Span<double> influence)
    {
        ReadOnlySpan<double> values = Record(slot)[(plan.Results.Influence.Start * stride)..];
        for (int i = 0; i < influence.Length; i++)
        {
            influence[i] = values[i * stride];
        }
    }

    [MethodImpl(Inline)]
    private ReadOnlySpan<double> Record(int slot) => data[(slot * plan.Results.Stride * stride)..];
}
