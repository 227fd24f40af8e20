namespace Crt.Kernels;

internal readonly struct ClusterRowsLayout
{
    public readonly Region Rows, Scales, Factor, Floors, InversePivots;

    /// <param name="layout">The workspace.</param>
    /// <param name="count">The most rows that stand for a cluster; 0 if none are wanted.</param>
    /// <param name="columns">The most columns of Q.</param>
    public ClusterRowsLayout(ref Layout layout, int count, int columns)
    {
        Rows = layout.Reserve(count * (columns + 1));
        Scales = layout.Reserve(count > 0 ? columns : 0);
        Factor = layout.Reserve(Triangle.Length(count));
        Floors = layout.Reserve(count);
        InversePivots = layout.Reserve(count);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Replaces a cluster's N_i rows by a few with the same cross-products: one for its means, and one for each column
    /// of the Cholesky factor of W_i. They span the cluster's columns, and outside that span no sandwich differs from
    /// another, so the cost does not depend on N_i.
    /// </summary>
    internal static class ClusterRows
    {
        /// <summary>A pivot of W_i below this share of its column's sum of squares is rounding.</summary>
        private const double Redundant = 1e-13;

        /// <summary>Each row as D^-1/2 L^-1 q and then its residual, both whitened by the working covariance.</summary>
        [MethodImpl(Inline)]
        public static Matrix Of(TMemory work, scoped in FitPlan plan, Design design) =>
            new(Part(work, plan.Sandwich.ClusterRows.Rows), design.Columns + 1);

        /// <summary>D^-1/2.</summary>
        [MethodImpl(Inline)]
        public static TMemory Scales(TMemory work, scoped in FitPlan plan) => Part(work, plan.Sandwich.ClusterRows.Scales);

        /// <summary>Whether any of the model's columns may vary among a cluster's rows.</summary>
        [MethodImpl(Inline)]
        public static bool HasWithin(in FitPlan plan, in Regression regression, Design design) =>
            regression.Level == Level.Individuals && design.MainEffects > 0 && plan.Varying > 0;

        /// <summary>
        /// Writes a cluster's rows, and returns how many there are. The products of their q parts are the cluster's
        /// block of the hat matrix.
        /// </summary>
        [MethodImpl(Stage)]
        public static int Whiten(TMemory work, in FitPlan plan, in Regression regression, in Fit fit, int cluster)
        {
            WhitenMean(work, plan, fit, cluster);
            int count = HasWithin(plan, regression, fit.Design) ? 1 + WithinRows(work, plan, fit.Design, cluster) : 1;
            for (int r = 1; r < count; r++)
            {
                Solve(work, plan, fit.Design, Of(work, plan, fit.Design).Row(r));
            }

            return count;
        }

        /// <summary>Writes the first of those rows, which stands for the cluster's means.</summary>
        [MethodImpl(Stage)]
        public static void WhitenMean(TMemory work, in FitPlan plan, in Fit fit, int cluster)
        {
            TMemory means = Of(work, plan, fit.Design).Row(0);
            Absorption.DesignRow(work, plan, fit, cluster, means);
            T root = T.Sqrt(fit.Covariance.Weigh(new Rows(work, plan), cluster).Weight);
            for (int j = 0; j <= fit.Design.Outcome; j++)
            {
                means[j] *= root;
            }

            if (fit.Absorbed != Absorbed.Nothing)
            {
                T weight = Absorption.WeightOf(work, plan, fit, cluster);
                Scales(work, plan)[Design.Intercept] = Select(weight, 1 / T.Sqrt(weight), 0);
            }

            Solve(work, plan, fit.Design, means);
        }

        /// <summary>The last row of L holds the outcome's regression, so solving through it leaves the residual.</summary>
        [MethodImpl(Inline)]
        public static void Solve(TMemory work, in FitPlan plan, Design design, TMemory row)
        {
            Cholesky.SolveLower(new NormalEquations(work, plan).Factor, design.Columns + 1, row);
            TMemory scales = Scales(work, plan);
            for (int j = 0; j < design.Columns; j++)
            {
                row[j] *= scales[j];
            }
        }

        /// <summary>
        /// Writes the columns of W_i's factor that are not zero in every lane, and returns how many they are.
        /// </summary>
        [MethodImpl(Stage)]
        private static int WithinRows(TMemory work, in FitPlan plan, Design design, int cluster)
        {
            int outcome = plan.Varying;
            Summary summary = new Summaries(work, plan)[Blocks.Of(cluster)];
            var factor = new Triangular(Part(work, plan.Sandwich.ClusterRows.Factor));
            TMemory floors = Part(work, plan.Sandwich.ClusterRows.Floors);
            TMemory inversePivots = Part(work, plan.Sandwich.ClusterRows.InversePivots);
            Copy(summary.Within.Entries, factor.Entries, Triangle.Length(outcome + 1));
            for (int c = 0; c <= outcome; c++)
            {
                floors[c] = Redundant * T.Abs(factor[c, c]);
            }

            Cholesky.Factor(factor, outcome + 1, floors, inversePivots);
            int count = 0;
            for (int r = 0; r < outcome; r++)
            {
                if (!T.Any(inversePivots[r]))
                {
                    continue;
                }

                TMemory row = Of(work, plan, design).Row(++count);
                T root = Select(inversePivots[r], T.Sqrt(factor[r, r]), 0);
                Fill(row, design.Columns, 0);
                for (int c = r; c < outcome; c++)
                {
                    int covariate = Summaries.VariableOf(work, plan, c);
                    T value = c == r ? root : root * factor[c, r];
                    row[Design.FirstCovariate + covariate] = value;
                    if (design.Products > 0)
                    {
                        row[design.FirstProduct + covariate] = summary.Arm * value;
                    }
                }

                row[design.Outcome] = root * factor[outcome, r];
            }

            return count;
        }
    }
}
