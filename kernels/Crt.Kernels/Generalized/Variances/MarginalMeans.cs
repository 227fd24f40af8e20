namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>The standardized means of a generalized or a weighted fit, and their contrasts.</summary>
    internal struct MarginalMeans
    {
        /// <summary>By cluster if that is the estimand, and otherwise by individual or by exposure.</summary>
        public ArmMeans Means;

        public T Difference, LogRatio;

        /// <summary>The contrast on the settings' scale, and the individual-average less the cluster-average one.</summary>
        public T Effect, SizeContrast;

        private ArmMeans byCluster, byWeight;
        private T weights;

        /// <summary>What the outcome and its predictions are measured from.</summary>
        [MethodImpl(Inline)]
        public static T Origin(TMemory work, in FitPlan trial) =>
            trial.Settings.Models.Family == Family.Gaussian ? Summaries.Origin(work, trial)[trial.Covariates] : 0;

        /// <summary>
        /// As <see cref="Standardization"/>, with eta_i(a) the mean of the predictions for a cluster's cells. A mixed
        /// model's are averaged over its random intercept.
        /// </summary>
        [MethodImpl(Stage)]
        public static void Compute(
            TMemory work,
            in FitPlan trial,
            in GeneralizedPlan plan,
            in FitTask task,
            in Regression regression,
            in GeneralizedFit fit,
            ref MarginalMeans marginal)
        {
            TMemory working = Predictor.Working(work, plan);
            T common = ModelFit.Pi(plan.Working, regression);
            bool byStratum = T.Any(task.Strata.Irregular);
            if (byStratum)
            {
                StrataCounts.Tabulate(working, plan.Working);
            }

            marginal = default;
            for (int i = 0; i < trial.Clusters; i++)
            {
                var cluster = new CellCluster(work, plan, i);
                T included = Predictor.Included(work, plan)[i];
                T arm = Predictor.DesignRow(work, plan, fit.Design, i)[Design.Treatment];
                T pi = byStratum
                    ? Select(task.Strata.Irregular, StrataCounts.ShareTreated(working, plan.Working, i), common)
                    : common;
                T control = Prediction(work, plan, fit, i, 0), treated = Prediction(work, plan, fit, i, 1);
                T residual = cluster.Events / cluster.Weight - Select(arm, treated, control);
                marginal.Add(included, cluster.Weight, arm, pi, control, treated, residual);
            }

            marginal.Finish(work, trial, regression);
        }

        /// <summary>Adds a cluster's psi, from its mean predictions and its mean residual.</summary>
        [MethodImpl(Inline)]
        public void Add(T included, T weight, T arm, T pi, T control, T treated, T residual)
        {
            var psi = default(ArmMeans);
            T correction = residual / Select(arm, pi, 1 - pi);
            psi.Control = Select(included, control + Select(arm, 0, correction), 0);
            psi.Treated = Select(included, treated + Select(arm, correction, 0), 0);
            byCluster.Add(1, psi);
            byWeight.Add(weight, psi);
            weights += included * weight;
        }

        /// <summary>Turns the sums into the means and their contrasts.</summary>
        [MethodImpl(Stage)]
        public void Finish(TMemory work, in FitPlan trial, in Regression regression)
        {
            byCluster.Control /= regression.Clusters;
            byCluster.Treated /= regression.Clusters;
            byWeight.Control /= weights;
            byWeight.Treated /= weights;
            T origin = Origin(work, trial);
            T ofClusters = Contrasts<T>.Of(trial.Settings.Scale, origin, byCluster.Control, byCluster.Treated);
            T ofIndividuals = Contrasts<T>.Of(trial.Settings.Scale, origin, byWeight.Control, byWeight.Treated);
            bool clustersCount = trial.Settings.Estimand == Estimand.ClusterAverage;
            T controlMean = clustersCount ? byCluster.Control : byWeight.Control;
            T treatedMean = clustersCount ? byCluster.Treated : byWeight.Treated;
            Effect = clustersCount ? ofClusters : ofIndividuals;
            SizeContrast = ofIndividuals - ofClusters;
            Difference = Contrasts<T>.Of(EffectScale.Difference, origin, controlMean, treatedMean);
            LogRatio = Contrasts<T>.Of(EffectScale.Ratio, origin, controlMean, treatedMean);
            Means.Control = origin + controlMean;
            Means.Treated = origin + treatedMean;
        }

        [MethodImpl(Stage)]
        private static T Prediction(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int cluster, T arm)
        {
            Family family = fit.Model.Family;
            TMemory local = Predictor.Local(work, plan);
            Predictor.TurnTo(work, plan, fit, cluster, arm);
            if (family == Family.Gaussian)
            {
                return local[0];
            }

            T attenuation = Links<T>.Attenuation(family, fit.Tau2);
            for (int a = 0; a <= fit.Slopes; a++)
            {
                local[a] *= attenuation;
            }

            local[0] += Links<T>.MarginalShift(family, fit.Tau2);
            return CellMoments.Expected(work, plan, fit, cluster) / new CellCluster(work, plan, cluster).Weight;
        }
    }
}
