namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>A working model, and what its refits need of its fit to the whole trial.</summary>
    internal struct WorkingFit
    {
        public int Slot;
        public FitTask Task;
        public GeneralizedFit Full;

        /// <summary>What the next fit leaves out. The whole trial comes first.</summary>
        public Omission Omission;

        public readonly bool IsWhole
        {
            [MethodImpl(Inline)]
            get => First(Omission.Unit) < 0;
        }
    }

    /// <summary>
    /// The working model, fitted to the rows that have an outcome with an intercept for each stratum, as a
    /// prediction for any row under either arm: a line for each arm, and a level for each cluster. A fit returns its
    /// status, and that of the whole trial gives the result its variance components.
    /// </summary>
    internal static class Predictions
    {
        [MethodImpl(Stage)]
        public static T Linear(
            TMemory work, in FitPlan trial, in WeightingPlan plan, in WorkingFit working, T status, Result result)
        {
            var regression = default(Regression);
            var fit = default(Fit);
            Model model = trial.Settings.Models[working.Slot];
            RegressionRows.Prepare(work, trial, Level.Individuals, working.Omission, ref regression);
            regression.Status = Select(status, status, regression.Status);
            Absorbed absorbed = trial.Settings.Has(FitFlags.Stratified) ? Absorbed.Strata : Absorbed.Nothing;
            ModelFit.Run(work, trial, regression, model, absorbed, ref fit);

            TMemory beta = new NormalEquations(work, trial).Beta, levels = Part(work, plan.Levels);
            T intercept = regression.ControlOffset + beta[Design.Intercept];
            for (int i = 0; i < trial.Clusters; i++)
            {
                levels[i] = intercept + ModelFit.LevelIntercept(work, trial, fit, i);
            }

            T effect = ModelFit.Effect(work, trial, regression);
            WriteLines(work, plan, fit.Design, beta, RegressionRows.Centers(work, trial), effect, 1);
            FillEmptyStrata(work, trial, Family.Gaussian, levels);
            if (working.IsWhole && model.IsMixed)
            {
                Inference.VarianceComponents(work, trial, regression, ref fit, result);
            }

            return Statuses.Fail(fit.Status, Less(regression.SmallerArm, 2), FitStatus.TooFewClusters);
        }

        /// <summary>A mixed model's predictions are averaged over its random intercept.</summary>
        [MethodImpl(Stage)]
        public static T Generalized(
            TMemory work, in FitPlan trial, in GeneralizedPlan cells, in WeightingPlan plan, ref WorkingFit working,
            T status, Result result)
        {
            var linear = default(Fit);
            GeneralizedFit fit = working.Full;
            if (working.IsWhole)
            {
                Model model = trial.Settings.Models[working.Slot];
                GeneralizedAnalysis.Fit(
                    work, trial, cells, model, withinStrata: true, status, ref working.Task, ref linear, ref fit);
                GeneralizedInference.Parameters(work, trial, cells, fit, result);
                Refits.Begin(work, trial, cells, working.Task, fit);
                working.Full = fit;
                status = fit.Status;
            }
            else
            {
                // Without one cluster a level may have no events in one arm, which makes ANCOVA2's effect infinite.
                fit.OnlyPredicts = fit.Design.Products > 0 ? 1.0 : 0.0;
                var regression = default(Regression);
                T live = Statuses.IsOk(status);
                T fitted = Refits.Refit(
                    work, cells, working.Task, working.Omission, live, ref regression, ref linear, ref fit);
                status = Statuses.Fail(status, Not(fitted), FitStatus.RefitFailed);
            }

            Family family = fit.Model.Family;
            TMemory beta = Predictor.Beta(work, cells), levels = Part(work, plan.Levels);
            TMemory intercepts = Predictor.Intercepts(work, cells), centers = Part(work, cells.Predictor.Centers);
            T attenuation = Links<T>.Attenuation(family, fit.ReportedTau2);
            T shift = Links<T>.MarginalShift(family, fit.ReportedTau2);
            for (int i = 0; i < trial.Clusters; i++)
            {
                T level = fit.Levels > 0 ? intercepts.Gather(Predictor.LevelOf(work, cells, i)) : 0;
                levels[i] = attenuation * (beta[Design.Intercept] + level) + shift;
            }

            WriteLines(work, plan, fit.Design, beta, centers, beta[Design.Treatment], attenuation);
            FillEmptyStrata(Predictor.Working(work, cells), cells.Working, family, levels);
            Refits.Rewind(work, cells);
            return Select(status, status, linear.Status);
        }

        /// <summary>Writes the rows' predictions under an arm to a later spare column, and returns that.</summary>
        [MethodImpl(Inline)]
        public static TMemory Of(TMemory work, scoped in WeightingPlan plan, Family family, EveryRow rows, int arm)
        {
            T level = Part(work, plan.Levels)[rows.Cluster];
            TMemory means = rows.Combine(Part(work, plan.Lines).At(arm * plan.Terms), level, spare: 1 + arm);
            for (int j = 0; family != Family.Gaussian && j < rows.Count; j++)
            {
                means[j] = Links<T>.Inverse(family, means[j]);
            }

            return means;
        }

        /// <summary>From coefficients for centered covariates. A dropped column has 0, and adds nothing.</summary>
        [MethodImpl(Stage)]
        private static void WriteLines(
            TMemory work, in WeightingPlan plan, Design design, TMemory beta, TMemory centers, T effect, T attenuation)
        {
            var lines = new Matrix(Part(work, plan.Lines), plan.Terms);
            lines.Clear(2);
            for (int arm = 0; arm < 2; arm++)
            {
                lines[arm, 0] = arm * attenuation * effect;
                for (int c = 0; c < design.MainEffects; c++)
                {
                    T product = arm * design.Products > 0 ? beta[design.FirstProduct + c] : 0;
                    lines[arm, 1 + c] = attenuation * (beta[Design.FirstCovariate + c] + product);
                    lines[arm, 0] -= lines[arm, 1 + c] * centers[c];
                }
            }
        }

        /// <summary>
        /// A stratum with no outcome among the rows as they are prepared has no intercept. It takes the level of the
        /// fitted clusters' average prediction, which does not depend on how the strata are named.
        /// </summary>
        [MethodImpl(Stage)]
        private static void FillEmptyStrata(TMemory work, in FitPlan fitted, Family family, TMemory levels)
        {
            if (!fitted.Settings.Has(FitFlags.Stratified))
            {
                return;
            }

            StrataCounts.Tabulate(work, fitted);
            T sum = 0, count = 0;
            for (int i = 0; i < fitted.Clusters; i++)
            {
                T present = new Rows(work, fitted)[i].Present;
                sum += Select(present, Links<T>.Inverse(family, levels[i]), 0);
                count += present;
            }

            T average = Links<T>.Of(family, sum / count);
            for (int i = 0; i < fitted.Clusters; i++)
            {
                levels[i] = Select(StrataCounts.SizeOf(work, fitted, i), levels[i], average);
            }
        }
    }
}
