namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>From a trial's cells and summaries to the results of a logistic, Poisson or GEE model.</summary>
    internal static class GeneralizedAnalysis
    {
        /// <summary>
        /// Makes the summaries from the cells, or else the cells from the summaries, and sets the quadrature's rule.
        /// Returns each lane's status. A lane that comes with a failure keeps it.
        /// </summary>
        [MethodImpl(Stage)]
        public static T Prepare(TMemory work, in FitPlan trial, in GeneralizedPlan plan, bool hasCells, T status)
        {
            GaussHermite.Rule(
                trial.Settings.Quadrature, Part(work, plan.Intercept.Nodes), Part(work, plan.Intercept.Weights));
            if (!hasCells)
            {
                return Select(status, status, CellSummaries.FromSummaries(work, trial, plan));
            }

            CellSummaries.FromCells(work, trial, plan);
            return status;
        }

        /// <summary>Writes one model's results. The task carries over from one linear model to the next.</summary>
        [MethodImpl(Stage)]
        public static void Estimate(
            TMemory work,
            in FitPlan trial,
            in GeneralizedPlan plan,
            int slot,
            T status,
            Depth depth,
            ref FitTask linearTask,
            Result result)
        {
            Model model = trial.Settings.Models[slot];
            if (!model.IsGeneralized)
            {
                TrialAnalysis.TurnTo(work, trial, slot, status, ref linearTask);
                TrialAnalysis.Estimate(work, trial, ref linearTask, depth, result);
                return;
            }

            var task = default(FitTask);
            var linear = default(Fit);
            var fit = default(GeneralizedFit);
            Fit(work, trial, plan, model, withinStrata: false, status, ref task, ref linear, ref fit);
            GeneralizedInference.Report(work, trial, plan, task, linear, fit, depth, result);
        }

        /// <summary>Fits a model to every cluster. Strata get an intercept each if irregular, or on request.</summary>
        [MethodImpl(Inline)]
        public static void Fit(
            TMemory work, in FitPlan trial, in GeneralizedPlan plan, Model model, bool withinStrata, T status,
            ref FitTask task, ref Fit linear, ref GeneralizedFit fit)
        {
            fit.Model = model;
            fit.Nodes = trial.Settings.Quadrature;
            fit.EstimatesTau2 = model.IsMixed ? 1.0 : 0.0;
            WorkingModel.Begin(work, trial, plan, model, withinStrata, ref task, ref linear);
            fit.HasClusterTerms = Less(Design.FirstCovariate, linear.ClusterRank);
            StartingValues.Set(work, plan, linear, ref fit);
            fit.Status = Select(status, status, fit.Status);

            if (model.IsMixed)
            {
                FurtherMaxima.Search(work, plan, task, linear, trial.Settings.Has(FitFlags.LogLikelihood), ref fit);
            }
            else
            {
                HiddenSeparation.Search(work, plan, ref fit);
            }
        }
    }
}
