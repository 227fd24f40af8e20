namespace Crt.Kernels;

/// <summary>A family whose models can be the working model of weighting for missing outcomes.</summary>
internal interface IWorkingFamily<TSelf> : IFamily<TSelf>
    where TSelf : unmanaged, IWorkingFamily<TSelf>
{
    /// <summary>Writes the <see cref="Kernel{T, TMemory}.Predictions"/>, and returns each lane's status.</summary>
    static abstract T Predict<T, TMemory>(
        TMemory work, in FitPlan fit, in TSelf plan, in WeightingPlan weighting,
        ref Kernel<T, TMemory>.WorkingFit working, T status, Kernel<T, TMemory>.Result result)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<TMemory, T>, allows ref struct;
}

/// <summary>
/// Another family's models, weighted for missing outcomes. Every row is kept, beside that family's reduction of
/// the rows that have an outcome.
/// </summary>
internal readonly struct WeightedFamily<TWorking>(WeightingPlan regions, TWorking working)
    : IFamily<WeightedFamily<TWorking>>
    where TWorking : unmanaged, IWorkingFamily<TWorking>
{
    private readonly WeightingPlan regions = regions;
    private readonly TWorking working = working;

    public int Length => working.Length;

    public int InputEnd => Math.Max(regions.InputEnd, working.InputEnd);

    public static WeightedFamily<TWorking> Plan(in FitPlan fit, int start, CellShape cells)
    {
        var regions = new WeightingPlan(fit, start, cells.Rows);
        return new(regions, TWorking.Plan(fit, regions.Length, cells));
    }

    /// <summary>Each unit passes over the rows several times for their chances, and once for each model.</summary>
    public static double Cost(in FitPlan fit, double cells)
    {
        const double Passes = 6, PerRow = 40;
        double terms = fit.Covariates + 1, pass = cells * (PerRow + terms * (terms + 4));
        return TWorking.Cost(fit, cells) + (fit.Clusters + Passes) * (Passes + fit.Settings.Models.Count) * pass;
    }

    public static bool SharesRefits(in FitPlan fit) => true;

    static void IFamily<WeightedFamily<TWorking>>.Load<T>(
        ReadOnlySpan<TrialCells> cells, in FitPlan fit, in WeightedFamily<TWorking> plan, Span<T> work)
    {
        IncompleteRows.Load(cells[0].EveryRow!, plan.regions, new SpanMemory<T>(work));
        TWorking.Load(fit.Settings.Models.Family == Family.Gaussian ? [] : cells, fit, plan.working, work);
    }

    [MethodImpl(Inline)]
    static T IFamily<WeightedFamily<TWorking>>.Reduce<T, TMemory>(
        TMemory work, in FitPlan fit, in WeightedFamily<TWorking> plan) =>
        Kernel<T, TMemory>.WeightedAnalysis.Prepare(
            work, fit, plan.regions, TWorking.Reduce<T, TMemory>(work, fit, plan.working));

    /// <summary>A replicate is the same trial each time, and drawing it twice costs little beside its refits.</summary>
    [MethodImpl(Inline)]
    static T IFamily<WeightedFamily<TWorking>>.Draw<T, TMemory, TTape>(
        TMemory work, in SimulationPlan drawing, in WeightedFamily<TWorking> plan, TTape tape, T replicate)
    {
        T tooLong = EveryRowDraw<T, TMemory, TTape>.Run(work, drawing, plan.regions, tape, replicate);
        T status = TWorking.Draw(work, drawing, plan.working, tape, replicate);
        status = Statuses.Fail(status, tooLong, FitStatus.TooManyRows);
        return Kernel<T, TMemory>.WeightedAnalysis.Prepare(work, drawing.Fit, plan.regions, status);
    }

    [MethodImpl(Inline)]
    static void IFamily<WeightedFamily<TWorking>>.Estimate<T, TMemory>(
        TMemory work, in FitPlan fit, in WeightedFamily<TWorking> plan, int slot, T status, Depth depth,
        ref Kernel<T, TMemory>.FitTask task, Kernel<T, TMemory>.Result result) =>
        Kernel<T, TMemory>.WeightedAnalysis.Estimate(work, fit, plan.regions, plan.working, slot, status, result);
}
