namespace Crt.Kernels;

/// <summary>
/// A family of models, as the drivers see it: how rows are reduced, what workspace that takes, and how the reduction is
/// fitted. A value of it is its plan, which goes to a device. Code over one family compiles nothing of another.
/// </summary>
internal interface IFamily<TSelf>
    where TSelf : unmanaged, IFamily<TSelf>
{
    /// <summary>The whole workspace's length, as <see cref="FitPlan.Length"/>.</summary>
    int Length { get; }

    /// <summary>Where all that a given trial brings ends, as <see cref="FitPlan.InputEnd"/>.</summary>
    int InputEnd { get; }

    /// <summary>Reserves its regions, with room for these cells, from where the workspace is free.</summary>
    static abstract TSelf Plan(in FitPlan fit, int start, CellShape cells);

    /// <summary>A generous count of the multiply-adds in the analysis of a trial with so many cells.</summary>
    static abstract double Cost(in FitPlan fit, double cells);

    /// <summary>Whether a lone trial's refits are worth spreading over the lanes.</summary>
    static abstract bool SharesRefits(in FitPlan fit);

    /// <summary>Writes given trials' cells, if they have any, after their source has loaded the rest.</summary>
    static abstract void Load<T>(ReadOnlySpan<TrialCells> cells, in FitPlan fit, in TSelf plan, Span<T> work)
        where T : unmanaged, ILane<T>;

    /// <summary>Finishes the reduction of the trials that were loaded, and returns each lane's status.</summary>
    static abstract T Reduce<T, TMemory>(TMemory work, in FitPlan fit, in TSelf plan)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<TMemory, T>, allows ref struct;

    /// <summary>Draws and reduces one replicate in each lane, and returns its status.</summary>
    static abstract T Draw<T, TMemory, TTape>(
        TMemory work, in SimulationPlan drawing, in TSelf plan, TTape tape, T replicate)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<TMemory, T>, allows ref struct
        where TTape : struct, ITape;

    /// <summary>Fits the model in a slot, and writes its results. The task carries over to the next slot.</summary>
    static abstract void Estimate<T, TMemory>(
        TMemory work, in FitPlan fit, in TSelf plan, int slot, T status, Depth depth,
        ref Kernel<T, TMemory>.FitTask task, Kernel<T, TMemory>.Result result)
        where T : unmanaged, ILane<T>
        where TMemory : struct, IMemory<TMemory, T>, allows ref struct;
}
