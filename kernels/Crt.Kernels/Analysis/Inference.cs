namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>From a fit to its results: the estimand, the variances and their degrees of freedom.</summary>
    internal static class Inference
    {
        /// <summary>Writes every field of the result. The fit is left elsewhere than at its optimum.</summary>
        [MethodImpl(Stage)]
        public static void Report(TMemory work, in FitPlan plan, in FitTask task, Depth depth, ref Fit fit, Result result)
        {
            VarianceTraits chosen = depth == Depth.Statistic ? VarianceTraits.None : plan.Settings.Method;
            bool details = depth == Depth.Full && plan.Settings.Has(FitFlags.Details);
            Fill(result.Record, details ? Field.CountWithDetails : Field.Count, double.NaN);
            result.Status = fit.Status;
            result.Culprit = 0;
            if (chosen.Has(VarianceTraits.MixedModelTest) && !task.Model.IsMixed)
            {
                result.Status = (int)FitStatus.VarianceNotOffered;
            }

            if (!T.Any(Statuses.IsOk(result.Status)))
            {
                return;
            }

            result.Estimate = ModelFit.Effect(work, plan, task.Regression);
            RobustVariance(work, plan, task, fit, chosen, details && plan.Settings.Has(FitFlags.Recommended), result);
            if (depth == Depth.Statistic)
            {
                return;
            }

            T m = task.Regression.Clusters;
            T df = m - fit.Rank;
            T model = ModelVariance.Compute(work, plan, fit);
            result.ModelVariance = task.Model.IsMixed && chosen.Has(VarianceTraits.Inflated) ? model * m / df : model;
            result.ModelDf = T.IfLess(0, df, df, m - fit.ClusterRank);
            if (chosen.Has(VarianceTraits.MixedModelTest))
            {
                KenwardRoger.Adjust(work, plan, fit, chosen, result);
            }

            result.Fail(LacksClusters(task, fit, chosen), FitStatus.TooFewClusters);
            if (details)
            {
                Describe(work, plan, task, fit, result);
            }

            T fewestWithEvents =
                plan.Settings.IsStandardized ? Standardize(work, plan, task, fit, result) : double.MaxValue;
            if (task.Model.IsMixed && depth == Depth.Full)
            {
                VarianceComponents(work, plan, task.Regression, ref fit, result);
            }

            if (chosen.Has(VarianceTraits.Jackknife))
            {
                T afresh = Min(fit.Unpooled + task.Strata.Irregular + Not(Less(ClassLayout.Spare, fewestWithEvents)), 1);
                LinearRefits.Run(work, plan, task, Statuses.IsOk(result.Status), afresh);
                Jackknife.Report(work, plan, task, result);

                // A standardized estimate has no closed-form influence here, so its jackknife values stand in.
                KeepInfluence(work, plan, plan.Settings.IsStandardized ? 1 : 0, result);
            }

            bool modelBased = chosen.Has(VarianceTraits.ModelBased);
            T variance = modelBased ? result.ModelVariance : result.RobustVariance;
            T total = variance + result.Estimate + (modelBased ? result.ModelDf : result.RobustDf);
            result.Fail(Not(IsFinite(total)), FitStatus.NotFinite);
            result.Fail(Vanishes(variance, model), FitStatus.PerfectFit);
            if (details)
            {
                result.RecommendedVariance =
                    Select(Vanishes(result.RecommendedVariance, model), double.NaN, result.RecommendedVariance);
                Triangular covariance = modelBased ? ModelVariance.Covariance(work, plan) : Effects.Covariance(work, plan);
                Effects.Keep(work, plan, plan.Results, covariance, variance, result);
            }
        }

        /// <summary>
        /// Whether a variance is only rounding beside the model's own, as when no cluster's mean has a residual.
        /// </summary>
        [MethodImpl(Inline)]
        public static T Vanishes(T variance, T model) => Not(Less(1e-20 * model, variance));

        /// <summary>Whether the trial is too small for a variance, although the model could be fitted.</summary>
        [MethodImpl(Inline)]
        public static T LacksClusters(in FitTask task, in Fit fit, VarianceTraits kind)
        {
            // A lone cluster is fitted exactly by its arm's mean, so no correction can recover its variance.
            T compared = Min(task.Strata.Controls, task.Strata.Treated);
            T lone = Less(Select(task.Strata.Irregular, compared, task.Regression.SmallerArm), 2);
            T noResidualDf = Not(Less(fit.Rank, task.Regression.Clusters));
            return kind.Has(VarianceTraits.NeedsTwoInEachArm) ? lone
                : kind.Has(VarianceTraits.MixedModelTest) ? 0
                : kind == VarianceTraits.None ? Select(task.Strata.Irregular, lone, noResidualDf)
                : noResidualDf;
        }

        /// <summary>
        /// The influence function's variance or a sandwich, with what the strata gain; and the recommended one.
        /// </summary>
        [MethodImpl(Stage)]
        private static void RobustVariance(
            TMemory work,
            in FitPlan plan,
            in FitTask task,
            in Fit fit,
            VarianceTraits chosen,
            bool recommends,
            Result result)
        {
            var estimate = default(VarianceEstimate);
            if (!chosen.Has(VarianceTraits.Sandwich) || plan.Influence.Contributions.Length > 0)
            {
                estimate.Variance = InfluenceFunction.Compute(work, plan, task.Regression, fit);
                KeepInfluence(work, plan, 1, result);
            }

            // The gain is measured on the influence values, whichever variance it scales. A sandwich's own contributions
            // would count twice what the strata leak into the estimate through the covariates' chance imbalance.
            var gain = default(StrataGain);
            gain.Ratio = 1;
            gain.DegreesOfFreedom = double.MaxValue;
            if (plan.Settings.Has(FitFlags.Stratified))
            {
                Stratification.Measure(work, plan, task.Regression, task.Strata, task.Overlap, ref gain);
                result.Fail(Less(gain.DegreesOfFreedom, 1), FitStatus.TooFewClusters);
            }

            if (chosen.Has(VarianceTraits.Sandwich))
            {
                Sandwich.Compute(work, plan, task.Regression, fit, chosen, ref estimate);
            }

            AllowForCoefficients(task.Regression, fit, chosen, ref estimate);
            gain.ApplyTo(ref estimate);

            // The influence function assumes one share treated throughout. Without that, the recommended variance
            // stands in.
            T replaced = chosen.Has(VarianceTraits.Sandwich) ? 0 : task.Strata.Irregular;
            if (recommends || T.Any(replaced))
            {
                var recommended = default(VarianceEstimate);
                Sandwich.Compute(work, plan, task.Regression, fit, VarianceTraits.Recommended, ref recommended);
                gain.ApplyTo(ref recommended);
                estimate.Variance = Select(replaced, recommended.Variance, estimate.Variance);
                estimate.DegreesOfFreedom = Select(replaced, recommended.DegreesOfFreedom, estimate.DegreesOfFreedom);
                estimate.Culprit = Select(replaced, recommended.Culprit, estimate.Culprit);
                if (recommends)
                {
                    T lacking = LacksClusters(task, fit, VarianceTraits.Recommended);
                    result.RecommendedVariance = Select(lacking, double.NaN, recommended.Variance);
                    result.RecommendedDf = recommended.DegreesOfFreedom;
                    result.RecommendedCulprit = Select(lacking, 0, recommended.Culprit);
                }
            }

            KeepInfluence(work, plan, task.Strata.Irregular, result);
            result.SetVariance(estimate);
        }

        /// <summary>
        /// Gives a variance that has no degrees of freedom of its own m - k. CR3 has already allowed for the covariates'
        /// leverage, so where individual-level ones would take over half of what the cluster-level columns leave, it
        /// counts those alone. CR1 allows for them by a factor.
        /// </summary>
        [MethodImpl(Inline)]
        public static void AllowForCoefficients(
            in Regression regression, in Fit fit, VarianceTraits kind, ref VarianceEstimate estimate)
        {
            T m = regression.Clusters, all = m - fit.Rank, clusterLevel = m - fit.ClusterRank;
            T n = regression.Rows;
            estimate.Variance *= kind.Has(VarianceTraits.Scaled) ? m / (m - 1) * (n - 1) / (n - fit.Rank) : 1;
            estimate.DegreesOfFreedom = kind.Has(VarianceTraits.BiasReduced) ? estimate.DegreesOfFreedom
                : kind.Has(VarianceTraits.Scaled) ? m - 1
                : kind.Has(VarianceTraits.LeaveOneOut) ? T.IfLess(2 * all, clusterLevel, clusterLevel, all)
                : Max(all, 1);
        }

        /// <summary>In the flagged lanes, makes the latest contributions the result's influence values.</summary>
        [MethodImpl(Inline)]
        private static void KeepInfluence(TMemory work, in FitPlan plan, T flag, Result result)
        {
            TMemory influence = Part(result.Record, plan.Results.Influence);
            TMemory contributions = InfluenceFunction.Contributions(work, plan);
            for (int i = 0, count = T.Any(flag) ? plan.Results.Influence.Length : 0; i < count; i++)
            {
                influence[i] = Select(flag, contributions[i], influence[i]);
            }
        }

        [MethodImpl(Stage)]
        private static void Describe(TMemory work, in FitPlan plan, in FitTask task, in Fit fit, Result result)
        {
            result.IrregularStrata = task.Strata.Irregular;
            TMemory beta = new NormalEquations(work, plan).Beta;
            Effects.Write(work, plan, result.Estimate, beta, Part(result.Record, plan.Results.Effects));
            ModelFit.Coefficients(work, plan, task.Regression, fit.Design, Part(result.Record, plan.Results.Coefficients));
            TMemory intercepts = Part(result.Record, plan.Results.Intercepts);
            for (int i = 0; i < plan.Results.Intercepts.Length; i++)
            {
                intercepts[i] = fit.Absorbed == Absorbed.Nothing ? double.NaN : Absorption.InterceptOf(work, plan, fit, i);
            }
        }

        /// <summary>Replaces the estimate, and returns <see cref="StandardMeans.FewestWithEvents"/>.</summary>
        [MethodImpl(Stage)]
        private static T Standardize(TMemory work, in FitPlan plan, in FitTask task, in Fit fit, Result result)
        {
            var means = default(StandardMeans);
            Standardization.Average(work, plan, task.Regression, fit, task.Strata.Irregular, ref means);
            result.Estimate = Standardization.Effect(work, plan, means, out T contrast);
            result.Fail(Not(IsFinite(result.Estimate)), FitStatus.UndefinedScale);
            result.SizeContrast = contrast;
            result.ModelVariance = double.NaN;

            bool byCluster = plan.Settings.Estimand == Estimand.ClusterAverage;
            T origin = Summaries.Origin(work, plan)[plan.Covariates];
            result.ControlMean = origin + (byCluster ? means.ByCluster.Control : means.ByIndividual.Control);
            result.TreatedMean = origin + (byCluster ? means.ByCluster.Treated : means.ByIndividual.Treated);
            return means.FewestWithEvents;
        }

        [MethodImpl(Inline)]
        public static void VarianceComponents(
            TMemory work, in FitPlan plan, in Regression regression, ref Fit fit, Result result)
        {
            result.Sigma2 = fit.Rss / fit.Divisor;
            result.Tau2 = result.Sigma2 * fit.Covariance.VarianceRatio;
            if (plan.Settings.Has(FitFlags.LogLikelihood))
            {
                result.LogLikelihood = -0.5 * ProfiledLikelihood.Deviance(work, plan, fit);
            }

            if (plan.Settings.IccCutoff > 0)
            {
                IccInterval.Compute(work, plan, regression.LargestSize, ref fit, result);
            }
        }
    }
}
