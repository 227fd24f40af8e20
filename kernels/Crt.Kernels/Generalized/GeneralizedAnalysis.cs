namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// The sibling of <see cref="TrialAnalysis"/>, for a list with logistic, Poisson or GEE models in it.
    /// </summary>
    internal static class GeneralizedAnalysis
    {
        /// <summary>Analyzes trials that were given: as cells, or for the linear family as summaries.</summary>
        [MethodImpl(Stage)]
        public static void RunGiven(TMemory work, in FitPlan trial, in GeneralizedPlan plan)
        {
            if (trial.Settings.Models.Family == Family.Gaussian)
            {
                Run(work, trial, plan, CellSummaries.FromSummaries(work, trial, plan));
            }
            else
            {
                CellSummaries.FromCells(work, trial, plan);
                Run(work, trial, plan, Part(work, plan.Cells.Header)[CellLayout.Status]);
            }
        }

        /// <summary>
        /// Analyzes each lane's trial, which has both summaries and cells. A lane that comes with a failure keeps it.
        /// </summary>
        [MethodImpl(Stage)]
        public static void Run(TMemory work, in FitPlan trial, in GeneralizedPlan plan, T status)
        {
            GaussHermite.Rule(
                trial.Settings.Quadrature, Part(work, plan.Intercept.Nodes), Part(work, plan.Intercept.Weights));
            var linear = default(FitTask);
            for (int slot = 0; slot < trial.Settings.Models.Count; slot++)
            {
                Depth depth = trial.Settings.Has(FitFlags.Statistic) ? Depth.Statistic
                    : slot < trial.Settings.Models.Count - trial.Settings.Auxiliary ? Depth.Full
                    : Depth.StandardError;
                Estimate(work, trial, plan, slot, status, depth, ref linear, Result.Of(work, trial, slot));
            }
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
            fit.Model = model;
            fit.Nodes = trial.Settings.Quadrature;
            fit.EstimatesTau2 = model.IsMixed ? 1.0 : 0.0;
            WorkingModel.Begin(work, trial, plan, model, ref task, ref linear);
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

            GeneralizedInference.Report(work, trial, plan, task, linear, fit, depth, result);
        }
    }
}
