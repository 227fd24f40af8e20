namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>From a generalized fit to its results.</summary>
    internal static class GeneralizedInference
    {
        /// <summary>
        /// Writes every field. Where the model's own variance is chosen, it stands for the robust one too.
        /// </summary>
        [MethodImpl(Stage)]
        public static void Report(
            TMemory work,
            in FitPlan trial,
            in GeneralizedPlan plan,
            in FitTask task,
            in Fit linear,
            in GeneralizedFit fit,
            Depth depth,
            Result result)
        {
            bool details = depth == Depth.Full && trial.Settings.Has(FitFlags.Details);
            Fill(result.Record, details ? Field.CountWithDetails : Field.Count, double.NaN);
            result.Status = fit.Status;
            result.Culprit = 0;
            if (!T.Any(Statuses.IsOk(fit.Status)))
            {
                return;
            }

            // A permutation test needs only some standard error, so it takes the cheapest that follows the clusters.
            VarianceTraits cheapest = fit.Model.IsMixed ? VarianceTraits.ModelBased : VarianceTraits.Sandwich;
            VarianceTraits chosen = depth == Depth.Statistic ? cheapest : fit.Model.VarianceFor(trial.Settings.Method);
            result.Estimate = Predictor.Effect(work, plan, fit.Design);
            result.RobustVariance = result.ModelVariance = fit.ModelVariance;
            Parameters(work, trial, plan, fit, result);
            if (details)
            {
                Describe(work, trial, plan, task, fit, result);
            }

            bool marginal = details && trial.Settings.Has(FitFlags.Marginal);
            if (trial.Settings.IsStandardized || (details && fit.Model.Family != Family.Gaussian))
            {
                Standardize(work, trial, plan, task, fit, result);
            }

            // A standardized mean is over every cluster, but a coefficient rests on those that are not set aside.
            bool narrows = !trial.Settings.IsStandardized && T.Any(fit.AtLimit);
            FitTask informative = task;
            Fit columns = linear;
            if (narrows)
            {
                WorkingModel.Narrow(work, trial, plan, ref informative, ref columns);
            }

            result.RobustDf = result.ModelDf = informative.Regression.Clusters - columns.ClusterRank;
            result.Fail(Less(result.ModelDf, 1), FitStatus.TooFewClusters);
            if (depth != Depth.Statistic && !chosen.Has(VarianceTraits.ModelBased))
            {
                result.Fail(Inference.LacksClusters(informative, columns, chosen), FitStatus.TooFewClusters);
            }

            if (chosen.Has(VarianceTraits.Sandwich) || (details && !fit.Model.IsMixed))
            {
                var estimate = default(VarianceEstimate);
                estimate.DegreesOfFreedom = Inference.DegreesOfFreedom(informative.Regression.Clusters, columns, chosen);
                VarianceTraits kind = chosen.Has(VarianceTraits.Sandwich) ? chosen : VarianceTraits.Sandwich;
                WhitenedSandwich.Compute(work, trial, plan, informative, fit, kind, ref estimate);
                KeepInfluence(work, trial, plan, details, result);
                if (chosen.Has(VarianceTraits.Sandwich))
                {
                    result.SetVariance(estimate);
                    result.Fail(Less(estimate.DegreesOfFreedom, 1 - 1e-9), FitStatus.TooFewClusters);
                }
            }

            if (chosen.Has(VarianceTraits.Jackknife) || marginal)
            {
                Refits.Run(work, trial, plan, task, fit, Statuses.IsOk(result.Status));
                if (marginal)
                {
                    MarginalVariances(work, plan, task, result);
                }

                if (narrows)
                {
                    WorkingModel.Narrow(work, trial, plan, ref informative, ref columns);
                }

                Combine(work, trial, plan, informative, fit, chosen, details, result);
            }

            result.Fail(Not(IsFinite(result.Estimate + result.RobustVariance + result.RobustDf)), FitStatus.NotFinite);
            result.Fail(Not(Less(0, fit.ModelVariance)), FitStatus.NotConverged);
            result.Fail(Inference.Vanishes(result.RobustVariance, fit.ModelVariance), FitStatus.PerfectFit);
        }

        [MethodImpl(Inline)]
        private static void Parameters(
            TMemory work, in FitPlan trial, in GeneralizedPlan plan, in GeneralizedFit fit, Result result)
        {
            if (fit.Model.IsMixed)
            {
                T constant = trial.Settings.Has(FitFlags.LogLikelihood)
                    ? Part(work, plan.Cells.Header)[CellLayout.LogConstant]
                    : double.NaN;
                result.Tau2 = fit.ReportedTau2;
                result.LogLikelihood = fit.LogLikelihood + constant;
            }

            if (fit.Model.Level == Level.Exchangeable)
            {
                result.Record[Field.WorkingCorrelation] = fit.Correlation;
            }
        }

        [MethodImpl(Stage)]
        private static void Standardize(
            TMemory work, in FitPlan trial, in GeneralizedPlan plan, in FitTask task, in GeneralizedFit fit, Result result)
        {
            var marginal = default(MarginalMeans);
            MarginalMeans.Compute(work, trial, plan, task, task.Regression, fit, ref marginal);
            result.ControlMean = marginal.Means.Control;
            result.TreatedMean = marginal.Means.Treated;
            if (trial.Settings.IsStandardized)
            {
                result.Estimate = marginal.Effect;
                result.SizeContrast = marginal.SizeContrast;
                result.ModelVariance = double.NaN;
                result.Fail(Not(IsFinite(marginal.Effect)), FitStatus.UndefinedScale);
            }
        }

        [MethodImpl(Stage)]
        private static void MarginalVariances(TMemory work, in GeneralizedPlan plan, in FitTask task, Result result)
        {
            result.Record[Field.LogRatioVariance] = Refits.VarianceOf(work, plan, task, plan.Refits.LogRatios, out T df);
            result.Record[Field.DifferenceVariance] = Refits.VarianceOf(work, plan, task, plan.Refits.Differences, out df);
            result.Record[Field.MarginalDf] = df;
        }

        /// <summary>A refit that fails costs the result only if the jackknife is its variance.</summary>
        [MethodImpl(Stage)]
        private static void Combine(
            TMemory work,
            in FitPlan trial,
            in GeneralizedPlan plan,
            in FitTask task,
            in GeneralizedFit fit,
            VarianceTraits chosen,
            bool details, Result result)
        {
            if (chosen.Has(VarianceTraits.Jackknife))
            {
                Refits.Combine(work, plan, task, plan.Refits.Estimates, result);
            }
            else
            {
                Refits.VarianceOf(work, plan, task, plan.Refits.Estimates, out _);
            }

            KeepInfluence(
                work,
                trial,
                plan,
                details && (fit.Model.IsMixed || chosen.Has(VarianceTraits.Jackknife)),
                result);
        }

        [MethodImpl(Inline)]
        private static void KeepInfluence(
            TMemory work, in FitPlan trial, in GeneralizedPlan plan, bool wanted, Result result)
        {
            if (wanted)
            {
                TMemory contributions = InfluenceFunction.Contributions(Predictor.Working(work, plan), plan.Working);
                Copy(contributions, Part(result.Record, trial.Results.Influence), trial.Clusters);
            }
        }

        /// <summary>The coefficients on the data's own scale, as <see cref="ModelFit.Coefficients"/> gives them.</summary>
        [MethodImpl(Stage)]
        private static void Describe(
            TMemory work, in FitPlan trial, in GeneralizedPlan plan, in FitTask task, in GeneralizedFit fit, Result result)
        {
            TMemory beta = Predictor.Beta(work, plan), origin = Summaries.Origin(work, trial);
            TMemory target = Part(result.Record, trial.Results.Coefficients);
            for (int j = 0; j < fit.Design.Columns; j++)
            {
                target[j] = Select(WorkingModel.IsKept(work, plan, j), beta[j], double.NaN);
            }

            target[Design.Intercept] += fit.Model.Family == Family.Gaussian ? origin[trial.Covariates] : 0;
            for (int c = 0; fit.Design.Products == 0 && c < fit.Design.MainEffects; c++)
            {
                target[Design.Intercept] -= beta[Design.FirstCovariate + c] * (
                    origin[c] + Part(work, plan.Predictor.Centers)[c]);
            }

            result.Record[Field.SetAside] = 0;
            for (int i = 0; i < trial.Clusters; i++)
            {
                result.Record[Field.SetAside] += Predictor.SetAside(work, plan)[i];
            }

            T adjusts = WorkingModel.AdjustsForStrata(task);
            result.IrregularStrata = task.Strata.Irregular;
            Fill(Part(result.Record, trial.Results.Influence), trial.Clusters, double.NaN);
            if (fit.Levels > 0)
            {
                target[Design.Intercept] += Select(adjusts, 0, Predictor.Intercepts(work, plan)[0]);
                for (int i = 0; i < trial.Clusters; i++)
                {
                    T own = Predictor.Intercepts(work, plan).Gather(Predictor.LevelOf(work, plan, i));
                    Part(result.Record, trial.Results.Intercepts)[i] = Select(adjusts, own, double.NaN);
                }
            }
        }
    }
}
