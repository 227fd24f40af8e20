namespace Crt.Kernels;

internal readonly struct RefitLayout
{
    /// <summary>For each unit that is left out: the estimate, and the contrasts of the standardized means.</summary>
    public readonly Region Estimates, Differences, LogRatios;

    /// <summary>Results that are wanted only for their variance.</summary>
    public readonly Region Spare;

    public RefitLayout(ref Layout layout, FitSettings settings, int clusters)
    {
        int units = GeneralizedPlan.HasRefits(settings) ? clusters : 0;
        Estimates = layout.Reserve(units);
        Differences = layout.Reserve(units);
        LogRatios = layout.Reserve(units);
        Spare = layout.Reserve(Field.Count);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>The <see cref="Jackknife"/>'s refits for a generalized model. Each starts from the full fit.</summary>
    internal static class Refits
    {
        /// <summary>
        /// Fills in the tables, with NaN for a refit that fails, and leaves the working model with every cluster.
        /// </summary>
        [MethodImpl(Stage)]
        public static void Run(
            TMemory work, in FitPlan trial, in GeneralizedPlan plan, in FitTask task, in GeneralizedFit full, T live)
        {
            TMemory working = Predictor.Working(work, plan);
            bool standardizes = trial.Settings.IsStandardized || trial.Settings.Has(FitFlags.Marginal);
            int units = T.Any(Not(task.Strata.AllSmall))
                ? trial.Clusters
                : Absorption.Range(working, plan.Working, Absorbed.Strata);
            int together = trial.Settings.Has(FitFlags.SharedTrial) ? T.Width : 1;
            var omission = default(Omission);
            var regression = default(Regression);
            var marginal = default(MarginalMeans);
            omission.ByStratum = task.Strata.AllSmall;
            WorkingModel.CopySummaries(work, trial, plan);
            TMemory state = Part(work, plan.Predictor.State), start = Part(work, plan.Predictor.Full);
            Copy(state, start, plan.Predictor.State.Length);
            for (int first = 0; first < units; first += together)
            {
                omission.Unit = Jackknife.Units(first, together, units);
                RegressionRows.Prepare(working, plan.Working, Level.Individuals, omission, ref regression);
                GeneralizedFit fit = full;
                T failed = Select(Refit(work, plan, task, regression, live, ref fit), 0, double.NaN);
                if (standardizes)
                {
                    MarginalMeans.Compute(work, trial, plan, task, regression, fit, ref marginal);
                }

                T estimate = trial.Settings.IsStandardized ? marginal.Effect : Predictor.Effect(work, plan, fit.Design);
                Jackknife.Store(Part(work, plan.Refits.Estimates), first, together, units, estimate + failed);
                Jackknife.Store(Part(work, plan.Refits.Differences), first, together, units, marginal.Difference + failed);
                Jackknife.Store(Part(work, plan.Refits.LogRatios), first, together, units, marginal.LogRatio + failed);
                Jackknife.Store(
                    Part(working, plan.Working.Jackknife.Contrasts), first, together, units, marginal.SizeContrast);
                Copy(start, state, plan.Predictor.State.Length);
            }

            RegressionRows.Prepare(working, plan.Working, Level.Individuals, ref regression);
        }

        /// <summary>Gives a result the variance of one of the tables, and leaves its values as the contributions.</summary>
        [MethodImpl(Inline)]
        public static void Combine(TMemory work, in GeneralizedPlan plan, in FitTask task, Region table, Result result)
        {
            TMemory working = Predictor.Working(work, plan);
            Copy(Part(work, table), Part(working, plan.Working.Jackknife.Estimates), table.Length);
            Jackknife.Combine(working, plan.Working, task, result);
        }

        /// <summary>The variance of a table that is not the estimate's, or NaN.</summary>
        [MethodImpl(Stage)]
        public static T VarianceOf(
            TMemory work, in GeneralizedPlan plan, in FitTask task, Region table, out T degreesOfFreedom)
        {
            var spare = new Result(Part(work, plan.Refits.Spare));
            spare.Status = 0;
            Combine(work, plan, task, table, spare);
            degreesOfFreedom = spare.RobustDf;
            return Select(spare.Status, double.NaN, spare.RobustVariance);
        }

        /// <summary>Fits the rows as they are prepared, and flags the lanes that have an estimate.</summary>
        [MethodImpl(Stage)]
        private static T Refit(
            TMemory work,
            in GeneralizedPlan plan,
            in FitTask task,
            in Regression regression,
            T live,
            ref GeneralizedFit fit)
        {
            var linear = default(Fit);
            var means = default(ArmMeans);
            WorkingModel.LeastSquares(work, plan, task, regression, ref linear);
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
