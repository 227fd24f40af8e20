namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Under separation an exchangeable GEE can still have a finite root, since a row's equation borrows the residuals of
    /// its cluster; or it fails in some other way. Where a coefficient is that vague, working independence settles it.
    /// </summary>
    internal static class HiddenSeparation
    {
        /// <summary>
        /// The variance of what a covariate adds to the farthest linear predictor, above which it is vague.
        /// </summary>
        private const double Vague = 0.25;

        /// <summary>Fits a model from its current values. Only a logistic or Poisson GEE needs a second look.</summary>
        [MethodImpl(Inline)]
        public static void Search(TMemory work, in GeneralizedPlan plan, ref GeneralizedFit fit)
        {
            GeneralizedFit start = fit;
            if (MayHide(fit))
            {
                Predictor.Save(work, plan, 1);
            }

            NewtonSearch.Run(work, plan, Statuses.IsOk(fit.Status), double.NaN, withLikelihood: false, ref fit);
            if (MayHide(fit))
            {
                LookAgain(work, plan, start, ref fit);
            }
        }

        [MethodImpl(Inline)]
        private static bool MayHide(in GeneralizedFit fit) =>
            fit.Model.Level == Level.Exchangeable && fit.Model.Family != Family.Gaussian && fit.Design.MainEffects > 0;

        [MethodImpl(Stage)]
        private static void LookAgain(
            TMemory work, in GeneralizedPlan plan, in GeneralizedFit start, ref GeneralizedFit fit)
        {
            T doubtful = fit.Status;
            for (int j = Design.FirstCovariate; j < fit.Design.Columns; j++)
            {
                T reach = Part(work, plan.Newton.Reaches)[j];
                doubtful += Less(Vague, reach * reach * NewtonSystem.InversePivots(work, plan)[j]);
            }

            doubtful = Statuses.IsOk(start.Status) * Min(doubtful, 1);
            if (!T.Any(doubtful))
            {
                return;
            }

            GeneralizedFit independent = start;
            independent.Model = new Model(fit.Model.Family, Level.Individuals, fit.Model.Adjustment);
            independent.Correlation = 0;
            independent.Dispersion = 1;
            Predictor.Restore(work, plan);
            NewtonSearch.Run(work, plan, doubtful, double.NaN, withLikelihood: false, ref independent);

            // That search has overwritten the sums which the sandwiches need. Where it found a limit, the GEE starts there.
            T limited = doubtful * independent.AtLimit;
            Predictor.Save(work, plan, limited);
            fit = start;
            fit.Negligible = Select(limited, independent.Negligible, fit.Negligible);
            T separated = Statuses.Is(independent.Status, FitStatus.Separation) + limited * independent.Status;
            fit.Status = Statuses.Fail(fit.Status, separated, FitStatus.Separation);
            Predictor.Restore(work, plan);
            NewtonSearch.Run(work, plan, Statuses.IsOk(fit.Status), double.NaN, withLikelihood: false, ref fit);
        }
    }
}
