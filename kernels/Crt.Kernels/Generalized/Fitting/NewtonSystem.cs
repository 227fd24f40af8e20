namespace Crt.Kernels;

internal readonly struct NewtonLayout
{
    /// <summary>One cluster's part, and the sums of such parts over all clusters and over the treated.</summary>
    public readonly Region Local, Pooled, PooledTreated;

    /// <summary>All that the clusters are added to: the two pooled parts, the matrix and the levels.</summary>
    public readonly Region Sums;

    public readonly Region Matrix, Floors, InversePivots, Loadings, Levels;

    /// <summary>For each column, the most that a unit of its coefficient can move a linear predictor.</summary>
    public readonly Region Reaches;

    public readonly Region Step, LastStep, LevelSteps;

    public NewtonLayout(ref Layout layout, FitSettings settings, int clusters, int columns, int slopes)
    {
        int order = columns + 2;
        long levels = settings.Has(FitFlags.Stratified) ? clusters : 0;
        Local = layout.Reserve(Triangle.Length(slopes + 3));
        Pooled = layout.Reserve(Local.Length);
        PooledTreated = layout.Reserve(Local.Length);
        Matrix = layout.Reserve(Triangle.Length(order));
        Levels = layout.Reserve(levels * order);
        Sums = new Region(Pooled.Start, layout.Length - Pooled.Start);
        Floors = layout.Reserve(order);
        InversePivots = layout.Reserve(order);
        Loadings = layout.Reserve(order);
        Reaches = layout.Reserve(columns);
        Step = layout.Reserve(order);
        LastStep = layout.Reserve(columns);
        LevelSteps = layout.Reserve(levels);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// The information matrix, with the gradient as one row more. Each cluster brings both in its local coefficients
    /// (a, s) and then tau², and the chain rule carries them to the design's columns.
    /// </summary>
    internal static class NewtonSystem
    {
        /// <summary>Where a cluster's part is written before it is added.</summary>
        [MethodImpl(Inline)]
        public static Triangular Local(TMemory work, scoped in GeneralizedPlan plan) => new(Part(work, plan.Newton.Local));

        /// <summary>The matrix, and once it is factored, L and D.</summary>
        [MethodImpl(Inline)]
        public static Triangular Factor(TMemory work, scoped in GeneralizedPlan plan) =>
            new(Part(work, plan.Newton.Matrix));

        /// <summary>0 for a column that is fitted, and the largest number for one that is not.</summary>
        [MethodImpl(Inline)]
        public static TMemory Floors(TMemory work, scoped in GeneralizedPlan plan) => Part(work, plan.Newton.Floors);

        [MethodImpl(Inline)]
        public static TMemory InversePivots(TMemory work, scoped in GeneralizedPlan plan) =>
            Part(work, plan.Newton.InversePivots);

        /// <summary>For each level, its intercept's column of the matrix.</summary>
        [MethodImpl(Inline)]
        public static Matrix Levels(TMemory work, scoped in GeneralizedPlan plan, scoped in GeneralizedFit fit) =>
            new(Part(work, plan.Newton.Levels), fit.Design.Columns + fit.Extras);

        /// <summary>One over a level's own information, or 0 if it has none.</summary>
        [MethodImpl(Inline)]
        public static T InverseOf(TMemory level, in GeneralizedFit fit) =>
            T.IfLess(fit.Negligible, T.Abs(level[0]), 1 / level[0], 0);

        [MethodImpl(Inline)]
        public static void Clear(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit)
        {
            Fill(Factor(work, plan).Entries, Triangle.Length(fit.Design.Columns + fit.Extras), 0);
            Fill(Part(work, plan.Newton.Pooled), plan.Newton.Pooled.Length, 0);
            Fill(Part(work, plan.Newton.PooledTreated), plan.Newton.Pooled.Length, 0);
            Levels(work, plan, fit).Clear(fit.Levels);
        }

        /// <summary>
        /// Adds a cluster's part H. With z its design row, all that involves a is z c' + c z', where c is half of
        /// H_aa z plus the rest of a's column. What does not involve a is pooled over the clusters.
        /// </summary>
        [MethodImpl(Stage)]
        public static void Add(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int cluster)
        {
            Design design = fit.Design;
            int columns = design.Columns;
            TMemory z = Predictor.DesignRow(work, plan, design, cluster), c = Part(work, plan.Newton.Loadings);
            TMemory local = Local(work, plan).Entries;
            TMemory pooled = Part(work, plan.Newton.Pooled), treated = Part(work, plan.Newton.PooledTreated);
            T included = Predictor.Included(work, plan)[cluster];
            T arm = z[Design.Treatment];
            for (int e = 0, entries = Triangle.Length(fit.Slopes + 1 + fit.Extras); e < entries; e++)
            {
                T entry = Select(included, local[e], 0);
                local[e] = entry;
                pooled[e] += entry;
                treated[e] = T.MultiplyAdd(arm, entry, treated[e]);
            }

            T half = 0.5 * local[0];
            for (int j = 0; j < columns; j++)
            {
                c[j] = half * z[j];
            }

            for (int slope = 0; slope < fit.Slopes; slope++)
            {
                int covariate = Predictor.CovariateOf(work, plan, slope);
                T entry = Local(work, plan)[1 + slope, 0];
                c[Design.FirstCovariate + covariate] += entry;
                if (design.Products > 0)
                {
                    c[design.FirstProduct + covariate] += arm * entry;
                }
            }

            Triangular matrix = Factor(work, plan);
            for (int a = 0; a < columns; a++)
            {
                TMemory row = matrix.Row(a);
                T za = z[a], ca = c[a];
                for (int b = 0; b <= a; b++)
                {
                    row[b] = T.MultiplyAdd(za, c[b], T.MultiplyAdd(ca, z[b], row[b]));
                }
            }

            for (int extra = 0; extra < fit.Extras; extra++)
            {
                TMemory row = matrix.Row(columns + extra);
                T entry = c[columns + extra] = Local(work, plan)[fit.Slopes + 1 + extra, 0];
                for (int b = 0; b < columns; b++)
                {
                    row[b] = T.MultiplyAdd(entry, z[b], row[b]);
                }
            }

            if (fit.Levels > 0)
            {
                for (int j = 0; j < columns; j++)
                {
                    c[j] = T.MultiplyAdd(half, z[j], c[j]);
                }

                Levels(work, plan, fit).Add(Predictor.LevelOf(work, plan, cluster), 0, c, columns + fit.Extras);
            }
        }

        /// <summary>Brings in what was pooled, and eliminates the levels' intercepts.</summary>
        [MethodImpl(Stage)]
        public static void Complete(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit)
        {
            Triangular matrix = Factor(work, plan);
            var pooled = new Triangular(Part(work, plan.Newton.Pooled));
            var treated = new Triangular(Part(work, plan.Newton.PooledTreated));
            int toProduct = fit.Design.Products;
            for (int p = 1; p <= fit.Slopes + fit.Extras; p++)
            {
                int a = ColumnOf(work, plan, fit, p);
                for (int q = 1; q <= p; q++)
                {
                    int b = ColumnOf(work, plan, fit, q);
                    matrix[a, b] += pooled[p, q];
                    if (toProduct > 0 && q <= fit.Slopes)
                    {
                        matrix.Either(a, b + toProduct) += treated[p, q];
                    }

                    if (toProduct > 0 && p <= fit.Slopes)
                    {
                        matrix[a + toProduct, b + toProduct] += treated[p, q];
                        matrix[a + toProduct, b] += p == q ? 0 : treated[p, q];
                    }
                }
            }

            for (int level = 0; level < fit.Levels; level++)
            {
                TMemory column = Levels(work, plan, fit).Row(level);
                T inverse = InverseOf(column, fit);
                for (int a = 0; a < fit.Design.Columns + fit.Extras; a++)
                {
                    for (int b = 0; b <= a; b++)
                    {
                        matrix[a, b] -= inverse * column[a] * column[b];
                    }
                }
            }
        }

        /// <summary>The column of a local coefficient other than a.</summary>
        [MethodImpl(Inline)]
        private static int ColumnOf(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int local) =>
            local <= fit.Slopes
                ? Design.FirstCovariate + Predictor.CovariateOf(work, plan, local - 1)
                : fit.Design.Columns + local - fit.Slopes - 1;
    }
}
