namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Where a level of a covariate or a stratum has no events, or nothing but events, its coefficient is infinite and
    /// the others have a finite limit: the fit to the remaining rows. The search leaps to that limit, along the
    /// direction in which it drifts. The rows that are then predicted perfectly weigh nothing and are said to be set
    /// aside, and the direction, which has no information left, stays out of every later step.
    /// </summary>
    internal static class PerfectPrediction
    {
        /// <summary>The drifting steps in a leap. Each moves those rows' linear predictors by about 1.</summary>
        public const double Leap = 1000;

        /// <summary>An outcome's standard deviation at a linear predictor of <see cref="Beyond"/>.</summary>
        public const double Faint = 2e-9;

        /// <summary>A linear predictor beyond this is at its limit.</summary>
        private const double Beyond = 40;

        /// <summary>Information below this share of the trial's events is rounding.</summary>
        private const double Rounding = 1e-13;

        /// <summary>A cell whose count has less variance than this is predicted with certainty.</summary>
        private const double Certain = 1e-7;

        /// <summary>The effect takes part in a direction if it moves by more than this share of it.</summary>
        private const double Share = 1e-7;

        /// <summary>Takes the flagged lanes to the limit of their current step.</summary>
        [MethodImpl(Stage)]
        public static void Reach(TMemory work, in GeneralizedPlan plan, T flag, ref GeneralizedFit fit)
        {
            T events = 0;
            for (int i = 0; i < plan.Working.Clusters; i++)
            {
                events += new CellCluster(work, plan, i).Events;
            }

            NewtonStep.MoveCoefficients(work, plan, fit, flag, Leap);
            fit.Negligible = Select(flag, Rounding * events, fit.Negligible);
            fit.Status = Statuses.Fail(fit.Status, CountRows(work, plan, fit, flag), FitStatus.Separation);
        }

        /// <summary>Fails the flagged lanes, which have converged at a limit, unless it settles the effect.</summary>
        [MethodImpl(Inline)]
        public static void Confirm(TMemory work, in GeneralizedPlan plan, T flag, ref GeneralizedFit fit)
        {
            TMemory unsettled = Effects.Unsettled(Predictor.Working(work, plan), plan.Working);
            for (int s = 1; s < plan.Working.Settings.Effects; s++)
            {
                unsettled[s] += flag * Involves(work, plan, fit, Design.Treatment + s);
            }

            T separated = flag * Not(fit.OnlyPredicts) * Involves(work, plan, fit, Design.Treatment)
                + CountRows(work, plan, fit, flag);
            fit.Status = Statuses.Fail(fit.Status, separated, FitStatus.Separation);
        }

        /// <summary>
        /// Flags the lanes where a coefficient is infinite, or is not settled by the rows that remain: those where
        /// a column without information is its own, or depends on it. Needs Newton's system factored.
        /// </summary>
        [MethodImpl(Stage)]
        private static T Involves(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int column)
        {
            TMemory inversePivots = NewtonSystem.InversePivots(work, plan), loadings = Part(work, plan.Newton.Loadings);
            TMemory reaches = Part(work, plan.Newton.Reaches);
            T involves = Equal(inversePivots[column], 0);
            for (int j = column + 1; j < fit.Design.Columns; j++)
            {
                T lost = Equal(NewtonSystem.Floors(work, plan)[j] + inversePivots[j], 0);
                if (T.Any(lost))
                {
                    Cholesky.Regress(NewtonSystem.Factor(work, plan), j, loadings);
                    involves += lost * Less(Share * reaches[j], T.Abs(loadings[column]) * reaches[column]);
                }
            }

            return involves;
        }

        /// <summary>Whether a coefficient stands for infinity.</summary>
        [MethodImpl(Inline)]
        public static T IsInfinite(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int column) =>
            fit.AtLimit * Less(Beyond, T.Abs(Predictor.Beta(work, plan)[column]) * Part(work, plan.Newton.Reaches)[column]);

        /// <summary>
        /// Counts each cluster's rows that are set aside in the flagged lanes. It returns those where a row is predicted
        /// with certainty but wrongly, which no later step would feel.
        /// </summary>
        [MethodImpl(Stage)]
        private static T CountRows(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, T flag)
        {
            TMemory local = Predictor.Local(work, plan);
            T wrong = 0;
            for (int i = 0; i < plan.Working.Clusters; i++)
            {
                var cells = new CellRun(work, plan, i, fit.Slopes);
                Predictor.TurnTo(work, plan, fit, i);
                T rows = 0, misses = 0;
                TMemory cell = cells.Start;
                for (int left = cells.Count; left > 0; left--, cell = cell.At(cells.Stride))
                {
                    T eta = CellMoments.PredictorOf(plan, fit, local, cell, 0);
                    T dividend = Links<T>.Exp(eta, out T divisor), weight = cell[CellFields.Weight];
                    T mean = Links<T>.Mean(fit.Model.Family, dividend, divisor, out T variance);
                    rows += Less(Beyond, T.Abs(eta)) * cell[plan.Cells.Fields.Rows];
                    misses += Less(weight * variance, Certain) * Less(0.5, T.Abs(cell[CellFields.Events] - weight * mean));
                }

                Predictor.SetAside(work, plan)[i] = Select(flag, rows, Predictor.SetAside(work, plan)[i]);
                wrong += Predictor.Included(work, plan)[i] * misses;
            }

            return flag * Less(0, wrong);
        }
    }
}
