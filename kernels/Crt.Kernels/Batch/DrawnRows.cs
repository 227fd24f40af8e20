namespace Crt.Kernels;

/// <summary>
/// One replicate's observed rows, from the same kernels that summarize them in a simulation. They have the same bits
/// whether it is drawn alone or with others.
/// </summary>
/// <param name="Status">Whether the sizes and strata were valid.</param>
/// <param name="Clusters">Each cluster's arm, its rows, and its stratum from 0.</param>
/// <param name="Columns">
/// The values of each operand that was asked for, cluster by cluster; null if there are too many rows.
/// </param>
internal sealed record DrawnRows(
    FitStatus Status, (bool Treated, int Size, int Stratum)[] Clusters, double[][]? Columns)
{
    /// <summary>Draws a range, a vector of replicates at a time. They arrive in any order, on any thread.</summary>
    public static void Each(
        ReplicateRange range,
        int[] operands,
        int mostRows,
        int threads,
        Action<int, DrawnRows> handle,
        CancellationToken cancellation)
    {
        // The handler may be slow, so a few replicates are spread over the threads before they fill a vector.
        int share = (range.Count - 1) / threads + 1;
        double values = range.Plan.Fit.Clusters * range.Plan.Shape.TypicalRows * operands.Length;
        int width = share == 1
            ? 1
            : CpuBackend.WidthWithinBudget(LaneWidths.Widest, threads * (range.Plan.Length + (long)values));
        int together = Math.Min(width, share);
        Workers.Run(threads, (range.Count - 1) / together + 1, workers => LaneWidths.Run(
            width, new Drawing(range, operands, mostRows, together, workers, handle, cancellation)), cancellation);
    }

    private sealed class Drawing(
        ReplicateRange range,
        int[] operands,
        int mostRows,
        int together,
        Workers workers,
        Action<int, DrawnRows> handle,
        CancellationToken cancellation) : ILaneWork
    {
        private readonly SimulationPlan plan = range.Plan;

        void ILaneWork.Run<T>()
        {
            using var work = new Workspace<Strict<T>>(plan.Length);
            while (workers.TryTake(out int task))
            {
                ReplicateRange rest = range.Skip(task * together);
                DrawnRows[] drawn = Draw(work.Memory, rest.First, Math.Min(together, rest.Count));
                for (int lane = 0; lane < drawn.Length; lane++)
                {
                    cancellation.ThrowIfCancellationRequested();
                    handle(rest.First + lane, drawn[lane]);
                }
            }
        }

        [MethodImpl(Stage)]
        private DrawnRows[] Draw<T>(SpanMemory<T> work, int first, int count) where T : unmanaged, ILane<T>
        {
            var tape = new ArrayTape(range.Program);
            Philox<T, SpanMemory<T>>.Seed(work.At(plan.Generator), plan.Seed, T.Indices + first);
            T status = TrialDraw<T, SpanMemory<T>, ArrayTape>.Clusters(work, plan, tape);
            var drawn = new DrawnRows[count];
            for (int lane = 0; lane < count; lane++)
            {
                drawn[lane] = Describe(work, lane, (FitStatus)(int)T.Element(status, lane));
            }

            int[] filled = new int[count];
            bool wanted = Array.Exists(drawn, rows => rows.Columns is not null);
            var tile = default(Tile);
            for (int block = 0; wanted && block < plan.Fit.Blocks; block += plan.TileBlocks)
            {
                TrialDraw<T, SpanMemory<T>, ArrayTape>.Individuals(work, plan, tape, block, ref tile);
                for (int lane = 0; lane < count; lane++)
                {
                    filled[lane] = drawn[lane].Columns is { } columns ? Copy(work, tile, lane, columns, filled[lane]) : 0;
                }
            }

            return drawn;
        }

        /// <summary>A lane's clusters, with room for their rows.</summary>
        [MethodImpl(Stage)]
        private DrawnRows Describe<T>(SpanMemory<T> work, int lane, FitStatus status) where T : unmanaged, ILane<T>
        {
            var summaries = new Kernel<T, SpanMemory<T>>.Summaries(work, plan.Fit);
            var clusters = new (bool Treated, int Size, int Stratum)[plan.Fit.Clusters];
            long rows = 0;
            for (int i = 0; i < plan.Fit.Blocks; i++)
            {
                var summary = summaries[i];
                int size = (int)summary.Size.Lane(lane);
                ref var cluster = ref clusters[i / Blocks.PerCluster];
                cluster = (summary.Arm.Lane(lane) == 1, cluster.Size + size, (int)summary.Stratum.Lane(lane));
                rows += size;
            }

            return new(status, clusters, rows > mostRows ? null : Array.ConvertAll(operands, _ => new double[rows]));
        }

        /// <summary>Writes a lane's rows of a tile from a row on, and returns the next row.</summary>
        [MethodImpl(Stage)]
        private int Copy<T>(SpanMemory<T> work, in Tile tile, int lane, double[][] columns, int start)
            where T : unmanaged, ILane<T>
        {
            SpanMemory<T> sizes = work.At(plan.BlockRegister(Instruction.SizeRegister) + tile.First);
            int next = start;
            for (int c = 0; c < operands.Length; c++)
            {
                int step = Instruction.ExtentOf(operands[c]) == Extent.Individual ? 1 : 0;
                next = start;
                for (int i = 0; i < tile.Blocks; i++)
                {
                    SpanMemory<T> values = work.At(plan.ValueOf(operands[c], tile.First + i) + step * i * tile.Stride);
                    Span<double> rows = columns[c].AsSpan(next, double.ConvertToIntegerNative<int>(sizes[i].Lane(lane)));
                    for (int row = 0; row < rows.Length; row++)
                    {
                        rows[row] = values[step * row].Lane(lane);
                    }

                    next += rows.Length;
                }
            }

            return next;
        }
    }
}
