namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Reduces a cluster's rows to their means and centered cross-products. Nothing later looks at the rows.
    /// </summary>
    internal static class ClusterSummaries
    {
        /// <summary>The columns that share the first pass over the rows.</summary>
        private const int Leading = 2;

        /// <summary>
        /// Fills in the means and W_i of the variables that vary, and may overwrite the rows. The first row is subtracted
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
            // A single lane, whose cost is memory, reads its own rows alone.
            T size = summary.Size;
            rows = T.Width == 1 ? T.Largest(size) : rows;
            T inverseSize = 1 / Max(size, 1);
            SummarizeLeading(work, plan, summary, columns, rows, size, inverseSize);
            TMemory first = columns.Row(0);
            for (int a = Leading; a <= plan.Varying; a++)
            {
                // The pass that turns a column into deviations also takes its products with itself and the leading two.
                TMemory second = columns.Row(1);
                TMemory column = columns.Row(a);
                T start = column[0];
                T index = 1;
                T sum = 0, squares = 0, withFirst = 0, withSecond = 0;
                for (int j = 1; j < rows; j++, index += 1)
                {
                    T deviation = T.IfLess(index, size, column[j] - start, 0);
                    column[j] = deviation;
                    sum += deviation;
                    withFirst = T.MultiplyAdd(deviation, first[j], withFirst);
                    withSecond = T.MultiplyAdd(deviation, second[j], withSecond);
                    squares = T.MultiplyAdd(deviation, deviation, squares);
                }

                column[0] = sum;
                T shift = sum * inverseSize;
                SetMean(work, plan, summary, size, Summaries.VariableOf(work, plan, a), start, shift);

                TMemory products = summary.Within.Row(a);
                products[0] = withFirst - shift * first[0];
                products[1] = withSecond - shift * second[0];
                products[a] = squares - shift * sum;
                for (int b = Leading; b < a; b++)
                {
                    TMemory other = columns.Row(b);
                    products[b] = Dot(column.At(1), other.At(1), rows - 1) - shift * other[0];
                }
            }
        }

        /// <summary>Records a mean, given as a value and a shift from it. A cluster-level covariate has no shift.</summary>
        [MethodImpl(Inline)]
        public static void SetMean(TMemory work, in FitPlan plan, Summary summary, int variable, T value, T shift) =>
            SetMean(work, plan, summary, summary.Size, variable, value, shift);

        /// <summary>The same, where the cluster's size is at hand.</summary>
        [MethodImpl(Inline)]
        public static void SetMean(
            TMemory work, in FitPlan plan, Summary summary, T size, int variable, T value, T shift) =>
            summary.Means[variable] = Select(size, value - Summaries.Origin(work, plan)[variable] + shift, 0);

        /// <summary>
        /// The first two columns, or the only one. If more follow, it leaves each row's deviation in its place, and
        /// their sum in the first row, whose deviation is 0.
        /// </summary>
        [MethodImpl(Inline)]
        private static void SummarizeLeading(
            TMemory work, in FitPlan plan, Summary summary, Matrix columns, int rows, T size, T inverseSize)
        {
            int varying = plan.Varying;
            TMemory x = columns.Row(0);
            TMemory y = columns.Row(varying > 0 ? 1 : 0);
            T startX = x[0], startY = y[0];
            T index = 1;
            T sumX = 0, sumY = 0, xx = 0, xy = 0, yy = 0;
            for (int j = 1; j < rows; j++, index += 1)
            {
                T dx = T.IfLess(index, size, x[j] - startX, 0);
                T dy = T.IfLess(index, size, y[j] - startY, 0);

                // On vectors, two stores cost less than the test.
                if (T.Width > 1 || varying >= Leading)
                {
                    x[j] = dx;
                    y[j] = dy;
                }

                xy = T.MultiplyAdd(dy, dx, xy);
                xx = T.MultiplyAdd(dx, dx, xx);
                yy = T.MultiplyAdd(dy, dy, yy);
                sumX += dx;
                sumY += dy;
            }

            T shiftX = sumX * inverseSize;
            SetMean(work, plan, summary, size, Summaries.VariableOf(work, plan, 0), startX, shiftX);
            summary.Within[0, 0] = xx - shiftX * sumX;
            if (varying > 0)
            {
                T shiftY = sumY * inverseSize;
                SetMean(work, plan, summary, size, Summaries.VariableOf(work, plan, 1), startY, shiftY);
                summary.Within[1, 0] = xy - shiftY * sumX;
                summary.Within[1, 1] = yy - shiftY * sumY;
            }

            if (varying >= Leading)
            {
                x[0] = sumX;
                y[0] = sumY;
            }
        }
    }
}
