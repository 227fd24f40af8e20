namespace Crt.Kernels;

internal readonly struct JackknifeLayout
{
    /// <summary>For each unit that is left out: the estimate, and the contrast of the two estimands.</summary>
    public readonly Region Estimates, Contrasts;

    public readonly DowndatingLayout Downdating;

    public JackknifeLayout(ref Layout layout, FitSettings settings, int clusters, RowLayout rows, int columns)
    {
        int units = settings.Method.Has(VarianceTraits.Jackknife) ? clusters : 0;
        Estimates = layout.Reserve(units);
        Contrasts = layout.Reserve(units);
        Downdating = units > 0 ? new DowndatingLayout(ref layout, clusters, rows, columns) : default;
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Leaves out each unit in turn and refits everything: the centering, lambda and the share treated. The units are
    /// the clusters; but where every stratum has an arm of one cluster, as pairs do, they are the strata, since leaving
    /// out that cluster would take its stratum's comparison with it.
    /// </summary>
    internal static class Jackknife
    {
        /// <summary>Replaces the variance of a model whose full fit has been written. The fit itself is lost.</summary>
        /// <param name="work">The workspace.</param>
        /// <param name="plan">Its plan.</param>
        /// <param name="task">The model and its trial.</param>
        /// <param name="afresh">Flags the lanes whose refits cannot be had by downdating.</param>
        /// <param name="result">The model's results.</param>
        [MethodImpl(Stage)]
        public static void Run(TMemory work, in FitPlan plan, in FitTask task, T afresh, Result result)
        {
            TMemory estimates = Part(work, plan.Jackknife.Estimates);
            TMemory contrasts = Part(work, plan.Jackknife.Contrasts);
            T byStratum = task.Strata.AllSmall;
            int units = T.Any(Not(byStratum)) ? plan.Clusters : Absorption.Range(work, plan, Absorbed.Strata);
            int together = plan.Settings.Has(FitFlags.SharedTrial) ? T.Width : 1;
            Fill(estimates, plan.Clusters, double.NaN);
            T live = Statuses.IsOk(result.Status);
            if (T.Any(live * Not(afresh)))
            {
                var fit = default(Fit);
                T withinRss = Downdating.Begin(work, plan, task, ref fit);
                for (int first = 0; first < units; first += together)
                {
                    T unit = Units(first, together, units);
                    T estimate = Downdating.Refit(work, plan, task, unit, withinRss, ref fit, out T contrast);
                    Store(estimates, first, together, units, Select(afresh, double.NaN, estimate));
                    Store(contrasts, first, together, units, contrast);
                }

                Downdating.End(work, plan);
            }

            RefitWhatIsLeft(work, plan, task, live, units, together);
            Combine(work, plan, task, result);
        }

        /// <summary>
        /// Pools the clusters anew for each unit that has no estimate yet, and then restores the full rows.
        /// </summary>
        [MethodImpl(Stage)]
        private static void RefitWhatIsLeft(TMemory work, in FitPlan plan, in FitTask task, T live, int units, int together)
        {
            TMemory estimates = Part(work, plan.Jackknife.Estimates);
            TMemory contrasts = Part(work, plan.Jackknife.Contrasts);
            var regression = default(Regression);
            var omission = default(Omission);
            omission.ByStratum = task.Strata.AllSmall;
            bool disturbed = false;
            for (int first = 0; first < units; first += together)
            {
                omission.Unit = Units(first, together, units);
                T known = estimates.Gather(omission.Unit);
                T missing = live * Not(IsFinite(known));
                if (T.Any(missing))
                {
                    disturbed = true;
                    RegressionRows.Prepare(work, plan, task.Regression.Level, omission, ref regression);
                    T estimate = Refit(work, plan, task, regression, out T contrast);
                    Store(contrasts, first, together, units, Select(missing, contrast, contrasts.Gather(omission.Unit)));
                    Store(estimates, first, together, units, Select(missing, estimate, known));
                }
            }

            if (disturbed)
            {
                RegressionRows.Prepare(work, plan, task.Regression.Level, ref regression);
            }
        }

        /// <summary>The estimate from the rows as they are, or NaN.</summary>
        [MethodImpl(Stage)]
        private static T Refit(TMemory work, in FitPlan plan, in FitTask task, in Regression regression, out T contrast)
        {
            var fit = default(Fit);
            ModelFit.Run(work, plan, regression, task.Model, task.Absorbed, ref fit);
            T estimate = ModelFit.Effect(work, plan, regression);
            contrast = 0;
            if (plan.Settings.IsStandardized)
            {
                var means = default(StandardMeans);
                Standardization.Average(work, plan, regression, fit, task.Strata.Irregular, ref means);
                estimate = Standardization.Effect(work, plan, means, out contrast);
            }

            // A refit that leaves no residual still has an estimate.
            T usable = Statuses.IsOk(fit.Status)
                + Statuses.Is(fit.Status, FitStatus.TooFewClusters)
                + Statuses.Is(fit.Status, FitStatus.PerfectFit)
                + Statuses.Is(fit.Status, FitStatus.ConstantOutcome);
            return Select(usable, estimate, double.NaN);
        }

        [MethodImpl(Stage)]
        public static void Combine(TMemory work, in FitPlan plan, in FitTask task, Result result)
        {
            TMemory estimates = Part(work, plan.Jackknife.Estimates);
            T byStratum = task.Strata.AllSmall;
            T units = task.Strata.Units(task.Regression.Clusters);
            if (T.Any(byStratum))
            {
                StrataCounts.Tabulate(work, plan);
            }

            var estimate = default(VarianceEstimate);
            for (int i = plan.Clusters - 1; i >= 0; i--)
            {
                T failed = new Rows(work, plan)[i].Present * Not(IsFinite(ValueOf(work, plan, estimates, byStratum, i)));
                estimate.Culprit = Select(failed, i + 1, estimate.Culprit);
            }

            result.SizeVariance = Spread(work, plan, task, units, Part(work, plan.Jackknife.Contrasts));
            estimate.Variance = Spread(work, plan, task, units, estimates);
            estimate.DegreesOfFreedom = units - 1;
            if (plan.Settings.Has(FitFlags.Stratified))
            {
                // Whole strata that are left out already carry the design with them.
                var gain = default(StrataGain);
                Stratification.Measure(work, plan, task.Regression, task.Strata, task.Overlap, ref gain);
                gain.Ratio = Select(byStratum, 1, gain.Ratio);
                gain.ApplyTo(ref estimate);
            }

            result.Fail(Less(units, 2), FitStatus.TooFewClusters);
            result.Fail(estimate.Culprit, FitStatus.RefitFailed);
            result.SetVariance(estimate);
        }

        /// <summary>
        /// (U - 1) / U times the sum of squares about the mean, for U units that compare the arms. Each unit's deviation
        /// is shared among its clusters, and m - 1 times their shares become the contributions.
        /// </summary>
        [MethodImpl(Stage)]
        private static T Spread(TMemory work, in FitPlan plan, in FitTask task, T units, TMemory values)
        {
            TMemory contributions = InfluenceFunction.Contributions(work, plan);
            T byStratum = task.Strata.AllSmall;
            T sum = 0;
            for (int i = 0; i < plan.Clusters; i++)
            {
                T share = ShareOf(work, plan, byStratum, i);
                sum += Select(share, share * ValueOf(work, plan, values, byStratum, i), 0);
            }

            T mean = sum / Select(byStratum, task.Strata.Count, task.Regression.Clusters);
            T squares = 0;
            for (int i = 0; i < plan.Clusters; i++)
            {
                T share = ShareOf(work, plan, byStratum, i);
                T deviation = Select(share, mean - ValueOf(work, plan, values, byStratum, i), 0);
                contributions[i] = (task.Regression.Clusters - 1) * share * deviation;
                squares += share * deviation * deviation;
            }

            return squares * (units - 1) / units;
        }

        /// <summary>The value of the unit that a cluster is in.</summary>
        [MethodImpl(Inline)]
        private static T ValueOf(TMemory work, in FitPlan plan, TMemory values, T byStratum, int cluster) =>
            T.Any(byStratum)
                ? values.Gather(Select(byStratum, new Summaries(work, plan)[cluster].Stratum, cluster))
                : values[cluster];

        /// <summary>One over the clusters in that unit, or 0 for an absent cluster.</summary>
        [MethodImpl(Stage)]
        private static T ShareOf(TMemory work, in FitPlan plan, T byStratum, int cluster)
        {
            T present = new Rows(work, plan)[cluster].Present;
            return T.Any(byStratum)
                ? Select(present * byStratum, 1 / StrataCounts.SizeOf(work, plan, cluster), present)
                : present;
        }

        /// <summary>Each lane's unit: the same one, or where the lanes share a trial, consecutive ones.</summary>
        [MethodImpl(Inline)]
        public static T Units(int first, int together, int units) =>
            together > 1 ? Min(T.Indices + first, units - 1) : first;

        [MethodImpl(Inline)]
        public static void Store(TMemory table, int first, int together, int units, T values)
        {
            for (int lane = 0; lane < together && first + lane < units; lane++)
            {
                table[first + lane] = together > 1 ? T.Element(values, lane) : values;
            }
        }
    }
}
