namespace Crt.Kernels;

internal readonly struct ClassLayout
{
    /// <summary>Classes that follow the pooled ones, and take a refit's clusters back out of them.</summary>
    public const int Spare = 4;

    /// <summary>The doubles that the classes may take. With hundreds of columns there is room for few or none.</summary>
    private const int Budget = 1 << 21;

    /// <summary>The most classes that a trial may be pooled into.</summary>
    public readonly int Capacity;

    public readonly Region Sizes, Moments, Products;

    public ClassLayout(ref Layout layout, TrialShape shape, int covariates, int columns)
    {
        int entries = (Triangle.Length(covariates + 2) + 7) & -8;
        int affordable = Math.Max(1, Budget / (2 * entries + Triangle.Length(columns + 1)));
        Capacity = Math.Min(Math.Min(shape.Clusters, shape.Sizes), affordable);
        Sizes = layout.Reserve(Capacity + Spare);
        Moments = layout.Reserve(2L * Capacity * entries);
        Products = layout.Reserve(entries);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// A cluster's weight depends on lambda only through its size, so clusters of one size are pooled once, and each
    /// evaluation of the likelihood then costs a term per size, not per cluster.
    /// </summary>
    internal static class SizeClasses
    {
        /// <summary>N_g for each class.</summary>
        [MethodImpl(Inline)]
        public static TMemory Sizes(TMemory work, scoped in FitPlan plan) => Part(work, plan.Classes.Sizes);

        /// <summary>The sums of v v', with v = (1, x, y): class g's controls in row 2 g, and its treated in the next.</summary>
        [MethodImpl(Inline)]
        public static Matrix Moments(TMemory work, scoped in FitPlan plan, int covariates) =>
            new(Part(work, plan.Classes.Moments), Stride(covariates));

        /// <param name="work">The workspace, with the rows prepared.</param>
        /// <param name="plan">Its plan.</param>
        /// <param name="smallest">The smallest size.</param>
        /// <param name="end">One past the last cluster that is present.</param>
        /// <param name="regression">Gets its classes.</param>
        [MethodImpl(Stage)]
        public static void Pool(TMemory work, in FitPlan plan, T smallest, T end, ref Regression regression)
        {
            // Where there are more possible sizes than clusters, each cluster is a class of its own.
            T range = regression.LargestSize - smallest + 1;
            T bySize = Not(Less(end, range));
            T needed = Min(range, end);
            T pooled = Not(Less(plan.Classes.Capacity, needed));
            int classes = T.Largest(Select(pooled, needed, 1));
            regression.Unpooled = Not(pooled);
            regression.Classes = classes;

            var rows = new Rows(work, plan);
            for (int g = 0; g < classes; g++)
            {
                Sizes(work, plan)[g] = Select(bySize, smallest + g, rows[g].Size);
            }

            int values = regression.Covariates + 1;
            int stride = Stride(regression.Covariates);
            TMemory moments = Part(work, plan.Classes.Moments);
            var products = new Triangular(Part(work, plan.Classes.Products));
            Fill(moments, 2 * classes * stride, 0);
            T index = 0;
            for (int i = 0; i < plan.Clusters && T.Any(pooled); i++, index += 1)
            {
                Row row = rows[i];
                T counted = Min(row.Size, pooled);
                products[0, 0] = counted;
                for (int a = 0; a < values; a++)
                {
                    TMemory product = products.Row(a + 1);
                    T x = counted * row.Values[a];
                    product[0] = x;
                    for (int b = 0; b <= a; b++)
                    {
                        product[b + 1] = x * row.Values[b];
                    }
                }

                T g = counted * Select(bySize, row.Size - smallest, index);
                T start = (g + g + row.Arm) * stride;
                for (int e = 0; e < stride; e += T.Width)
                {
                    moments.At(e).AccumulateTransposed(start, products.Entries.At(e));
                }
            }

            for (int e = 0; T.Width > 1 && e < 2 * classes * stride; e += T.Width)
            {
                T.Transpose(ref Slice(moments, e, T.Width)[0]);
            }
        }

        /// <summary>A triangle of moments, padded to whole squares of lanes.</summary>
        [MethodImpl(Inline)]
        private static int Stride(int covariates) => (Triangle.Length(covariates + 2) + T.Width - 1) & -T.Width;
    }
}
