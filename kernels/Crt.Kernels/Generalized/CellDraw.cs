namespace Crt.Kernels;

/// <summary>Draws the trials of <see cref="TrialDraw{T, TMemory, TTape}"/> as cells, in place of summaries.</summary>
internal static class CellDraw<T, TMemory, TTape>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
    where TTape : struct, ITape
{
    /// <summary>Makes each row a cell, and returns each lane's status.</summary>
    [MethodImpl(Stage)]
    public static T Run(TMemory work, in SimulationPlan drawing, in GeneralizedPlan plan, TTape tape, T replicate)
    {
        Philox<T, TMemory>.Seed(work.At(drawing.Generator), drawing.Seed, replicate);
        T status = TrialDraw<T, TMemory, TTape>.Clusters(work, drawing, tape);
        status = Statuses.Fail(status, EmptyIfTooLong(work, drawing), FitStatus.TooManyRows);
        var tile = default(Tile);
        T unsuitable = 0;
        for (int first = 0, cells = 0; first < drawing.Fit.Blocks; first += drawing.TileBlocks)
        {
            TrialDraw<T, TMemory, TTape>.ObservedRows(work, drawing, tape, first, ref tile);
            for (int i = 0; i < tile.Blocks; i++)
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

        TrialDraw<T, TMemory, TTape>.BlockCovariates(work, drawing, tape);
        return Statuses.Fail(status, unsuitable, FitStatus.InvalidOutcome);
    }

    /// <summary>Flags the lanes whose rows would not fit in the cells, and leaves them none.</summary>
    [MethodImpl(Stage)]
    public static T EmptyIfTooLong(TMemory work, in SimulationPlan drawing)
    {
        var summaries = new Kernel<T, TMemory>.Summaries(work, drawing.Fit);
        T rows = 0;
        for (int i = 0; i < drawing.Fit.Blocks; i++)
        {
            rows += summaries[i].Size;
        }

        T tooLong = Less(DrawnCells.MostRows(drawing), rows);
        for (int i = 0; i < drawing.Fit.Blocks && T.Any(tooLong); i++)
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
}
