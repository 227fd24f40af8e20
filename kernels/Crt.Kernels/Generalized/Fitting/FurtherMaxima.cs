namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// A mixed model's likelihood can have two maxima in tau²: where the clusters differ much in their information,
    /// where a covariate's slopes within and between clusters can conflict, or where many clusters are at the edge of
    /// the outcome's range. In such a trial the search is repeated from 0 and from far above, and the best is kept.
    /// </summary>
    internal static class FurtherMaxima
    {
        /// <summary>
        /// The share of a covariate's variance that may lie between clusters, and of the clusters at an edge.
        /// </summary>
        private const double MostBetween = 0.25, MostAtEdge = 0.2;

        /// <summary>The most information that one cluster may have, in units of the mean.</summary>
        private const double MostImbalance = 2;

        private const double FewestSpareClusters = 8;

        /// <summary>The upper search starts this far beyond four times the first maximum's tau² + noise.</summary>
        private const double FarTau2 = 8;

        /// <summary>Fits a mixed model from its starting values.</summary>
        [MethodImpl(Stage)]
        public static void Search(
            TMemory work,
            in GeneralizedPlan plan,
            in FitTask task,
            in Fit linear,
            bool withLikelihood,
            ref GeneralizedFit fit)
        {
            T doubtful = ArePossible(work, plan, task, linear, fit);
            doubtful *= NewtonSearch.Run(
                work, plan, Statuses.IsOk(fit.Status), double.NaN, withLikelihood || T.Any(doubtful), ref fit);
            if (T.Any(doubtful))
            {
                Seek(work, plan, doubtful, ref fit);
            }
        }

        /// <summary>Flags the lanes that may have a second maximum. Needs the working model's rows.</summary>
        [MethodImpl(Stage)]
        private static T ArePossible(
            TMemory work, in GeneralizedPlan plan, in FitTask task, in Fit linear, in GeneralizedFit fit)
        {
            T atEdge = 0;
            for (int i = 0; i < plan.Working.Clusters; i++)
            {
                var cluster = new CellCluster(work, plan, i);
                T inside = Less(0, Links<T>.VarianceAt(fit.Model.Family, cluster.Events / cluster.Weight));
                atEdge += Predictor.Included(work, plan)[i] * Not(inside);
            }

            T clusters = task.Regression.Clusters;
            T possible = Less(MostImbalance, RandomIntercepts.LargestInformation(work, plan, fit) * fit.Noise)
                + Less(MostAtEdge * clusters, atEdge)
                + Less(clusters - linear.ClusterRank, FewestSpareClusters);
            var summaries = new Summaries(Predictor.Working(work, plan), plan.Working);
            for (int slope = 0; slope < fit.Slopes; slope++)
            {
                int column = Design.FirstCovariate + Predictor.CovariateOf(work, plan, slope);
                T between = 0, within = 0;
                for (int i = 0; i < plan.Working.Clusters; i++)
                {
                    T mean = Predictor.DesignRow(work, plan, fit.Design, i)[column];
                    between += summaries[i].Size * mean * mean;
                    within += summaries[i].Within[slope, slope];
                }

                possible += Less(MostBetween * (between + within), between) * Less(0, within);
            }

            return Min(possible, 1) * fit.EstimatesTau2;
        }

        /// <summary>
        /// Moves the flagged lanes' fit, which has its likelihood, to a higher maximum; or fails it, if one is at
        /// infinity.
        /// </summary>
        [MethodImpl(Stage)]
        private static void Seek(TMemory work, in GeneralizedPlan plan, T flag, ref GeneralizedFit fit)
        {
            Predictor.Save(work, plan, 1);
            for (int side = 0; side < 2; side++)
            {
                GeneralizedFit other = fit;
                other.Tau2 = side == 0 ? fit.LeastTau2 : 4 * (fit.Tau2 + fit.Noise) + FarTau2;
                other.IsFromFarOff = 1;
                T live = side == 0 ? flag * Not(fit.AtBoundary) : flag;
                T found = NewtonSearch.Run(work, plan, live, fit.Tau2, withLikelihood: true, ref other);
                T higher = Less(fit.LogLikelihood + 1e-8, other.LogLikelihood);
                T better = found * higher;
                fit.Status = Statuses.Fail(
                    fit.Status, live * higher * Statuses.Is(other.Status, FitStatus.Separation), FitStatus.Separation);
                fit.Tau2 = Select(better, other.Tau2, fit.Tau2);
                fit.LogLikelihood = Select(better, other.LogLikelihood, fit.LogLikelihood);
                Predictor.Save(work, plan, better);
                Predictor.Restore(work, plan);
            }
        }
    }
}
