namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// CR0, CR2 and CR3 for estimating equations: those of the last step's least squares. A cluster's whitened
    /// cross-products are those of a linear model's cluster, with the first entry for its size, so the linear
    /// <see cref="Sandwich"/> serves. CR2 is then Kauermann and Carroll's (2001), and CR3 Mancl and DeRouen's (2001).
    /// </summary>
    internal static class WhitenedSandwich
    {
        /// <summary>Overwrites the working model's rows and summaries, and leaves the clusters' contributions.</summary>
        [MethodImpl(Stage)]
        public static void Compute(
            TMemory work,
            in FitPlan trial,
            in GeneralizedPlan plan,
            in FitTask task,
            in Fit columns,
            in GeneralizedFit fit,
            VarianceTraits kind,
            ref VarianceEstimate estimate)
        {
            TMemory working = Predictor.Working(work, plan);
            var information = default(ArmMeans);
            T weights = 0;
            for (int i = 0; i < trial.Clusters; i++)
            {
                WriteCluster(work, plan, fit, i, ref information);
                weights += new CellCluster(work, plan, i).Weight;
            }

            T m = task.Regression.Clusters;
            T perWeight = trial.Settings.Has(FitFlags.FixedCentering) ? 0 : m / weights;
            TMemory contributions = InfluenceFunction.Contributions(working, plan.Working);
            var gain = default(StrataGain);
            gain.Ratio = 1;
            gain.DegreesOfFreedom = double.MaxValue;
            if (trial.Settings.Has(FitFlags.Stratified))
            {
                // As in the linear model, the gain is measured on each cluster's influence through its own arm's mean.
                for (int i = 0; i < trial.Clusters; i++)
                {
                    Row row = new Rows(working, plan.Working)[i];
                    T share = row.Size / Select(row.Arm, information.Treated, -information.Control);
                    contributions[i] = m * share * row.Values[trial.Covariates] + perWeight * Centering(work, plan, fit, i);
                }

                Stratification.Measure(working, plan.Working, task.Regression, task.Strata, task.Overlap, ref gain);
                if (kind.Has(VarianceTraits.BiasReduced) && fit.Model.Family != Family.Gaussian)
                {
                    UnevenStrata.Discount(work, plan, task, fit, information, ref gain);
                }
            }

            // A column without information has only rounding for its pivot.
            TMemory floors = new NormalEquations(working, plan.Working).Floors;
            for (int j = Design.FirstCovariate; j < fit.Design.Columns; j++)
            {
                floors[j] = Select(NewtonSystem.InversePivots(work, plan)[j], floors[j], double.MaxValue);
            }

            Regression whitened = task.Regression;
            whitened.Classes = 0;
            whitened.Unpooled = 1;
            var linear = default(Fit);
            RegressionRows.PoolWithin(working, plan.Working, trial.Covariates);
            ModelFit.Begin(working, plan.Working, whitened, task.Model, task.Absorbed, ref linear);
            Woodbury.Factor(working, plan.Working, linear);
            Sandwich.Compute(working, plan.Working, whitened, linear, kind, ref estimate);

            T squares = 0;
            for (int i = 0; i < trial.Clusters; i++)
            {
                T contribution = contributions[i] += perWeight * Centering(work, plan, fit, i);
                squares += contribution * contribution;
            }

            estimate.Variance = squares / (m * m);
            estimate.Culprit *= Not(WorkingModel.AdjustsForStrata(task));
            Inference.AllowForCoefficients(task.Regression, columns, kind, ref estimate);
            gain.ApplyTo(ref estimate);
        }

        /// <summary>
        /// A cluster's influence through the estimated means at which ANCOVA2 is centered, but for a factor.
        /// </summary>
        [MethodImpl(Inline)]
        private static T Centering(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int cluster) =>
            new CellCluster(work, plan, cluster).Weight * Predictor.Modification(work, plan, fit.Design, cluster);

        /// <summary>Splits the cross-products into a size, means and W_i, and adds the size to its arm's total.</summary>
        [MethodImpl(Stage)]
        private static void WriteCluster(
            TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int cluster, ref ArmMeans information)
        {
            TMemory working = Predictor.Working(work, plan);
            Row row = new Rows(working, plan.Working)[cluster];
            Triangular within = new Summaries(working, plan.Working)[cluster].Within;
            Triangular products = NewtonSystem.Local(work, plan);
            EstimatingEquations.Whiten(work, plan, fit, cluster);
            TMemory means = Predictor.DesignRow(work, plan, fit.Design, cluster).At(Design.FirstCovariate);
            Copy(means, row.Values, fit.Design.MainEffects);
            row.Size = products[0, 0];
            information.Treated += row.Arm * row.Size;
            information.Control += Not(row.Arm) * row.Size;

            T perSize = Select(row.Size, 1 / row.Size, 0);
            row.Values[plan.Working.Covariates] = products[fit.Slopes + 1, 0] * perSize;
            for (int a = 0; fit.Slopes > 0 && a <= fit.Slopes; a++)
            {
                T mean = products[1 + a, 0] * perSize;
                if (a < fit.Slopes)
                {
                    row.Values[Predictor.CovariateOf(work, plan, a)] += mean;
                }

                for (int b = 0; b <= a; b++)
                {
                    within[a, b] = products[1 + a, 1 + b] - mean * products[1 + b, 0];
                }
            }
        }
    }
}
