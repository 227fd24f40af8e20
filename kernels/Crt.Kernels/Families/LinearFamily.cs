namespace Crt.Kernels;

/// <summary>Linear models. Rows are reduced to summaries, for which the <see cref="FitPlan"/> has all the room.</summary>
internal readonly record struct LinearFamily(int Length, int InputEnd) : IWorkingFamily<LinearFamily>
{
    /// <summary>With fewer clusters, the jackknife costs less than filling every lane with the trial.</summary>
    private const int FewestShared = 64;

    public static LinearFamily Plan(in FitPlan fit, int start, CellShape cells) => new(start, fit.InputEnd);

    public static double Cost(in FitPlan fit, double cells)
    {
        double columns = fit.MostColumns, clusters = fit.Clusters;
        double refits = fit.Settings.Method.Has(VarianceTraits.Jackknife) ? clusters : 0;
        double fits = 1 + fit.Settings.Permutations + refits;
        return fits * fit.Settings.Models.Count * (clusters + 10 * columns) * columns * columns;
    }

    public static bool SharesRefits(in FitPlan fit) =>
        fit.Settings.Method.Has(VarianceTraits.Jackknife) && fit.Clusters >= FewestShared;

    static void IFamily<LinearFamily>.Load<T>(
        ReadOnlySpan<TrialCells> cells, in FitPlan fit, in LinearFamily plan, Span<T> work)
    {
    }

    [MethodImpl(Inline)]
    static T IFamily<LinearFamily>.Reduce<T, TMemory>(TMemory work, in FitPlan fit, in LinearFamily plan) => 0;

    [MethodImpl(Inline)]
    static T IFamily<LinearFamily>.Draw<T, TMemory, TTape>(
        TMemory work, in SimulationPlan drawing, in LinearFamily plan, TTape tape, T replicate) =>
        TrialDraw<T, TMemory, TTape>.Summaries(work, drawing, tape, replicate);

    [MethodImpl(Inline)]
    static void IFamily<LinearFamily>.Estimate<T, TMemory>(
        TMemory work, in FitPlan fit, in LinearFamily plan, int slot, T status, Depth depth,
        ref Kernel<T, TMemory>.FitTask task, Kernel<T, TMemory>.Result result)
    {
        Kernel<T, TMemory>.TrialAnalysis.TurnTo(work, fit, slot, status, ref task);
        Kernel<T, TMemory>.TrialAnalysis.Estimate(work, fit, ref task, depth, result);
    }

    [MethodImpl(Inline)]
    static T IWorkingFamily<LinearFamily>.Predict<T, TMemory>(
        TMemory work, in FitPlan fit, in LinearFamily plan, in WeightingPlan weighting,
        ref Kernel<T, TMemory>.WorkingFit working, T status, Kernel<T, TMemory>.Result result) =>
        Kernel<T, TMemory>.Predictions.Linear(work, fit, weighting, working, status, result);
}
