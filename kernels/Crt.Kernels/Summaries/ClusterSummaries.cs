namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>Reduces a cluster's rows to their means and centered cross-products. Nothing later looks at the rows.</summary>
    internal static class ClusterSummaries
    {
        /// <summary>
        /// Fills in the means and W_i of the variables that vary, and overwrites the rows. The first row is subtracted
        /// before anything is summed: a large offset then costs no accuracy, and a constant leaves exact zeros.
        /// </summary>
        /// <param name="work">The workspace, in which the origin and the cluster's size are set.</param>
        /// <param name="plan">Its plan.</param>
        /// <param name="summary">The cluster's record.</param>
        /// <param name="columns">In each row, one variable's values: the covariates that vary, then the outcome.</param>
        /// <param name="rows">At least the largest size. A count that seldom changes is cheaper than the exact one.</param>
        [MethodImpl(Inline)]
        public static void Summarize(TMemory work, in FitPlan plan, Summary summary, Matrix columns, int rows)
        {
            T size = summary.Size;
            T inverseSize = 1 / Max(size, 1);
            TMemory leading = columns.Row(0);
            for (int a = 0; a <= plan.Varying; a++)
            {
                // The pass that turns a column into deviations also takes its products with itself and the first column.
                TMemory column = columns.Row(a);
                T first = column[0];
                T left = size;
                T sum = 0, squares = 0, withLeading = 0;
                for (int j = 1; j < rows; j++)
                {
                    left -= 1;
                    T deviation = T.IfLess(0, left, column[j] - first, 0);
                    column[j] = deviation;
                    sum += deviation;
                    squares = T.MultiplyAdd(deviation, deviation, squares);
                    withLeading = T.MultiplyAdd(deviation, leading[j], withLeading);
                }

                // The first deviation is 0, so its place is free to keep their sum.
                column[0] = sum;
                T shift = sum * inverseSize;
                SetMean(work, plan, summary, Summaries.VariableOf(work, plan, a), first, shift);

                TMemory products = summary.Within.Row(a);
                products[0] = withLeading - shift * leading[0];
                products[a] = squares - shift * sum;
                for (int b = 1; b < a; b++)
                {
                    TMemory other = columns.Row(b);
                    products[b] = Dot(column.At(1), other.At(1), rows - 1) - shift * other[0];
                }
            }
        }

        /// <summary>Records a mean, given as a value and a shift from it. A cluster-level covariate has no shift.</summary>
        [MethodImpl(Inline)]
        public static void SetMean(TMemory work, in FitPlan plan, Summary summary, int variable, T value, T shift) =>
            summary.Means[variable] = Select(summary.Size, value - Summaries.Origin(work, plan)[variable] + shift, 0);
    }
}
