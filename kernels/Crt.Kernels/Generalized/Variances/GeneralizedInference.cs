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
            TMemory working = Predictor.Working(work, plan);
            T modelVariance = result.RobustVariance = result.ModelVariance = Predictor.Covariance(work, plan)[0, 0];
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

            var estimate = default(VarianceEstimate);
            if (chosen.Has(VarianceTraits.Sandwich) || (details && !fit.Model.IsMixed))
            {
                VarianceTraits kind = chosen.Has(VarianceTraits.Sandwich) ? chosen : VarianceTraits.Sandwich;
                WhitenedSandwich.Compute(work, trial, plan, informative, columns, fit, kind, ref estimate);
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
                    Jackknife.Variance(working, plan.Working, task, Statistic.LogRatio, ref estimate);
                    result.Record[Field.LogRatioVariance] = estimate.Variance;
                    Jackknife.Variance(working, plan.Working, task, Statistic.Difference, ref estimate);
                    result.Record[Field.DifferenceVariance] = estimate.Variance;
                    result.Record[Field.MarginalDf] = estimate.DegreesOfFreedom;
                }

                if (narrows)
                {
                    WorkingModel.Narrow(work, trial, plan, ref informative, ref columns);
                }

                // A refit that fails costs the result only if the jackknife is its variance.
                bool isChosen = chosen.Has(VarianceTraits.Jackknife);
                if (isChosen)
                {
                    Jackknife.Report(working, plan.Working, informative, result);
                }
                else
                {
                    Jackknife.Variance(working, plan.Working, informative, Statistic.Estimate, ref estimate);
                }

                KeepInfluence(work, trial, plan, details && (fit.Model.IsMixed || isChosen), result);
            }

            if (details)
            {
                Triangular covariance = chosen.Has(VarianceTraits.ModelBased)
                    ? Predictor.Covariance(work, plan)
                    : Effects.Covariance(working, plan.Working);
                Effects.Keep(working, plan.Working, trial.Results, covariance, result.RobustVariance, result);
            }

            result.Fail(Not(IsFinite(result.Estimate + result.RobustVariance + result.RobustDf)), FitStatus.NotFinite);
            result.Fail(Not(Less(0, modelVariance)), FitStatus.NotConverged);
            result.Fail(Inference.Vanishes(result.RobustVariance, modelVariance), FitStatus.PerfectFit);
        }

        [MethodImpl(Inline)]
        public static void Parameters(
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
            TMemory effects = Part(result.Record, trial.Results.Effects);
            Effects.Write(Predictor.Working(work, plan), plan.Working, result.Estimate, beta, effects);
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
