namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>The <see cref="Jackknife"/>'s refits for a generalized model. Each starts from the full fit.</summary>
    internal static class Refits
    {
        /// <summary>
        /// First steps alone give a standard error that is off by a share which grows as the steps' mean square, with each
        /// unit weighted by its part of the variance. In 12 simulated designs the true one was no smaller than by that
        /// share, and no larger than by three times it, in all but 1 trial in 1,000.
        /// </summary>
        private const double LeastError = 0.005, MostTooSmall = 3, LongestStep = 0.5;

        /// <summary>Fills in the working model's jackknife table, and leaves that model with every cluster.</summary>
        [MethodImpl(Stage)]
        public static void Run(
            TMemory work, in FitPlan trial, in GeneralizedPlan plan, in FitTask task, in GeneralizedFit full, T live)
        {
            TMemory working = Predictor.Working(work, plan);
            bool standardizes = trial.Settings.IsStandardized || trial.Settings.Has(FitFlags.Marginal);
            TMemory replicate = Jackknife.Replicate(working, plan.Working);
            var regression = default(Regression);
            var marginal = default(MarginalMeans);
            var linear = default(Fit);
            Begin(work, trial, plan, task, full);
            if (trial.Settings.Decision.Critical > 0 && !standardizes && full.Model.IsMixed)
            {
                live *= Not(Decide(work, trial, plan, task, full));
            }

            for (var jackknife = new Jackknife(working, plan.Working, task); T.Any(live) && jackknife.Next();)
            {
                GeneralizedFit fit = full;
                T fitted = Refit(work, plan, task, jackknife.Omission, live, ref regression, ref linear, ref fit);
                T failed = Select(fitted, 0, double.NaN);
                if (standardizes)
                {
                    MarginalMeans.Compute(work, trial, plan, task, regression, fit, ref marginal);
                }

                T estimate = trial.Settings.IsStandardized ? marginal.Effect : Predictor.Effect(work, plan, fit.Design);
                TMemory beta = Predictor.Beta(work, plan);
                Effects.Write(working, plan.Working, estimate + failed, beta, replicate.At(Statistic.Estimate));
                replicate[Statistic.Difference] = marginal.Difference + failed;
                replicate[Statistic.LogRatio] = marginal.LogRatio + failed;
                replicate[Statistic.SizeContrast] = marginal.SizeContrast;
                jackknife.Keep(working, plan.Working, live);
                Rewind(work, plan);
            }

            RegressionRows.Prepare(working, plan.Working, Level.Individuals, ref regression);
        }

        /// <summary>Keeps what the refits need of the full fit.</summary>
        [MethodImpl(Stage)]
        public static void Begin(
            TMemory work, in FitPlan trial, in GeneralizedPlan plan, in FitTask task, in GeneralizedFit full)
        {
            var regression = default(Regression);
            var linear = default(Fit);
            WorkingModel.CopySummaries(work, trial, plan);
            RegressionRows.Prepare(Predictor.Working(work, plan), plan.Working, Level.Individuals, ref regression);
            WorkingModel.LeastSquares(work, plan, task, regression, ref linear);
            FirstStep.Begin(work, plan, full);
            Copy(Part(work, plan.Predictor.State), Part(work, plan.Predictor.Full), plan.Predictor.State.Length);
        }

        /// <summary>Goes back to the full fit, where each refit must start.</summary>
        [MethodImpl(Inline)]
        public static void Rewind(TMemory work, in GeneralizedPlan plan) =>
            Copy(Part(work, plan.Predictor.Full), Part(work, plan.Predictor.State), plan.Predictor.State.Length);

        /// <summary>Fills in the table from the first steps alone, and flags the lanes whose test that settles.</summary>
        [MethodImpl(Stage)]
        private static T Decide(TMemory work, in FitPlan trial, in GeneralizedPlan plan, in FitTask task, in GeneralizedFit full)
        {
            TMemory working = Predictor.Working(work, plan);
            T effect = Predictor.Effect(work, plan, full.Design), longest = 0, squares = 0, weights = 0;

            // The cluster with the most information feels a change in tau² the most.
            T variance = full.Tau2 + 1 / RandomIntercepts.LargestInformation(work, plan, full);
            for (var jackknife = new Jackknife(working, plan.Working, task); jackknife.Next();)
            {
                GeneralizedFit fit = full;
                T length = FirstStep.Take(work, plan, jackknife.Omission, ref fit);
                longest = Max(Select(IsFinite(length), length, 1), longest);
                T estimate = Predictor.Effect(work, plan, fit.Design), weight = (estimate - effect) * (estimate - effect);
                length = Max(T.Abs(fit.Tau2 - full.Tau2) / variance, length);
                squares += weight * length * length;
                weights += weight;
                Jackknife.Replicate(working, plan.Working)[Statistic.Estimate] = estimate;
                jackknife.Keep(working, plan.Working, 1);

                // A first step moves the coefficients, and leaves the clusters' own state as it was.
                int moved = plan.Predictor.SetAside.Start - plan.Predictor.State.Start;
                Copy(Part(work, plan.Predictor.Full), Part(work, plan.Predictor.State), moved);
            }

            Rewind(work, plan);
            var rough = default(VarianceEstimate);
            Jackknife.Variance(working, plan.Working, task, Statistic.Estimate, ref rough);
            T se = T.Sqrt(rough.Variance), error = se * (LeastError + squares / weights);
            return Less(longest, LongestStep) * trial.Settings.Decision.IsClear(
                effect, se - error, se + MostTooSmall * error, rough.DegreesOfFreedom, trial.Clusters);
        }

        /// <summary>Fits the model without a unit, and flags the lanes that have an estimate.</summary>
        [MethodImpl(Stage)]
        public static T Refit(
            TMemory work, in GeneralizedPlan plan, in FitTask task, in Omission omission, T live,
            ref Regression regression, ref Fit linear, ref GeneralizedFit fit)
        {
            var means = default(ArmMeans);
            TMemory working = Predictor.Working(work, plan);
            RegressionRows.Prepare(working, plan.Working, Level.Individuals, omission, ref regression);
            WorkingModel.LeastSquares(work, plan, task, regression, ref linear);
            fit.IsNear = IsFinite(FirstStep.Take(work, plan, omission, ref fit));
            for (int j = Design.FirstCovariate; j < fit.Design.Columns; j++)
            {
                // The intercept offsets an infinite coefficient, so that one stays even if its column is now redundant.
                T stays = WorkingModel.IsKept(work, plan, j) + PerfectPrediction.IsInfinite(work, plan, fit, j);
                Predictor.Beta(work, plan)[j] *= Less(0, stays);
            }

            // A refit that leaves no degrees of freedom still has an estimate.
            T usable = Statuses.IsOk(linear.Status) + Statuses.Is(linear.Status, FitStatus.TooFewClusters);
            T eventless = StartingValues.ObservedMeans(work, plan, fit.Model.Family, ref means);
            T fits = live * usable * Not(eventless);
            fit.Status = Statuses.Fail<T>(0, Not(fits), FitStatus.RefitFailed);
            fit.Uncorrelated = 0;
            GeneralizedFit afresh = fit;
            HiddenSeparation.Search(work, plan, ref fit);

            // A second leap takes no heed of the rows that the full fit set aside, and can undo the first. From nothing,
            // one leap finds them all.
            T undone = afresh.AtLimit * fits * Not(Statuses.IsOk(fit.Status));
            if (T.Any(undone))
            {
                TMemory state = Part(work, plan.Predictor.State);
                for (int e = 0; e < plan.Predictor.State.Length; e++)
                {
                    state[e] = Select(undone, 0, state[e]);
                }

                afresh.Negligible *= Not(undone);
                afresh.Status = Statuses.Fail<T>(0, Not(undone), FitStatus.RefitFailed);
                HiddenSeparation.Search(work, plan, ref afresh);
                fit.Status = Select(undone, afresh.Status, fit.Status);
                fit.Tau2 = Select(undone, afresh.Tau2, fit.Tau2);
            }

            return Statuses.IsOk(fit.Status);
        }
    }
}
