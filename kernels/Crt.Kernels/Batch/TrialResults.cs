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

    public double[] Influence(int slot, int clusters) => Array(slot, new Region(plan.Results.Influence.Start, clusters));

    /// <summary>The effects, the triangle of their covariance, and each cluster's part of CR2 if that was asked for.</summary>
    public (double[] Values, double[] Covariance, double[] Parts) Effects(int slot) =>
        (Array(slot, plan.Results.Effects), Array(slot, plan.Results.Covariance), Array(slot, plan.Results.Parts));

    /// <summary>Each <see cref="WeightedDetail"/>.</summary>
    public double[] Weighting(int slot) => Array(slot, plan.Results.Weighting);

    private double[] Array(int slot, Region region)
    {
        double[] values = GC.AllocateUninitializedArray<double>(region.Length);
        ReadOnlySpan<double> record = Record(slot);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = record[(region.Start + i) * stride];
        }

        return values;
    }

    [MethodImpl(Inline)]
    private ReadOnlySpan<double> Record(int slot) => data[(slot * plan.Results.Stride * stride)..];
}
