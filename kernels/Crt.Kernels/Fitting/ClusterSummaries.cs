namespace Crt.Kernels;

/// <summary>Reduces a cluster's rows to their means and centered cross-products. Nothing later looks at the rows.</summary>
internal static class ClusterSummaries<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>
    /// Fills the means and W_i of a summary whose size is set, and overwrites the rows. The first row is subtracted
    /// before anything is summed: a large offset then costs no accuracy, and a constant leaves exact zeros.
    /// </summary>
    /// <param name="summary">The cluster's record.</param>
    /// <param name="data">The covariates and then the outcome, each a column of rows.</param>
    /// <param name="rows">At least the largest size. A count that seldom changes is cheaper than the exact one.</param>
    /// <param name="variables">How many columns there are.</param>
    /// <param name="columnStride">The distance between columns.</param>
    /// <param name="origin">A typical value of each variable, from which means are measured.</param>
    [MethodImpl(Inline)]
    public static void Summarize(TMemory summary, TMemory data, int rows, int variables, int columnStride, TMemory origin)
    {
        T size = summary[Summary.Size], inverseSize = 1 / Max(size, 1);
        TMemory means = summary.At(Summary.Means), products = means.At(variables), column = data;
        for (int a = 0; a < variables; a++, column = column.At(columnStride), products = products.At(a))
        {
            // The pass that turns a column into deviations also takes its products with itself and with the first column.
            T first = column[0], sum = 0, squares = 0, withLeading = 0, left = size;
            for (int j = 1; j < rows; j++)
            {
                left -= 1;
                T deviation = T.IfLess(0, left, column[j] - first, 0);
                column[j] = deviation;
                sum += deviation;
                squares = T.MultiplyAdd(deviation, deviation, squares);
                withLeading = T.MultiplyAdd(deviation, data[j], withLeading);
            }

            T shift = sum * inverseSize;
            column[0] = sum;
            means[a] = Select(size, first - origin[a] + shift, 0);
            products[0] = withLeading - shift * data[0];
            products[a] = squares - shift * sum;
            TMemory other = data;
            for (int b = 1; b < a; b++)
            {
                other = other.At(columnStride);
                T product = 0;
                for (int j = 1; j < rows; j++)
                {
                    product = T.MultiplyAdd(column[j], other[j], product);
                }

                products[b] = product - shift * other[0];
            }
        }
    }
}
