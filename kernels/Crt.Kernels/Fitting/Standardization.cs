namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>A mean under each arm, measured from the outcome's origin; or the sums that will give them.</summary>
    internal struct ArmMeans
    {
        public T Control, Treated;

        [MethodImpl(Inline)]
        public void Add(T weight, in ArmMeans terms)
        {
            Control += weight * terms.Control;
            Treated += weight * terms.Treated;
        }
    }

    /// <summary>The standardized means under both weightings.</summary>
    internal struct StandardMeans
    {
        public ArmMeans ByCluster, ByIndividual;

        /// <summary>
        /// Over both arms, the fewest clusters that keep the arm's observed mean within the scale's range.
        /// </summary>
        public T FewestWithEvents;

        /// <summary>Turns the sums into means.</summary>
        /// <param name="regression">The regression that they are over.</param>
        /// <param name="relativeSizes">The sum of its u_i.</param>
        [MethodImpl(Inline)]
        public void Finish(in Regression regression, T relativeSizes)
        {
            ByCluster.Control = regression.ControlOffset + ByCluster.Control / regression.Clusters;
            ByCluster.Treated = regression.TreatedOffset + ByCluster.Treated / regression.Clusters;
            ByIndividual.Control = regression.ControlOffset + ByIndividual.Control / relativeSizes;
            ByIndividual.Treated = regression.TreatedOffset + ByIndividual.Treated / relativeSizes;
        }
    }

    /// <summary>
    /// Model-robust standardization. With eta_i(a) the predicted cluster mean under arm a,
    /// psi_i(a) = eta_i(a) + 1(A_i = a) (mean(Y_i) - eta_i(a)) / P(A = a), averaged over clusters or over individuals.
    /// </summary>
    internal static class Standardization
    {
        /// <summary>In the lanes flagged <paramref name="irregular"/>, P(A = a) is each stratum's own share.</summary>
        [MethodImpl(Stage)]
        public static void Average(
            TMemory work, in FitPlan plan, in Regression regression, in Fit fit, T irregular, ref StandardMeans means)
        {
            var rows = new Rows(work, plan);
            var summaries = new Summaries(work, plan);
            TMemory beta = new NormalEquations(work, plan).Beta;
            T common = ModelFit.Pi(plan, regression);
            bool byStratum = T.Any(irregular);
            if (byStratum)
            {
                StrataCounts.Tabulate(work, plan);
            }

            means = default;
            var psi = default(ArmMeans);
            for (int i = 0; i < plan.Clusters; i++)
            {
                T pi = byStratum ? Select(irregular, StrataCounts.ShareTreated(work, plan, i), common) : common;
                Potentials(rows[i], beta, fit.Design, ModelFit.LevelIntercept(work, plan, fit, i), pi, ref psi);
                T u = rows[i].Present * summaries[i].Size / regression.MeanSize;
                T share = Share(regression.Level, u);
                means.ByCluster.Add(share, psi);
                means.ByIndividual.Add(share * u, psi);
            }

            means.Finish(regression, regression.Clusters);
            means.FewestWithEvents =
                plan.Settings.Scale == EffectScale.Difference ? double.MaxValue : CountEvents(work, plan);
        }

        /// <summary>
        /// psi_i(0) and psi_i(1). They are linear in the row's values, so a mean of rows gives their mean.
        /// </summary>
        [MethodImpl(Inline)]
        public static void Potentials(Row row, TMemory beta, Design design, T levelIntercept, T pi, ref ArmMeans psi)
        {
            T modification = ModelFit.Modification(row, beta, design);
            T residual = ModelFit.Residual(row, beta, design, modification) - levelIntercept;
            T effect = beta[Design.Treatment] + modification;
            T untreated = row.Values[design.Covariates] - residual - row.Arm * effect;
            T correction = Select(row.Size, residual / Select(row.Arm, pi, 1 - pi), 0);
            psi.Control = untreated + Select(row.Arm, 0, correction);
            psi.Treated = untreated + effect + Select(row.Arm, correction, 0);
        }

        /// <summary>What turns a row's psi into the cluster's: the totals regression predicts u_i times its mean.</summary>
        [MethodImpl(Inline)]
        public static T Share(Level level, T u) => Select(u, level == Level.ClusterTotals ? 1 / u : 1, 0);

        /// <summary>The chosen estimand, and the individual-average effect less the cluster-average one.</summary>
        [MethodImpl(Stage)]
        public static T Effect(TMemory work, in FitPlan plan, in StandardMeans means, out T sizeContrast)
        {
            T origin = Summaries.Origin(work, plan)[plan.Covariates];
            EffectScale scale = plan.Settings.Scale;
            T cluster = Contrasts<T>.Of(scale, origin, means.ByCluster.Control, means.ByCluster.Treated);
            T individual = Contrasts<T>.Of(scale, origin, means.ByIndividual.Control, means.ByIndividual.Treated);
            sizeContrast = individual - cluster;

            // An arm without events has no ratio, whatever small risk the working model predicts for it.
            T effect = plan.Settings.Estimand == Estimand.ClusterAverage ? cluster : individual;
            return Select(means.FewestWithEvents, effect, double.NaN);
        }

        [MethodImpl(Stage)]
        private static T CountEvents(TMemory work, in FitPlan plan)
        {
            var rows = new Rows(work, plan);
            var summaries = new Summaries(work, plan);
            T origin = Summaries.Origin(work, plan)[plan.Covariates];
            ArmMeans withEvents = default, withOthers = default, member = default;
            for (int i = 0; i < plan.Clusters; i++)
            {
                T mean = origin + summaries[i].Means[plan.Covariates];
                member.Treated = rows[i].Arm;
                member.Control = rows[i].Present - rows[i].Arm;
                withEvents.Add(Less(0, mean), member);
                withOthers.Add(plan.Settings.Scale == EffectScale.OddsRatio ? Less(mean, 1) : 1, member);
            }

            return Min(Min(withEvents.Control, withEvents.Treated), Min(withOthers.Control, withOthers.Treated));
        }
    }
}
