namespace Crt.Kernels;

/// <summary>
/// Logistic, Poisson and GEE models, and any linear ones in the same list. They read both cells and summaries, and
/// whichever of the two the rows were reduced to gives the other.
/// </summary>
internal readonly struct GeneralizedFamily(GeneralizedPlan regions) : IWorkingFamily<GeneralizedFamily>
{
    private readonly GeneralizedPlan regions = regions;

    public int Length => regions.Length;

    public int InputEnd => regions.Cells.Spreads.Start;

    public static GeneralizedFamily Plan(in FitPlan fit, int start, CellShape cells) => new(new(fit, start, cells));

    /// <summary>Each fit passes over the cells several times.</summary>
    public static double Cost(in FitPlan fit, double cells)
    {
        const double Passes = 6, PerCell = 40, PerCluster = 200;
        double columns = fit.MostColumns, points = Math.Max(1, 2 * fit.Settings.Quadrature - 1);
        double fits = 1 + fit.Settings.Permutations + (GeneralizedPlan.HasRefits(fit.Settings) ? fit.Clusters : 0);
        double pass = points * (cells * (PerCell + 2.0 * fit.Varying * fit.Varying) + fit.Clusters * PerCluster)
            + (fit.Clusters + columns) * columns * columns;
        return fits * fit.Settings.Models.Count * Passes * pass;
    }

    public static bool SharesRefits(in FitPlan fit) => GeneralizedPlan.HasRefits(fit.Settings);

    static void IFamily<GeneralizedFamily>.Load<T>(
        ReadOnlySpan<TrialCells> cells, in FitPlan fit, in GeneralizedFamily plan, Span<T> work) =>
        CellLanes.Load(cells, fit, plan.regions, work);

    [MethodImpl(Inline)]
    static T IFamily<GeneralizedFamily>.Reduce<T, TMemory>(TMemory work, in FitPlan fit, in GeneralizedFamily plan)
    {
        bool hasCells = fit.Settings.Models.Family != Family.Gaussian;
        T status = hasCells ? Kernel<T, TMemory>.Part(work, plan.regions.Cells.Header)[CellLayout.Status] : 0;
        return Kernel<T, TMemory>.GeneralizedAnalysis.Prepare(work, fit, plan.regions, hasCells, status);
    }

    [MethodImpl(Inline)]
    static T IFamily<GeneralizedFamily>.Draw<T, TMemory, TTape>(
        TMemory work, in SimulationPlan drawing, in GeneralizedFamily plan, TTape tape, T replicate)
    {
        bool hasCells = plan.regions.Cells.Cells.Length > 0;
        T status = hasCells
            ? CellDraw<T, TMemory, TTape>.Run(work, drawing, plan.regions, tape, replicate)
            : TrialDraw<T, TMemory, TTape>.Summaries(work, drawing, tape, replicate);
        return Kernel<T, TMemory>.GeneralizedAnalysis.Prepare(work, drawing.Fit, plan.regions, hasCells, status);
    }

    [MethodImpl(Inline)]
    static void IFamily<GeneralizedFamily>.Estimate<T, TMemory>(
        TMemory work, in FitPlan fit, in GeneralizedFamily plan, int slot, T status, Depth depth,
        ref Kernel<T, TMemory>.FitTask task, Kernel<T, TMemory>.Result result) =>
        Kernel<T, TMemory>.GeneralizedAnalysis.Estimate(work, fit, plan.regions, slot, status, depth, ref task, result);

    [MethodImpl(Inline)]
    static T IWorkingFamily<GeneralizedFamily>.Predict<T, TMemory>(
        TMemory work, in FitPlan fit, in GeneralizedFamily plan, in WeightingPlan weighting,
        ref Kernel<T, TMemory>.WorkingFit working, T status, Kernel<T, TMemory>.Result result) =>
        fit.Settings.Models[working.Slot].IsGeneralized
            ? Kernel<T, TMemory>.Predictions.Generalized(
                work, fit, plan.regions, weighting, ref working, status, result)
            : Kernel<T, TMemory>.Predictions.Linear(work, fit, weighting, working, status, result);
}
