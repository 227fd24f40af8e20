namespace Crt.Kernels;

internal readonly struct WoodburyLayout
{
    public readonly Region Within, ClassProducts, Weights;
    public readonly Region Factor, Squared, Floors, InversePivots, Beta, Scratch;

    public WoodburyLayout(ref Layout layout, int classes, int columns)
    {
        int entries = Entries(columns);
        Within = layout.Reserve(entries);
        ClassProducts = layout.Reserve((long)classes * entries);
        Weights = layout.Reserve(classes);
        Factor = layout.Reserve(entries);
        Squared = layout.Reserve(entries);
        Floors = layout.Reserve(columns + 1);
        InversePivots = layout.Reserve(columns + 1);
        Beta = layout.Reserve(columns);
        Scratch = layout.Reserve(columns + 3);
    }

    /// <summary>The entries of the triangle of (Q, y), rounded up to the three that are summed at a time.</summary>
    [MethodImpl(Inline)]
    public static int Entries(int columns) => (Triangle.Length(columns + 1) + 2) / 3 * 3;
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Generalized least squares under exchangeable covariance, with no N by N matrix. By Woodbury's identity,
    /// <code>
    /// M = sum of (Q_i, y_i)' (I + lambda 11')^-1 (Q_i, y_i) = sum W_i + sum w_i z_i z_i'
    /// </code>
    /// where z_i holds a cluster's means, W_i its centered cross-products, and w_i = N_i / (1 + N_i lambda).
    /// </summary>
    internal static class Woodbury
    {
        /// <summary>Forms M and sum w_i² z_i z_i' under the fit's covariance, and factors M.</summary>
        [MethodImpl(Inline)]
        public static void Factor(TMemory work, in FitPlan plan, in Fit fit)
        {
            SumClasses(work, plan, fit);
            if (T.Any(fit.Unpooled))
            {
                AddClusters(work, plan, fit);
            }

            var equations = new NormalEquations(work, plan);
            Cholesky.Factor(equations.Factor, fit.Design.Columns + 1, equations.Floors, equations.InversePivots);
        }

        /// <summary>Factors sum W_i alone, which is the limit of M as lambda grows.</summary>
        [MethodImpl(Inline)]
        public static void FactorWithin(TMemory work, in FitPlan plan, Design design)
        {
            var equations = new NormalEquations(work, plan);
            Copy(Part(work, plan.Woodbury.Within), equations.Factor.Entries, Triangle.Length(design.Columns + 1));
            Cholesky.Factor(equations.Factor, design.Columns + 1, equations.Floors, equations.InversePivots);
        }

        /// <summary>For each size class g, a row with the triangle Z_g = sum of z_i z_i' over its clusters.</summary>
        [MethodImpl(Inline)]
        public static Matrix ClassProducts(TMemory work, scoped in FitPlan plan, Design design) =>
            new(Part(work, plan.Woodbury.ClassProducts), WoodburyLayout.Entries(design.Columns));

        /// <summary>
        /// Writes sum W_i and each class's Z_g in the design's columns, from the same sums in the variables (1, x, y).
        /// Since A is 0 or 1, a product in which either column has A is the variables' product over the treated alone.
        /// </summary>
        [MethodImpl(Stage)]
        public static void Arrange(TMemory work, in FitPlan plan, Design design, int classes)
        {
            var pooled = new PooledWithin(work, plan);
            int momentStride = SizeClasses.Stride(design.Covariates);
            int productStride = WoodburyLayout.Entries(design.Columns);
            TMemory within = Part(work, plan.Woodbury.Within);
            for (int a = 0, entry = 0; a <= design.Outcome; a++)
            {
                for (int b = 0; b <= a; b++, entry++)
                {
                    int pair = Triangle.At(design.Variable(a), design.Variable(b));
                    bool treatedOnly = design.TimesArm(a) || design.TimesArm(b);
                    within[entry] = treatedOnly ? pooled.Treated.Entries[pair] : pooled.All.Entries[pair];
                    TMemory moment = Part(work, plan.Classes.Moments).At(pair);
                    TMemory product = Part(work, plan.Woodbury.ClassProducts).At(entry);
                    for (int g = classes; g > 0; g--)
                    {
                        T treated = moment[momentStride];
                        product[0] = treatedOnly ? treated : treated + moment[0];
                        moment = moment.At(2 * momentStride);
                        product = product.At(productStride);
                    }
                }
            }
        }

        /// <summary>M = sum W_i + sum w_g Z_g, and beside it sum w_g² Z_g.</summary>
        [MethodImpl(Stage)]
        private static void SumClasses(TMemory work, in FitPlan plan, in Fit fit)
        {
            int classes = fit.Classes;
            TMemory sizes = SizeClasses.Sizes(work, plan);
            TMemory weights = Part(work, plan.Woodbury.Weights);
            Exchangeable covariance = fit.Covariance;
            for (int g = 0; g < classes; g++)
            {
                weights[g] = covariance.Weight(sizes[g]);
            }

            TMemory products = Part(work, plan.Woodbury.ClassProducts);
            TMemory within = Part(work, plan.Woodbury.Within);
            TMemory matrix = Part(work, plan.Woodbury.Factor);
            TMemory squared = Part(work, plan.Woodbury.Squared);
            for (int entry = 0, entries = WoodburyLayout.Entries(fit.Design.Columns); entry < entries; entry += 3)
            {
                Three weighted = Three.At(within, entry);
                Three twiceWeighted = default;
                TMemory product = products.At(entry);
                for (int g = 0; g < classes; g++, product = product.At(entries))
                {
                    Three z = Three.At(product, 0);
                    T w = weights[g];
                    weighted.Add(w, z);
                    twiceWeighted.Add(w * w, z);
                }

                weighted.Store(matrix, entry);
                twiceWeighted.Store(squared, entry);
            }
        }

        /// <summary>
        /// Adds w_i z_i z_i' and w_i² z_i z_i' for each cluster, in the lanes that have no size classes.
        /// </summary>
        [MethodImpl(Stage)]
        private static void AddClusters(TMemory work, in FitPlan plan, in Fit fit)
        {
            if (fit.Absorbed != Absorbed.Nothing)
            {
                Absorption.Average(work, plan, fit);
            }

            var rows = new Rows(work, plan);
            var equations = new NormalEquations(work, plan);
            TMemory z = equations.Scratch;
            int first = fit.FirstOwnColumn;
            int outcome = fit.Design.Outcome;
            T total = 0, squaredTotal = 0;
            for (int i = 0; i < plan.Clusters; i++)
            {
                T w = fit.Unpooled * fit.Covariance.Weigh(rows, i).Weight;
                total += w;
                squaredTotal = T.MultiplyAdd(w, w, squaredTotal);
                Absorption.DesignRow(work, plan, fit, i, z);
                TMemory matrix = equations.Factor.Entries;
                TMemory squared = equations.Squared.Entries;
                for (int a = Design.Treatment; a <= outcome; a++)
                {
                    matrix = matrix.At(a);
                    squared = squared.At(a);
                    T weighted = w * z[a];
                    T twiceWeighted = w * weighted;

                    // Rows that are measured from their levels' means are orthogonal to column 0.
                    for (int b = first; b <= a; b++)
                    {
                        matrix[b] = T.MultiplyAdd(weighted, z[b], matrix[b]);
                        squared[b] = T.MultiplyAdd(twiceWeighted, z[b], squared[b]);
                    }
                }
            }

            equations.Factor[Design.Intercept, Design.Intercept] += total;
            equations.Squared[Design.Intercept, Design.Intercept] += squaredTotal;
        }

        /// <summary>
        /// Three neighbouring entries of a matrix, held in registers so that they share each load of a weight.
        /// </summary>
        private struct Three
        {
            private T first, second, third;

            [MethodImpl(Inline)]
            public static Three At(TMemory entries, int entry)
            {
                TMemory from = entries.At(entry);
                return new Three { first = from[0], second = from[1], third = from[2] };
            }

            [MethodImpl(Inline)]
            public void Add(T weight, Three terms)
            {
                first = T.MultiplyAdd(weight, terms.first, first);
                second = T.MultiplyAdd(weight, terms.second, second);
                third = T.MultiplyAdd(weight, terms.third, third);
            }

            [MethodImpl(Inline)]
            public readonly void Store(TMemory entries, int entry)
            {
                TMemory to = entries.At(entry);
                to[0] = first;
                to[1] = second;
                to[2] = third;
            }
        }
    }
}
