namespace Crt.Kernels;

internal readonly struct InfluenceLayout
{
    /// <summary>Empty unless some later stage reads them.</summary>
    public readonly Region Contributions;

    public readonly Region Coefficients;

    public InfluenceLayout(ref Layout layout, FitSettings settings, int clusters, int covariates)
    {
        bool read = settings.Has(FitFlags.Details | FitFlags.Stratified | FitFlags.Factor)
            || settings.Method.Has(VarianceTraits.Jackknife);
        Contributions = layout.Reserve(read ? clusters : 0);
        Coefficients = layout.Reserve(covariates + 1);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>Each cluster's estimated influence on the effect, and the paper's robust variance.</summary>
    internal static class InfluenceFunction
    {
        /// <summary>Each cluster's influence value, by the variance that was computed last.</summary>
        [MethodImpl(Inline)]
        public static TMemory Contributions(TMemory work, scoped in FitPlan plan) =>
            Part(work, plan.Influence.Contributions);

        /// <summary>s²(phi) / (m - k), with phi_i = (A_i - pi) / (pi (1 - pi)) w_i r_i / mean(w) + c_i.</summary>
        [MethodImpl(Stage)]
        public static T Compute(TMemory work, in FitPlan plan, in Regression regression, in Fit fit)
        {
            var sums = default(InfluenceSums);
            T pooled = plan.Influence.Contributions.Length > 0 ? 0 : regression.FewClasses * Not(fit.Unpooled);
            if (T.Any(pooled))
            {
                pooled *= PooledInfluence.Sum(work, plan, regression, fit, ref sums);
            }

            if (T.Any(Not(pooled)))
            {
                SumClusters(work, plan, regression, fit, Not(pooled), ref sums);
            }

            // Where m - k is not positive this variance is refused, but it still studentizes a permutation test.
            T m = regression.Clusters;
            return (sums.Squares - sums.Sum * sums.Sum / m) / ((m - 1) * Max(m - fit.Rank, 1));
        }

        /// <summary>What multiplies w_i r_i in one arm.</summary>
        [MethodImpl(Inline)]
        public static T PerResidual(TMemory work, in FitPlan plan, in Regression regression, int arm) =>
            regression.Clusters / new NormalEquations(work, plan).TotalWeight / (ModelFit.Pi(plan, regression) + (arm - 1));

        /// <summary>Writes the contributions, and the sums of the lanes that are flagged.</summary>
        [MethodImpl(Stage)]
        private static void SumClusters(
            TMemory work, in FitPlan plan, in Regression regression, in Fit fit, T wanted, ref InfluenceSums sums)
        {
            var rows = new Rows(work, plan);
            var centering = new CenteringTerm(work, plan, regression);
            TMemory beta = new NormalEquations(work, plan).Beta;
            Design design = fit.Design;
            T ifControl = PerResidual(work, plan, regression, 0);
            T ifTreated = PerResidual(work, plan, regression, 1);

            // The absorbed intercepts are found first, which leaves the main loop its registers.
            TMemory contributions = Contributions(work, plan);
            bool absorbs = fit.Absorbed != Absorbed.Nothing;
            for (int i = 0; absorbs && i < plan.Clusters; i++)
            {
                contributions[i] = Absorption.InterceptOf(work, plan, fit, i);
            }

            T sum = 0, squares = 0;
            for (int i = 0; i < plan.Clusters; i++)
            {
                WeighedCluster cluster = fit.Covariance.Weigh(rows, i);
                Row row = cluster.Mean;
                T modification = ModelFit.Modification(row, beta, design);
                T residual = ModelFit.Residual(row, beta, design, modification);
                if (absorbs)
                {
                    residual -= contributions[i];
                }

                T weight = Select(row.Arm, ifTreated, ifControl) * cluster.Weight;
                T influence = T.MultiplyAdd(weight, residual, centering.Of(row, modification));
                sum += influence;
                squares = T.MultiplyAdd(influence, influence, squares);
                if (plan.Influence.Contributions.Length > 0)
                {
                    contributions[i] = influence;
                }
            }

            sums.Sum = Select(wanted, sum, sums.Sum);
            sums.Squares = Select(wanted, squares, sums.Squares);
        }
    }

    /// <summary>The sums of phi_i and of its square.</summary>
    internal struct InfluenceSums
    {
        public T Sum, Squares;
    }

    /// <summary>c_i: a cluster's influence through the estimated means at which ANCOVA2 centers its covariates.</summary>
    internal readonly struct CenteringTerm
    {
        private readonly T perRow;

        /// <summary>Totals also estimate mean(N), which costs u_i - 1, their first covariate, times the effect.</summary>
        private readonly T perSize;

        [MethodImpl(Inline)]
        public CenteringTerm(TMemory work, in FitPlan plan, in Regression regression)
        {
            perRow = plan.Settings.Has(FitFlags.FixedCentering) ? 0 : regression.Clusters / regression.Rows;
            perSize = regression.Level == Level.ClusterTotals ? ModelFit.Effect(work, plan, regression) : 0;
        }

        [MethodImpl(Inline)]
        public T Of(Row row, T modification) => row.Size * perRow * (modification - perSize * row.Values[0]);

        /// <summary>The slope of c_i / N_i in a covariate, given the coefficient of its product with the arm.</summary>
        [MethodImpl(Inline)]
        public T Slope(int covariate, T product) => perRow * (covariate == 0 ? product - perSize : product);
    }
}
