namespace Crt.Kernels;

/// <summary>Draws the trials of <see cref="TrialDraw{T, TMemory, TTape}"/>, and keeps every row.</summary>
internal static class EveryRowDraw<T, TMemory, TTape>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
    where TTape : struct, ITape
{
    /// <summary>Flags the lanes whose rows there is no room for.</summary>
    [MethodImpl(Stage)]
    public static T Run(TMemory work, in SimulationPlan drawing, in WeightingPlan plan, TTape tape, T replicate)
    {
        Philox<T, TMemory>.Seed(work.At(drawing.Generator), drawing.Seed, replicate);
        _ = TrialDraw<T, TMemory, TTape>.Clusters(work, drawing, tape);
        T tooLong = CellDraw<T, TMemory, TTape>.EmptyIfTooLong(work, drawing);
        var tile = default(Tile);
        work[plan.Starts.Start] = 0;
        for (int first = 0; first < drawing.Fit.Blocks; first += drawing.TileBlocks)
        {
            TrialDraw<T, TMemory, TTape>.Individuals(work, drawing, tape, first, ref tile);
            for (int i = 0; i < tile.Blocks; i++)
            {
                Keep(work, drawing, plan, tape, first + i, i * tile.Stride);
            }
        }

        return tooLong;
    }

    /// <summary>Copies a cluster's rows, which start so far into the individual registers.</summary>
    [MethodImpl(Stage)]
    private static void Keep(
        TMemory work, in SimulationPlan drawing, in WeightingPlan plan, TTape tape, int cluster, int within)
    {
        T size = new Kernel<T, TMemory>.Summaries(work, drawing.Fit)[cluster].Size;
        work[plan.Starts.Start + cluster + 1] = work[plan.Starts.Start + cluster] + T.Largest(size);
        var rows = new Kernel<T, TMemory>.EveryRow(work, plan, cluster);
        for (int index = 0; index <= drawing.Fit.Covariates; index++)
        {
            TableEntry variable = ProgramTables<TTape>.Variable(drawing.Shape, tape, index);
            int step = Instruction.ExtentOf(variable.Operand) == Extent.Individual ? 1 : 0;
            TMemory values = work.At(drawing.ValueOf(variable.Operand, cluster) + step * within);
            for (int j = 0; j < rows.Count; j++)
            {
                rows.Column(1 + variable.Place)[j] = values[step * j];
            }
        }

        TMemory observed = work.At(drawing.ValueOf(drawing.Shape.Observed, cluster) + within);
        for (int j = 0; j < rows.Count; j++)
        {
            rows.Column(0)[j] = Less(j, size);
            rows.Outcome[j] = Select(observed[j], rows.Outcome[j], double.NaN);
        }
    }
}
