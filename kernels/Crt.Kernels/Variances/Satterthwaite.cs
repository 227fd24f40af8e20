namespace Crt.Kernels;

internal readonly struct SatterthwaiteLayout
{
    public readonly Region Projection, Earlier, EarlierByLevel;

    public SatterthwaiteLayout(ref Layout layout, FitSettings settings, int clusters, int columns)
    {
        Projection = layout.Reserve(columns);
        Earlier = layout.Reserve(Triangle.Length(columns));
        EarlierByLevel = layout.Reserve(settings.Has(FitFlags.Stratified | FitFlags.Factor) ? (long)clusters * columns : 0);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// CR2's degrees of freedom. Under the working model the contributions have covariance
    /// C_ij = 1(i = j) g_i' g_i - h_i' h_j, with h_i the cluster's rows weighted by g_i. The degrees of freedom are
    /// the square of its trace over the sum of its squared entries.
    /// </summary>
    internal struct Satterthwaite
    {
        /// <summary>The trace of C, and the sum of its squared entries.</summary>
        public T Trace, Squares;

        public readonly T DegreesOfFreedom
        {
            [MethodImpl(Inline)]
            get => Trace * Trace / Squares;
        }

        [MethodImpl(Inline)]
        public static void Begin(TMemory work, in FitPlan plan, in Fit fit)
        {
            Fill(Part(work, plan.Sandwich.Satterthwaite.Earlier), Triangle.Length(fit.Design.Columns), 0);
            Fill(Part(work, plan.Sandwich.Satterthwaite.EarlierByLevel), fit.Levels * fit.Design.Columns, 0);
        }

        /// <summary>Takes in a cluster whose rows and weights are in place.</summary>
        [MethodImpl(Stage)]
        public static void Add(TMemory work, in FitPlan plan, in Fit fit, int cluster, int count, ref Satterthwaite sums)
        {
            int k = fit.Design.Columns;
            TMemory g = Part(work, plan.Sandwich.Weights);
            Project(work, plan, fit.Design, g, count, Part(work, plan.Sandwich.Satterthwaite.Projection));
            if (plan.Effects.Parts.Length > 0)
            {
                WritePart(work, plan, fit, cluster, count);
            }

            bool absorbs = fit.Absorbed != Absorbed.Nothing;
            if (absorbs)
            {
                SwapLevel(work, plan, fit, cluster);
            }

            sums.AddProjection(work, plan, k, Dot(g, g, count));
            if (absorbs)
            {
                SwapLevel(work, plan, fit, cluster);
            }
        }

        /// <summary>
        /// Takes in a cluster whose h is in place. Its entries against the earlier clusters come from their running
        /// sum of h_j h_j': summing over all pairs and taking out the diagonal would lose every digit where a leverage
        /// is nearly 1.
        /// </summary>
        [MethodImpl(Inline)]
        public void AddProjection(TMemory work, in FitPlan plan, int columns, T weightSquares)
        {
            TMemory h = Part(work, plan.Sandwich.Satterthwaite.Projection);
            TMemory row = Part(work, plan.Sandwich.Satterthwaite.Earlier);
            T diagonal = weightSquares, offDiagonal = 0;
            for (int a = 0; a < columns; a++, row = row.At(a))
            {
                T own = h[a];
                T below = 0;
                for (int b = 0; b < a; b++)
                {
                    below = T.MultiplyAdd(row[b], h[b], below);
                    row[b] = T.MultiplyAdd(own, h[b], row[b]);
                }

                offDiagonal = T.MultiplyAdd(own, T.MultiplyAdd(row[a], own, below + below), offDiagonal);
                row[a] = T.MultiplyAdd(own, own, row[a]);
                diagonal -= own * own;
            }

            Trace += diagonal;
            Squares += diagonal * diagonal + 2 * offDiagonal;
        }

        /// <summary>Writes h for the weights g.</summary>
        [MethodImpl(Inline)]
        private static void Project(TMemory work, in FitPlan plan, Design design, TMemory g, int count, TMemory h)
        {
            Matrix rows = ClusterRows.Of(work, plan, design);
            for (int j = 0; j < design.Columns; j++)
            {
                T sum = 0;
                for (int r = 0; r < count; r++)
                {
                    sum = T.MultiplyAdd(g[r], rows[r, j], sum);
                }

                h[j] = sum;
            }
        }

        /// <summary>Records what a cluster gives to C for every pair of effects.</summary>
        [MethodImpl(Stage)]
        private static void WritePart(TMemory work, in FitPlan plan, in Fit fit, int cluster, int count)
        {
            int effects = plan.Settings.Effects, k = fit.Design.Columns;
            var g = new Matrix(Part(work, plan.Sandwich.Weights), count);
            TMemory part = new Matrix(Part(work, plan.Effects.Parts), EffectsLayout.PartStride(effects, k)).Row(cluster);
            var products = new Triangular(part.At(EffectsLayout.Products));
            part[EffectsLayout.Level] = fit.Levels > 0 ? Absorption.LevelOf(work, plan, fit.Absorbed, cluster) : 0;
            for (int s = 0; s < effects; s++)
            {
                Project(work, plan, fit.Design, g.Row(s), count, products.Entries.At(Triangle.Length(effects) + s * k));
                for (int t = 0; t <= s; t++)
                {
                    products[s, t] = Dot(g.Row(s), g.Row(t), count);
                }
            }
        }

        /// <summary>
        /// Column 0 stands for the cluster's own absorbed level, so each level keeps that column's sums apart.
        /// </summary>
        [MethodImpl(Stage)]
        private static void SwapLevel(TMemory work, in FitPlan plan, in Fit fit, int cluster)
        {
            var earlier = new Triangular(Part(work, plan.Sandwich.Satterthwaite.Earlier));
            var byLevel = new Matrix(Part(work, plan.Sandwich.Satterthwaite.EarlierByLevel), fit.Design.Columns);
            T level = Absorption.LevelOf(work, plan, fit.Absorbed, cluster);
            for (int a = 0; a < fit.Design.Columns; a++)
            {
                T kept = byLevel.Get(level, a);
                byLevel.Set(level, a, earlier[a, Design.Intercept]);
                earlier[a, Design.Intercept] = kept;
            }
        }
    }
}
