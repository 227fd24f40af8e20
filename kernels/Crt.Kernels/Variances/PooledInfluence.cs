namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// <see cref="InfluenceFunction"/>'s sums from the size classes. Within one arm of one class, phi_i is a constant
    /// times y_i - b' (1, x_i), so the class's moments give its sum and its sum of squares without a visit to any cluster.
    /// </summary>
    internal static class PooledInfluence
    {
        /// <summary>Where the squares are below this share of their terms, the subtraction leaves too few digits.</summary>
        private const double LeastRemaining = 1e-4;

        /// <summary>Writes the sums, and flags the lanes where they can be trusted.</summary>
        [MethodImpl(Stage)]
        public static T Sum(TMemory work, in FitPlan plan, in Regression regression, in Fit fit, ref InfluenceSums sums)
        {
            Design design = fit.Design;
            int outcome = design.Covariates + 1;
            var centering = new CenteringTerm(work, plan, regression);
            TMemory beta = new NormalEquations(work, plan).Beta;
            TMemory b = Part(work, plan.Influence.Coefficients);
            TMemory sizes = SizeClasses.Sizes(work, plan);
            Matrix moments = SizeClasses.Moments(work, plan, design.Covariates);
            Fill(b, outcome, 0);
            T sum = 0, squares = 0, terms = 0;
            for (int arm = 0; arm < 2; arm++)
            {
                T perResidual = InfluenceFunction.PerResidual(work, plan, regression, arm);
                T inverse = 1 / perResidual;
                b[0] = beta[Design.Intercept] + arm * beta[Design.Treatment];
                Copy(beta.At(Design.FirstCovariate), b.At(1), design.MainEffects);
                for (int g = 0; g < fit.Classes; g++)
                {
                    T inflation = fit.Covariance.Inflation(sizes[g]);
                    for (int c = 0; c < design.Products; c++)
                    {
                        T product = beta[design.FirstProduct + c];
                        T slope = beta[Design.FirstCovariate + c] + arm * product;
                        b[1 + c] = slope - inflation * inverse * centering.Slope(c, product);
                    }

                    var products = new Triangular(moments.Row(2 * g + arm));
                    T total = products[outcome, 0];
                    T magnitude = products[outcome, outcome];
                    for (int v = 0; v <= design.MainEffects; v++)
                    {
                        total -= b[v] * products[v, 0];
                        magnitude += b[v] * b[v] * products[v, v];
                    }

                    T weight = perResidual * sizes[g] / inflation;
                    sum += weight * total;
                    squares += weight * weight * ProfiledLikelihood.ResidualSquares(products, outcome, b);
                    terms += weight * weight * magnitude;
                }
            }

            sums.Sum = sum;
            sums.Squares = squares;
            return Less(LeastRemaining * terms, squares - sum * sum / regression.Clusters);
        }
    }
}
