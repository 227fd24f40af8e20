namespace Crt.Kernels;

/// <summary>
/// A cluster's weight depends on lambda only through its size, so clusters of one size are pooled once, and each
/// evaluation of the likelihood then costs a term per size, not per cluster.
/// </summary>
internal static class SizeClasses<T, TMemory>
    where T : unmanaged, ILane<T>
    where TMemory : struct, IMemory<TMemory, T>, allows ref struct
{
    /// <summary>The distance between one class and arm's moments and the next: their triangle, padded to whole squares.</summary>
    [MethodImpl(Inline)]
    public static int Stride(int covariates) => (Triangle.Length(covariates + 2) + T.Width - 1) & -T.Width;

    /// <summary>Sums v v', with v = (1, x, y), for each class and arm. Returns the number of classes.</summary>
    [MethodImpl(Stage)]
    public static int Pool(TMemory work, in FitPlan plan, in Regression<T> regression, T smallest)
    {
        int m = plan.Clusters, rowLength = plan.RowLength;
        int values = regression.Covariates + 1, entries = Stride(regression.Covariates);
        TMemory sizes = work.At(plan.ClassSizes), moments = work.At(plan.ClassMoments), products = work.At(plan.Scratch);

        // Where there are more possible sizes than clusters, each cluster is a class of its own.
        T range = regression.LargestSize - smallest + 1, bySize = Not(Less(regression.Clusters, range));
        int classes = T.Largest(Select(bySize, range, m));
        TMemory row = work.At(plan.Rows);
        for (int g = 0; g < classes; g++, row = row.At(rowLength))
        {
            sizes[g] = Select(bySize, smallest + g, row[Row.Size]);
        }

        for (int e = 2 * classes * entries - 1; e >= 0; e--)
        {
            moments[e] = 0;
        }

        T index = 0;
        row = work.At(plan.Rows);
        for (int i = 0; i < m; i++, index += 1, row = row.At(rowLength))
        {
            T present = Min(row[Row.Size], 1);
            products[0] = present;
            TMemory product = products.At(1), value = row.At(Row.Values);
            for (int a = 0; a < values; a++, product = product.At(a + 1))
            {
                T x = present * value[a];
                product[0] = x;
                for (int b = 0; b <= a; b++)
                {
                    product[b + 1] = x * value[b];
                }
            }

            T place = present * Select(bySize, row[Row.Size] - smallest, index);
            for (int e = 0; e < entries; e += T.Width)
            {
                moments.At(e).AccumulateTransposed((place + place + row[Row.Arm]) * entries, products.At(e));
            }
        }

        for (int e = 0; T.Width > 1 && e < 2 * classes * entries; e += T.Width)
        {
            T.Transpose(ref moments[e]);
        }

        return classes;
    }
}
