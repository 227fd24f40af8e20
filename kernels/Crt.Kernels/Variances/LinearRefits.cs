namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// The <see cref="Jackknife"/>'s refits for a linear model. Each estimates everything anew: the centering, lambda
    /// and the share treated.
    /// </summary>
    internal static class LinearRefits
    {
        /// <summary>Fills in the jackknife's table. The fit is lost, but the rows are left as they were.</summary>
        /// <param name="work">The workspace.</param>
        /// <param name="plan">Its plan.</param>
        /// <param name="task">The model and its trial.</param>
        /// <param name="live">Flags the lanes that have an estimate.</param>
        /// <param name="afresh">Flags the lanes whose refits cannot be had by downdating.</param>
        [MethodImpl(Stage)]
        public static void Run(TMemory work, in FitPlan plan, in FitTask task, T live, T afresh)
        {
            TMemory estimates = Jackknife.Values(work, plan, Statistic.Estimate);
            Fill(estimates, plan.Clusters, double.NaN);
            var fit = default(Fit);
            if (T.Any(live * Not(afresh)))
            {
                T withinRss = Downdating.Begin(work, plan, task, ref fit);
                for (var jackknife = new Jackknife(work, plan, task); jackknife.Next();)
                {
                    Downdating.Refit(work, plan, task, jackknife.Omission.Unit, withinRss, ref fit);
                    jackknife.Keep(work, plan, Not(afresh));
                }

                Downdating.End(work, plan);
            }

            var regression = default(Regression);
            bool disturbed = false;
            for (var jackknife = new Jackknife(work, plan, task); jackknife.Next();)
            {
                T missing = live * Not(IsFinite(estimates.Gather(jackknife.Omission.Unit)));
                if (T.Any(missing))
                {
                    disturbed = true;
                    RegressionRows.Prepare(work, plan, task.Regression.Level, jackknife.Omission, ref regression);
                    Refit(work, plan, task, regression, ref fit);
                    jackknife.Keep(work, plan, missing);
                }
            }

            if (disturbed)
            {
                RegressionRows.Prepare(work, plan, task.Regression.Level, ref regression);
            }
        }

        /// <summary>Makes the current fit the jackknife's replicate.</summary>
        [MethodImpl(Inline)]
        public static void Write(TMemory work, in FitPlan plan, T estimate, T sizeContrast)
        {
            TMemory replicate = Jackknife.Replicate(work, plan);
            replicate[Statistic.SizeContrast] = sizeContrast;
            Effects.Write(work, plan, estimate, new NormalEquations(work, plan).Beta, replicate.At(Statistic.Estimate));
        }

        /// <summary>Fits the rows as they are prepared.</summary>
        [MethodImpl(Stage)]
        private static void Refit(TMemory work, in FitPlan plan, in FitTask task, in Regression regression, ref Fit fit)
        {
            ModelFit.Run(work, plan, regression, task.Model, task.Absorbed, ref fit);
            T estimate = ModelFit.Effect(work, plan, regression), contrast = 0;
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
            Write(work, plan, Select(usable, estimate, double.NaN), contrast);
        }
    }
}
