namespace Crt.Kernels;

/// <summary>
/// The sibling of <see cref="TrialDraw{T, TMemory, TTape}.Simulate"/>: the same trials, kept as cells too.
/// </summary>
internal static class GeneralizedDraw<T, TMemory, TTape>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
    where TTape : struct, ITape
{
    [MethodImpl(Stage)]
    public static void Simulate(TMemory work, in SimulationPlan drawing, in GeneralizedPlan plan, TTape tape, T replicate)
    {
        T status;
        if (plan.Cells.Cells.Length > 0)
        {
            status = Cells(work, drawing, plan, tape, replicate);
            Kernel<T, TMemory>.CellSummaries.FromCells(work, drawing.Fit, plan);
        }
        else
        {
            status = TrialDraw<T, TMemory, TTape>.Summaries(
                work, drawing, tape, replicate, TrialDraw<T, TMemory, TTape>.Randomized);
            status = Select(status, status, Kernel<T, TMemory>.CellSummaries.FromSummaries(work, drawing.Fit, plan));
        }

        Kernel<T, TMemory>.GeneralizedAnalysis.Run(work, drawing.Fit, plan, status);
        if (drawing.Fit.Settings.Permutations > 0)
        {
            Permute(work, drawing, plan);
        }
    }

    /// <summary>Makes each row a cell, and returns each lane's status.</summary>
    [MethodImpl(Stage)]
    private static T Cells(TMemory work, in SimulationPlan drawing, in GeneralizedPlan plan, TTape tape, T replicate)
    {
        Philox<T, TMemory>.Seed(work.At(drawing.Generator), drawing.Seed, replicate);
        T status = TrialDraw<T, TMemory, TTape>.Clusters(work, drawing, tape, TrialDraw<T, TMemory, TTape>.Randomized);
        status = Statuses.Fail(status, EmptyIfTooLong(work, drawing), FitStatus.TooManyRows);
        var tile = default(Tile);
        T unsuitable = 0;
        for (int first = 0, cells = 0; first < drawing.Fit.Clusters; first += drawing.TileClusters)
        {
            TrialDraw<T, TMemory, TTape>.ObservedRows(work, drawing, tape, first, ref tile);
            for (int i = 0; i < tile.Clusters; i++)
            {
                var cluster = new Kernel<T, TMemory>.CellCluster(work, plan, first + i);
                T size = new Kernel<T, TMemory>.Summaries(work, drawing.Fit)[first + i].Size;
                cluster.Offset = 0;
                cluster.First = cells;
                cells += T.Largest(size);
                cluster.End = cells;
                unsuitable += Keep(work, drawing, plan, first + i, size, drawing.IndividualRegisters + i * tile.Stride);
            }
        }

        TrialDraw<T, TMemory, TTape>.ClusterCovariates(work, drawing, tape);
        return Statuses.Fail(status, unsuitable, FitStatus.InvalidOutcome);
    }

    /// <summary>Flags the lanes whose rows would not fit in the cells, and leaves them none.</summary>
    [MethodImpl(Stage)]
    private static T EmptyIfTooLong(TMemory work, in SimulationPlan drawing)
    {
        var summaries = new Kernel<T, TMemory>.Summaries(work, drawing.Fit);
        T rows = 0;
        for (int i = 0; i < drawing.Fit.Clusters; i++)
        {
            rows += summaries[i].Size;
        }

        T tooLong = Less(DrawnCells.MostRows(drawing), rows);
        for (int i = 0; i < drawing.Fit.Clusters && T.Any(tooLong); i++)
        {
            summaries[i].Size *= Not(tooLong);
        }

        return tooLong;
    }

    /// <summary>
    /// Copies a cluster's rows from the registers, totals them, and counts the outcomes that the family cannot have.
    /// </summary>
    [MethodImpl(Stage)]
    private static T Keep(
        TMemory work, in SimulationPlan drawing, in GeneralizedPlan plan, int number, T size, int registers)
    {
        int varying = drawing.Fit.Varying, squaresPlace = plan.Cells.Fields.Squares;
        var cells = new Kernel<T, TMemory>.CellRun(work, plan, number, varying);
        var columns = new Kernel<T, TMemory>.Matrix(work.At(registers), drawing.TileLength);
        T largest = drawing.Fit.Settings.Models.Family == Family.Binomial ? 1 : double.MaxValue;
        T left = size, events = 0, squares = 0, unsuitable = 0;
        TMemory cell = cells.Start, outcomes = columns.Row(varying);
        for (int j = 0; j < cells.Count; j++, left -= 1, cell = cell.At(cells.Stride))
        {
            T y = T.IfLess(0, left, outcomes[j], 0);
            cell[CellFields.Weight] = Min(Max(left, 0), 1);
            cell[squaresPlace] = y * y;
            cell[CellFields.Events] = y;
            events += y;
            squares = T.MultiplyAdd(y, y, squares);
            unsuitable += T.Abs(y - Min(largest, T.Floor(T.Abs(y))));
        }

        for (int slope = 0; slope < varying; slope++)
        {
            TMemory values = columns.Row(slope);
            cell = cells.Start.At(plan.Cells.Fields.Values + slope);
            left = size;
            for (int j = 0; j < cells.Count; j++, left -= 1, cell = cell.At(cells.Stride))
            {
                cell[0] = T.IfLess(0, left, values[j], 0);
            }
        }

        TMemory total = new Kernel<T, TMemory>.CellCluster(work, plan, number).Total;
        total[squaresPlace] = squares;
        total[CellFields.Events] = events;
        total[CellFields.Weight] = size;
        return Less(0, unsuitable);
    }

    /// <summary>As <see cref="Kernel{T, TMemory}.PermutationTest"/>.</summary>
    [MethodImpl(Stage)]
    private static void Permute(TMemory work, in SimulationPlan drawing, in GeneralizedPlan plan)
    {
        var test = new Kernel<T, TMemory>.PermutationTest(work, drawing);
        Kernel<T, TMemory>.Result permuted = Kernel<T, TMemory>.PermutationTest.Permuted(work, drawing);
        for (int pass = 0; test.Assign(work, drawing, pass); pass++)
        {
            var task = default(Kernel<T, TMemory>.FitTask);
            for (int slot = 0; slot < drawing.Fit.Settings.Models.Count; slot++)
            {
                Kernel<T, TMemory>.GeneralizedAnalysis.Estimate(
                    work, drawing.Fit, plan, slot, 0, Depth.Statistic, ref task, permuted);
                test.Count(work, drawing, pass, slot);
            }
        }
    }
}
