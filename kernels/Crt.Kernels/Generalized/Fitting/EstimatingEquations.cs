namespace Crt.Kernels;

internal readonly struct EquationsLayout
{
    /// <summary>For each cluster, the cross-products of its standardized rows, and then their sums.</summary>
    public readonly Region Records;

    public EquationsLayout(ref Layout layout, FitSettings settings, int clusters, int slopes) =>
        Records = layout.Reserve(settings.Models.Any(model => !model.IsMixed) ? (long)clusters * Stride(slopes) : 0);

    [MethodImpl(Inline)]
    public static int Stride(int slopes) => Triangle.Length(slopes + 2) + slopes + 2;
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Generalized estimating equations. A step is least squares of the Pearson residuals r on the rows sqrt(t c'') u,
    /// under the working correlation alpha. With P a cluster's cross-products of those, and p their sums, Woodbury's
    /// identity whitens them to P - p p' lambda / (1 + N lambda), with lambda = alpha / (1 - alpha).
    /// </summary>
    internal static class EstimatingEquations
    {
        /// <summary>The least eigenvalue that a working correlation matrix may have.</summary>
        private const double LeastEigenvalue = 1e-8;

        /// <summary>
        /// Adds every cluster to Newton's system. Where alpha is invalid it is 0, and the lane is flagged.
        /// </summary>
        [MethodImpl(Stage)]
        public static T Evaluate(TMemory work, in GeneralizedPlan plan, ref GeneralizedFit fit)
        {
            int residual = fit.Slopes + 1;
            T squares = 0, products = 0, rows = 0, pairs = 0, largest = 1;
            for (int i = 0; i < plan.Working.Clusters; i++)
            {
                Record(work, plan, fit, i);

                T size = Predictor.Included(work, plan)[i] * SizeOf(work, plan, i);
                T own = Select(size, Products(work, plan, fit, i)[residual, residual], 0);
                T sum = Select(size, Sums(work, plan, fit, i)[residual], 0);
                squares += own;
                products += sum * sum - own;
                rows += size;
                pairs += size * (size - 1);
                largest = Max(size, largest);
            }

            T invalid = 0;
            if (fit.Model.Level == Level.Exchangeable)
            {
                T alpha = Select(pairs * Not(fit.Uncorrelated), products / pairs / (squares / rows), 0);
                invalid = Not(Less(LeastEigenvalue, Min(1 - alpha, 1 + (largest - 1) * alpha)));
                fit.Correlation = Select(invalid, 0, alpha);
                fit.Dispersion = squares / rows * (1 - fit.Correlation);
            }

            for (int i = 0; i < plan.Working.Clusters; i++)
            {
                Whiten(work, plan, fit, i);
                NewtonSystem.Add(work, plan, fit, i);
            }

            return invalid;
        }

        /// <summary>Adds the clusters that some lane includes, under the correlation as it stands.</summary>
        [MethodImpl(Stage)]
        public static void AddIncluded(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit)
        {
            for (int i = 0; i < plan.Working.Clusters; i++)
            {
                if (T.Any(Predictor.Included(work, plan)[i]))
                {
                    Record(work, plan, fit, i);
                    Whiten(work, plan, fit, i);
                    NewtonSystem.Add(work, plan, fit, i);
                }
            }
        }

        /// <summary>Writes a cluster's whitened cross-products as its part of Newton's system.</summary>
        [MethodImpl(Stage)]
        public static void Whiten(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int cluster)
        {
            Triangular products = Products(work, plan, fit, cluster), part = NewtonSystem.Local(work, plan);
            TMemory sums = Sums(work, plan, fit, cluster);
            var covariance = new Exchangeable(fit.Correlation / (1 - fit.Correlation));
            T shrinkage = covariance.VarianceRatio / covariance.Inflation(SizeOf(work, plan, cluster));
            for (int a = 0; a <= fit.Slopes + 1; a++)
            {
                T shrunk = -shrinkage * sums[a];
                for (int b = 0; b <= a; b++)
                {
                    part[a, b] = T.MultiplyAdd(shrunk, sums[b], products[a, b]);
                }
            }
        }

        /// <summary>Writes a cluster's cross-products and their sums.</summary>
        [MethodImpl(Inline)]
        private static void Record(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int cluster)
        {
            Predictor.TurnTo(work, plan, fit, cluster);
            if (fit.Model.Family == Family.Gaussian)
            {
                FromSummary(work, plan, fit, cluster);
                return;
            }

            int residual = fit.Slopes + 1;
            var moments = new Moments(work, plan);
            Triangular products = Products(work, plan, fit, cluster);
            TMemory sums = Sums(work, plan, fit, cluster);
            sums[residual] = CellMoments.Pearson(work, plan, fit, cluster, out T squares);
            Copy(moments.Second.Entries, products.Entries, Triangle.Length(residual));
            products[residual, residual] = squares;
            for (int a = 0; a < residual; a++)
            {
                products[residual, a] = moments.Score[a];
                sums[a] = moments.Third[a, 0];
            }
        }

        /// <summary>In the linear model every row has the same variance, so the summary says everything.</summary>
        [MethodImpl(Stage)]
        private static void FromSummary(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int cluster)
        {
            int residual = fit.Slopes + 1, outcome = plan.Working.Varying;
            Summary summary = new Summaries(Predictor.Working(work, plan), plan.Working)[cluster];
            Triangular products = Products(work, plan, fit, cluster);
            TMemory sums = Sums(work, plan, fit, cluster), local = Predictor.Local(work, plan);
            T meanResidual = summary.Means[plan.Working.Covariates] - local[0];
            T squares = summary.Size * meanResidual * meanResidual + summary.Within[outcome, outcome];
            products[0, 0] = sums[0] = summary.Size;
            products[residual, 0] = sums[residual] = summary.Size * meanResidual;
            for (int a = 0; a < fit.Slopes; a++)
            {
                T score = summary.Within[outcome, a];
                for (int b = 0; b < fit.Slopes; b++)
                {
                    score -= summary.Within.Either(a, b) * local[1 + b];
                    products.Either(1 + a, 1 + b) = summary.Within.Either(a, b);
                }

                products[1 + a, 0] = sums[1 + a] = 0;
                products[residual, 1 + a] = score;
                squares -= local[1 + a] * (summary.Within[outcome, a] + score);
            }

            products[residual, residual] = squares;
        }

        [MethodImpl(Inline)]
        private static T SizeOf(TMemory work, in GeneralizedPlan plan, int cluster) =>
            new Summaries(Predictor.Working(work, plan), plan.Working)[cluster].Size
            - Predictor.SetAside(work, plan)[cluster];

        [MethodImpl(Inline)]
        private static Triangular Products(
            TMemory work, scoped in GeneralizedPlan plan, scoped in GeneralizedFit fit, int cluster) =>
            new(new Matrix(Part(work, plan.Equations.Records), EquationsLayout.Stride(fit.Slopes)).Row(cluster));

        [MethodImpl(Inline)]
        private static TMemory Sums(
            TMemory work, scoped in GeneralizedPlan plan, scoped in GeneralizedFit fit, int cluster) =>
            Products(work, plan, fit, cluster).Entries.At(Triangle.Length(fit.Slopes + 2));
    }
}
