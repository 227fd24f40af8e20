namespace Crt.Kernels;

internal readonly struct InfluenceLayout
{
    /// <summary>Empty unless some later stage reads them.</summary>
    public readonly Region Contributions;

    public InfluenceLayout(ref Layout layout, FitSettings settings, int clusters)
    {
        bool read = settings.Has(FitFlags.Details | FitFlags.Stratified) || settings.Method.Has(VarianceTraits.Jackknife);
        Contributions = layout.Reserve(read ? clusters : 0);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>Each cluster's estimated influence on the effect, and the paper's robust variance.</summary>
    internal static class InfluenceFunction
    {
        /// <summary>Each cluster's influence value, by the variance that was computed last.</summary>
        [MethodImpl(Inline)]
        public static TMemory Contributions(TMemory work, scoped in FitPlan plan) => Part(work, plan.Influence.Contributions);

        /// <summary>s²(phi) / (m - k), with phi_i = (A_i - pi) / (pi (1 - pi)) w_i r_i / mean(w) + c_i.</summary>
        [MethodImpl(Stage)]
        public static T Compute(TMemory work, in FitPlan plan, in Regression regression, in Fit fit)
        {
            var rows = new Rows(work, plan);
            var equations = new NormalEquations(work, plan);
            var centering = new CenteringTerm(work, plan, regression);
            Design design = fit.Design;
            T m = regression.Clusters;
            T pi = ModelFit.Pi(plan, regression);
            T ifTreated = m / equations.TotalWeight / pi;
            T ifControl = m / equations.TotalWeight / (pi - 1);
            T sum = 0, squares = 0;
            for (int i = 0; i < plan.Clusters; i++)
            {
                Row row = rows[i];
                T level = ModelFit.LevelIntercept(work, plan, fit, i);
                T modification = ModelFit.Modification(row, equations.Beta, design);
                T residual = ModelFit.Residual(row, equations.Beta, design, modification) - level;
                T weight = Select(row.Arm, ifTreated, ifControl) * Woodbury.Weight(row.Size, fit.Lambda);
                T influence = T.MultiplyAdd(weight, residual, centering.Of(row, modification));
                sum += influence;
                squares = T.MultiplyAdd(influence, influence, squares);
                if (plan.Influence.Contributions.Length > 0)
                {
                    Contributions(work, plan)[i] = influence;
                }
            }

            // Where m - k is not positive this variance is refused, but it still studentizes a permutation test.
            return (squares - sum * sum / m) / ((m - 1) * Max(m - fit.Rank, 1));
        }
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
    }
}
