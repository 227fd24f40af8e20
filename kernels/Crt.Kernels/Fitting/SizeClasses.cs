namespace Crt.Kernels;

internal readonly struct ClassLayout
{
    /// <summary>Classes that follow the pooled ones, and take a refit's clusters back out of them.</summary>
    public const int Spare = 4;

    /// <summary>The doubles that the classes may take. With hundreds of columns there is room for few or none.</summary>
    private const int Budget = 1 << 24;

    /// <summary>The most classes that a trial may be pooled into.</summary>
    public readonly int Capacity;

    public readonly Region Sizes, Moments, Products;

    public ClassLayout(ref Layout layout, FitSettings settings, TrialShape shape, int covariates, int columns)
    {
        int entries = (Triangle.Length(covariates + 2) + 7) & -8;
        int affordable = AllAbsorb(settings) ? 1 : Math.Max(1, Budget / (2 * entries + Triangle.Length(columns + 1)));
        Capacity = Math.Min(Math.Min(shape.Clusters, shape.Sizes), affordable);
        Sizes = layout.Reserve(Capacity + (settings.Method.Has(VarianceTraits.Jackknife) ? Spare : 0));
        Moments = layout.Reserve(2L * Capacity * entries);
        Products = layout.Reserve(entries);
    }

    /// <summary>Whether every model absorbs a factor, and so has no use for the classes.</summary>
    private static bool AllAbsorb(FitSettings settings)
    {
        bool all = settings.Has(FitFlags.Factor);
        for (int slot = 0; slot < settings.Models.Count; slot++)
        {
            all &= settings.Models[slot].Adjustment != Adjustment.None;
        }

        return all;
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

        /// <summary>
        /// The sums of v v', with v = (1, x, y): class g's controls in row 2 g, and its treated in the next.
        /// </summary>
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
            regression.FewClasses = Not(Less(regression.Clusters, 4 * needed));
            regression.Classes = classes;

            var rows = new Rows(work, plan);
            for (int g = 0; g < classes; g++)
            {
                Sizes(work, plan)[g] = Select(bySize, smallest + g, rows[g].Size);
            }

            int values = regression.Covariates + 1;
            int stride = Stride(regression.Covariates);
            TMemory moments = Part(work, plan.Classes.Moments);
            TMemory products = Part(work, plan.Classes.Products);
            Fill(moments, 2 * classes * stride, 0);
            T index = 0;
            for (int i = 0, count = T.Any(pooled) ? plan.Clusters : 0; i < count; i++, index += 1)
            {
                Row row = rows[i];
                T size = row.Size;
                T counted = Min(size, pooled);
                T g = counted * Select(bySize, size - smallest, index);
                T start = (g + g + row.Arm) * stride;
                Multiply(row, counted, values, T.Width == 1 ? moments.At(First(start)) : products);
                for (int e = 0; T.Width > 1 && e < stride; e += T.Width)
                {
                    moments.At(e).AccumulateTransposed(start, products.At(e));
                }
            }

            for (int e = 0; T.Width > 1 && e < 2 * classes * stride; e += T.Width)
            {
                T.Transpose(ref Slice(moments, e, T.Width)[0]);
            }
        }

        /// <summary>
        /// A row's v v'. One lane adds it to its class at once; several write it, to be turned and added.
        /// </summary>
        [MethodImpl(Inline)]
        private static void Multiply(Row row, T counted, int values, TMemory target)
        {
            Put(ref target[0], counted);
            for (int a = 0; a < values; a++)
            {
                target = target.At(a + 1);
                T value = row.Values[a];
                T x = counted * value;
                Put(ref target[0], x);
                Put(ref target[a + 1], x * value);
                for (int b = 0; b < a; b++)
                {
                    Put(ref target[b + 1], x * row.Values[b]);
                }
            }
        }

        [MethodImpl(Inline)]
        private static void Put(ref T target, T value) => target = T.Width == 1 ? target + value : value;

        /// <summary>A triangle of moments, padded to whole squares of lanes.</summary>
        [MethodImpl(Inline)]
        public static int Stride(int covariates) => (Triangle.Length(covariates + 2) + T.Width - 1) & -T.Width;
    }
}
