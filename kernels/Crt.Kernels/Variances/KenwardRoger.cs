namespace Crt.Kernels;

internal readonly struct KenwardRogerLayout
{
    /// <summary>
    /// The two vectors a whose a' A a is wanted: the weighted residuals, and the weights in the estimate.
    /// </summary>
    public const int Residuals = 0, Weights = 1, Vectors = 2;

    /// <summary>For each vector, the sum of a_i h_i; and that sum's first entry for each absorbed level.</summary>
    public readonly Region Projections, ByLevel;

    public KenwardRogerLayout(ref Layout layout, FitSettings settings, int clusters, int columns)
    {
        long vectors = settings.Method.Has(VarianceTraits.MixedModelTest) ? Vectors : 0;
        Projections = layout.Reserve(vectors * columns);
        ByLevel = layout.Reserve(settings.Has(FitFlags.Stratified | FitFlags.Factor) ? vectors * clusters : 0);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// What estimating sigma² and lambda by REML does to the model-based test, as lmerTest and pbkrtest compute it.
    /// With nu = n - k and v the model's variance of the effect, both methods have
    /// <code>
    /// 1 / df = 1 / nu + (d log v / d lambda - trace(A) / nu)² / J
    /// </code>
    /// where A_ij = 1(i = j) w_i - w_i w_j q_i' M_QQ^-1 q_j, and J is twice the information on lambda once sigma² is
    /// allowed for. Kenward and Roger take its expected value, and add to v. Satterthwaite's takes the observed one.
    /// </summary>
    internal static class KenwardRoger
    {
        /// <summary>With less than this share of its information left, lambda cannot be told from sigma².</summary>
        private const double Confounded = 1e-10;

        /// <summary>Sets the model's degrees of freedom, and for Kenward and Roger's method raises its variance.</summary>
        [MethodImpl(Stage)]
        public static void Adjust(TMemory work, in FitPlan plan, in Fit fit, VarianceTraits kind, Result result)
        {
            var sums = default(Sums);
            Sum(work, plan, fit, ref sums);
            T nu = fit.Divisor;
            T sigma2 = fit.Rss / nu;
            T trace = sums.A.Trace;
            T expected = sums.A.Squares - trace * trace / nu;
            T residualForm = sums.ResidualDiagonal - Projected(work, plan, fit, KenwardRogerLayout.Residuals);
            T observed = 2 * residualForm / sigma2 - sums.A.Squares - trace * trace / nu;

            // lmerTest differentiates in the root of lambda, in which v is flat at 0: a boundary fit has nu df.
            bool adjusts = kind.Has(VarianceTraits.KenwardRoger);
            T information = adjusts ? expected : Select(fit.Covariance.VarianceRatio, observed, 0);
            T inverse = T.IfLess(Confounded * sums.A.Squares, information, 1 / information, 0);
            T slope = sigma2 * sums.WeightSquares / result.ModelVariance - trace / nu;
            result.ModelDf = 1 / (1 / nu + slope * slope * inverse);
            if (adjusts)
            {
                T weightForm = sums.WeightDiagonal - Projected(work, plan, fit, KenwardRogerLayout.Weights);
                result.ModelVariance += 4 * sigma2 * weightForm * inverse;
            }
        }

        /// <summary>
        /// A is diag(w) less the products of the h_i, which are the clusters' whitened means times root w_i.
        /// </summary>
        [MethodImpl(Stage)]
        private static void Sum(TMemory work, in FitPlan plan, in Fit fit, ref Sums sums)
        {
            int k = fit.Design.Columns;
            TMemory direction = Sandwich.Begin(work, plan, fit).Row(0);
            TMemory mean = ClusterRows.Of(work, plan, fit.Design).Row(0);
            TMemory terms = new NormalEquations(work, plan).Scratch;
            var projections = new Matrix(Part(work, plan.KenwardRoger.Projections), k);
            var byLevel = new Matrix(Part(work, plan.KenwardRoger.ByLevel), KenwardRogerLayout.Vectors);
            projections.Clear(KenwardRogerLayout.Vectors);
            byLevel.Clear(fit.Levels);
            for (int i = 0; i < plan.Clusters; i++)
            {
                T w = fit.Covariance.Weigh(new Rows(work, plan), i).Weight;
                T root = T.Sqrt(w);
                ClusterRows.WhitenMean(work, plan, fit, i);
                Part(work, plan.Sandwich.Weights)[0] = root;
                Satterthwaite.Add(work, plan, fit, i, 1, ref sums.A);

                T residual = root * mean[k];
                T weight = root * Dot(mean, direction, k);
                sums.ResidualDiagonal += w * residual * residual;
                sums.WeightDiagonal += w * weight * weight;
                sums.WeightSquares += weight * weight;
                for (int j = 0; j < k; j++)
                {
                    projections[KenwardRogerLayout.Residuals, j] += residual * root * mean[j];
                    projections[KenwardRogerLayout.Weights, j] += weight * root * mean[j];
                }

                if (fit.Absorbed != Absorbed.Nothing)
                {
                    terms[KenwardRogerLayout.Residuals] = residual * root * mean[Design.Intercept];
                    terms[KenwardRogerLayout.Weights] = weight * root * mean[Design.Intercept];
                    byLevel.Add(Absorption.LevelOf(work, plan, fit.Absorbed, i), 0, terms, KenwardRogerLayout.Vectors);
                }
            }
        }

        /// <summary>The squared length of the sum of a_i h_i, which a' A a lacks of the sum of w_i a_i².</summary>
        [MethodImpl(Stage)]
        private static T Projected(TMemory work, in FitPlan plan, in Fit fit, int vector)
        {
            int first = fit.FirstOwnColumn;
            TMemory own = new Matrix(Part(work, plan.KenwardRoger.Projections), fit.Design.Columns).Row(vector).At(first);
            var byLevel = new Matrix(Part(work, plan.KenwardRoger.ByLevel), KenwardRogerLayout.Vectors);
            T sum = Dot(own, own, fit.Design.Columns - first);
            for (int level = 0; level < fit.Levels; level++)
            {
                sum += byLevel[level, vector] * byLevel[level, vector];
            }

            return sum;
        }

        private struct Sums
        {
            /// <summary>The trace of A and of its square.</summary>
            public Satterthwaite A;

            /// <summary>The sum of w_i a_i², for a_i = w_i r_i and for a_i = w_i (M_QQ^-1 q_i)_A.</summary>
            public T ResidualDiagonal, WeightDiagonal;

            /// <summary>The sum of the second a_i², which is the slope of (M_QQ^-1)_AA in lambda.</summary>
            public T WeightSquares;
        }
    }
}
