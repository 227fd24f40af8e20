namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Leaves the individuals who have no outcome out of the summaries. The size register still counts them.
    /// </summary>
    internal static class Dropout
    {
        /// <summary>
        /// Moves a tile's rows that have an outcome to the front of their blocks, and sets the summaries' sizes. A flag
        /// that is neither 0 nor 1 makes the outcome NaN, which fails the replicate.
        /// </summary>
        [MethodImpl(Stage)]
        public static void CloseGaps(TMemory work, in SimulationPlan plan, in Tile tile)
        {
            var summaries = new Summaries(work, plan.Fit);
            for (int i = 0; i < tile.Blocks; i++)
            {
                Summary summary = summaries[tile.First + i];
                var columns = new Matrix(work.At(plan.IndividualRegisters + i * tile.Stride), plan.TileLength);
                TMemory flags = work.At(plan.ValueOf(plan.Shape.Observed, tile.First) + i * tile.Stride);
                TMemory outcomes = columns.Row(plan.Fit.Varying);
                T kept = 0;
                for (int j = 0; j < tile.LargestSize; j++)
                {
                    outcomes[j] = T.IfEqual(flags[j], 1, outcomes[j], double.NaN);
                    for (int a = 0; a <= plan.Fit.Varying; a++)
                    {
                        columns.Row(a).Scatter(kept, columns[a, j]);
                    }

                    kept += T.IfEqual(flags[j], 0, 0, Less(j, summary.Size));
                }

                summary.Size = kept;
            }
        }

        /// <summary>Sets the summaries' sizes to counts that the program drew. One that is NaN fails its lane.</summary>
        [MethodImpl(Stage)]
        public static T Thin(TMemory work, in SimulationPlan plan, T status)
        {
            var summaries = new Summaries(work, plan.Fit);
            T invalid = 0;
            for (int i = 0; i < plan.Fit.Blocks; i++)
            {
                T count = work[plan.ValueOf(plan.Shape.Observed, i)];
                T valid = IsFinite(count);
                invalid += summaries[i].Size * Not(valid);
                summaries[i].Size = Select(valid * summaries[i].Size, count, 0);
            }

            return Statuses.Fail(status, invalid, FitStatus.NotFinite);
        }
    }
}
