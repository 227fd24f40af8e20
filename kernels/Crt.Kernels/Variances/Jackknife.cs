namespace Crt.Kernels;

/// <summary>The places of what a refit gives the jackknife. The further effects follow the estimate.</summary>
internal static class Statistic
{
    /// <summary>The contrast of the two estimands; and the difference and log ratio of standardized means.</summary>
    public const int SizeContrast = 0, Difference = 1, LogRatio = 2;

    public const int Estimate = 3;
}

internal readonly struct JackknifeLayout
{
    /// <summary>One refit's statistics, and a row for each with its value in every refit.</summary>
    public readonly Region Replicate, Table;

    public JackknifeLayout(ref Layout layout, FitSettings settings, int clusters)
    {
        Replicate = layout.Reserve(settings.Method.Has(VarianceTraits.Jackknife) ? Statistic.Estimate + settings.Effects : 0);
        Table = layout.Reserve((long)Replicate.Length * clusters);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Decides what is left out, and turns the refits into variances and degrees of freedom. The units are the clusters;
    /// but where every stratum has an arm of one cluster, as pairs do, they are the strata, since leaving out that
    /// cluster would take its stratum's comparison with it. Whatever can be refitted plugs in: while there is a
    /// <see cref="Next"/> omission, it writes the <see cref="Replicate"/> without it, and calls <see cref="Keep"/>.
    /// </summary>
    internal struct Jackknife
    {
        /// <summary>Each lane's unit: the same one, or where the lanes share a trial, consecutive ones.</summary>
        public Omission Omission;

        private readonly int units, together;
        private int first;

        [MethodImpl(Inline)]
        public Jackknife(TMemory work, in FitPlan plan, in FitTask task)
        {
            Omission.ByStratum = task.Strata.AllSmall;
            units = T.Any(Not(task.Strata.AllSmall)) ? plan.Clusters : Absorption.Range(work, plan, Absorbed.Strata);
            together = plan.Settings.Has(FitFlags.SharedTrial) ? T.Width : 1;
            first = -together;
        }

        /// <summary>Where a refit writes each <see cref="Statistic"/>, or NaN if it fails.</summary>
        [MethodImpl(Inline)]
        public static TMemory Replicate(TMemory work, scoped in FitPlan plan) => Part(work, plan.Jackknife.Replicate);

        /// <summary>A statistic's value without each unit.</summary>
        [MethodImpl(Inline)]
        public static TMemory Values(TMemory work, scoped in FitPlan plan, int statistic) =>
            new Matrix(Part(work, plan.Jackknife.Table), plan.Clusters).Row(statistic);

        /// <summary>The unit that a cluster is in.</summary>
        [MethodImpl(Inline)]
        public static T UnitOf(TMemory work, in FitPlan plan, T byStratum, int cluster) =>
            Select(byStratum, new Summaries(work, plan).StratumOf(cluster), cluster);

        /// <summary>Gives a result the estimate's variance, and leaves the effects' covariance.</summary>
        [MethodImpl(Stage)]
        public static void Report(TMemory work, in FitPlan plan, in FitTask task, Result result)
        {
            var estimate = default(VarianceEstimate);
            Variance(work, plan, task, Statistic.Estimate, ref estimate);
            result.SizeVariance = Spread(work, plan, task, Statistic.SizeContrast, Statistic.SizeContrast);

            // Downwards, so that the estimate's contributions are those that stay.
            for (int s = plan.Settings.Effects - 1; s >= 0; s--)
            {
                for (int t = s; t >= 0; t--)
                {
                    Effects.Covariance(work, plan)[s, t] =
                        Spread(work, plan, task, Statistic.Estimate + s, Statistic.Estimate + t);
                }
            }

            result.Fail(Less(Units(task), 2), FitStatus.TooFewClusters);
            result.Fail(estimate.Culprit, FitStatus.RefitFailed);
            result.SetVariance(estimate);
        }

        /// <summary>One statistic's variance, which is NaN if a refit failed. It leaves the contributions.</summary>
        [MethodImpl(Stage)]
        public static void Variance(
            TMemory work, in FitPlan plan, in FitTask task, int statistic, ref VarianceEstimate estimate)
        {
            T byStratum = task.Strata.AllSmall;
            if (T.Any(byStratum))
            {
                StrataCounts.Tabulate(work, plan);
            }

            estimate.Culprit = 0;
            for (int i = plan.Clusters - 1; i >= 0; i--)
            {
                T failed = ShareOf(work, plan, byStratum, i) * Not(IsFinite(ValueOf(work, plan, statistic, byStratum, i)));
                estimate.Culprit = Select(failed, i + 1, estimate.Culprit);
            }

            estimate.Variance = Spread(work, plan, task, statistic, statistic);
            estimate.DegreesOfFreedom = Units(task) - 1;
            if (plan.Settings.Has(FitFlags.Stratified))
            {
                // Whole strata that are left out already carry the design with them.
                var gain = default(StrataGain);
                Stratification.Measure(work, plan, task.Regression, task.Strata, task.Overlap, ref gain);
                gain.Ratio = Select(byStratum, 1, gain.Ratio);
                gain.ApplyTo(ref estimate);
            }
        }

        /// <summary>Moves on to the next omission, or returns false if there is none.</summary>
        [MethodImpl(Inline)]
        public bool Next()
        {
            first += together;
            Omission.Unit = together > 1 ? Min(T.Indices + first, units - 1) : first;
            return first < units;
        }

        /// <summary>Records the replicate of the flagged lanes.</summary>
        [MethodImpl(Inline)]
        public readonly void Keep(TMemory work, in FitPlan plan, T flag)
        {
            for (int statistic = 0; statistic < plan.Jackknife.Replicate.Length; statistic++)
            {
                TMemory values = Values(work, plan, statistic);
                T value = Replicate(work, plan)[statistic];
                for (int lane = 0; lane < together && first + lane < units; lane++)
                {
                    values[first + lane] = together > 1
                        ? Select(T.Element(flag, lane), T.Element(value, lane), values[first + lane])
                        : Select(flag, value, values[first]);
                }
            }
        }

        /// <summary>U: the units that compare the arms.</summary>
        [MethodImpl(Inline)]
        private static T Units(in FitTask task) =>
            Select(task.Strata.AllSmall, task.Strata.Complete, task.Regression.Clusters);

        /// <summary>
        /// (U - 1) / U times the sum of products of two statistics about their means. Each unit's deviation in the first
        /// is shared among its clusters, and m - 1 times their shares become the contributions.
        /// </summary>
        [MethodImpl(Stage)]
        private static T Spread(TMemory work, in FitPlan plan, in FitTask task, int statistic, int other)
        {
            TMemory contributions = InfluenceFunction.Contributions(work, plan);
            T byStratum = task.Strata.AllSmall;
            T sum = 0, otherSum = 0;
            for (int i = 0; i < plan.Clusters; i++)
            {
                T share = ShareOf(work, plan, byStratum, i);
                sum += Select(share, share * ValueOf(work, plan, statistic, byStratum, i), 0);
                otherSum += Select(share, share * ValueOf(work, plan, other, byStratum, i), 0);
            }

            T count = Select(byStratum, task.Strata.Count, task.Regression.Clusters);
            T mean = sum / count, otherMean = otherSum / count, products = 0;
            for (int i = 0; i < plan.Clusters; i++)
            {
                T share = ShareOf(work, plan, byStratum, i);
                T deviation = Select(share, mean - ValueOf(work, plan, statistic, byStratum, i), 0);
                contributions[i] = (task.Regression.Clusters - 1) * share * deviation;
                products += Select(share, share * deviation * (otherMean - ValueOf(work, plan, other, byStratum, i)), 0);
            }

            return products * (Units(task) - 1) / Units(task);
        }

        /// <summary>A statistic without the unit that a cluster is in.</summary>
        [MethodImpl(Inline)]
        private static T ValueOf(TMemory work, in FitPlan plan, int statistic, T byStratum, int cluster) =>
            T.Any(byStratum)
                ? Values(work, plan, statistic).Gather(UnitOf(work, plan, byStratum, cluster))
                : Values(work, plan, statistic)[cluster];

        /// <summary>One over the clusters in that unit, or 0 for an absent cluster.</summary>
        [MethodImpl(Inline)]
        private static T ShareOf(TMemory work, in FitPlan plan, T byStratum, int cluster)
        {
            T present = new Rows(work, plan)[Blocks.Of(cluster)].Present;
            return T.Any(byStratum)
                ? Select(present * byStratum, 1 / StrataCounts.SizeOf(work, plan, cluster), present)
                : present;
        }
    }
}
