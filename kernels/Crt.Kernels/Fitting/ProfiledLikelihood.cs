namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>The ML or REML deviance as a function of lambda = tau² / sigma² alone, and its slope.</summary>
    internal static class ProfiledLikelihood
    {
        /// <summary>Moves the fit to a lambda: factors M and solves for the coefficients.</summary>
        [MethodImpl(Stage)]
        public static void Evaluate(TMemory work, in FitPlan plan, ref Fit fit, T varianceRatio)
        {
            fit.Covariance = new Exchangeable(varianceRatio);
            Woodbury.Factor(work, plan, fit);
            var equations = new NormalEquations(work, plan);
            int outcome = fit.Design.Outcome;
            fit.Rss = equations.Factor[outcome, outcome];
            Cholesky.Regress(equations.Factor, outcome, equations.Beta);
        }

        /// <summary>
        /// -2 log-likelihood at the current lambda: n log RSS + sum log(1 + N_i lambda) [+ log|M_QQ|] + const.
        /// </summary>
        [MethodImpl(Stage)]
        public static T Deviance(TMemory work, in FitPlan plan, in Fit fit)
        {
            T deviance = fit.Divisor * (1 + Elementary<T>.Log(2 * Math.PI * fit.Rss / fit.Divisor));
            TMemory sizes = SizeClasses.Sizes(work, plan);
            Matrix products = Woodbury.ClassProducts(work, plan, fit.Design);
            for (int g = 0; g < fit.Classes; g++)
            {
                T clusters = new Triangular(products.Row(g))[Design.Intercept, Design.Intercept];
                deviance += clusters * fit.Covariance.LogDeterminant(sizes[g]);
            }

            var rows = new Rows(work, plan);
            for (int i = 0; T.Any(fit.Unpooled) && i < plan.Clusters; i++)
            {
                deviance += fit.Unpooled * fit.Covariance.LogDeterminant(fit.Covariance.Weigh(rows, i).Mean.Size);
            }

            if (plan.Settings.IsReml)
            {
                TMemory inversePivots = new NormalEquations(work, plan).InversePivots;
                deviance += Cholesky.LogDeterminant(inversePivots, fit.FirstOwnColumn, fit.Design.Columns);
                deviance += Absorption.LogDeterminant(work, plan, fit);
            }

            return deviance;
        }

        /// <summary>
        /// The deviance's slope is P - n S / RSS, with S = sum w_i² r_i², and the penalty P = sum w_i, less
        /// trace(M_QQ^-1 sum w_i² q_i q_i') under REML. Returns the ratio of the two terms, which is 1 where the slope
        /// is 0 and nearly linear in lambda.
        /// </summary>
        [MethodImpl(Stage)]
        public static T SlopeRatio(TMemory work, in FitPlan plan, in Fit fit, out T penalty)
        {
            var equations = new NormalEquations(work, plan);
            T rising = equations.TotalWeight;
            if (plan.Settings.IsReml)
            {
                rising -= Trace(work, plan, fit);
            }

            penalty = rising;
            T falling = fit.Divisor * ResidualSquares(equations.Squared, fit.Design.Outcome, equations.Beta);
            return T.IfLess(0, falling, Max(Min(rising * fit.Rss / falling, 1e30), 1e-30), 1e30);
        }

        /// <summary>
        /// trace(M_QQ^-1 sum w_i² q_i q_i'), one column at a time, each made orthogonal to those before it.
        /// </summary>
        [MethodImpl(Stage)]
        private static T Trace(TMemory work, in FitPlan plan, in Fit fit)
        {
            var equations = new NormalEquations(work, plan);
            T trace = fit.Absorbed == Absorbed.Nothing ? 0 : Absorption.Trace(work, plan, fit);
            for (int j = fit.FirstOwnColumn; j < fit.Design.Columns; j++)
            {
                Cholesky.Regress(equations.Factor, j, equations.Scratch);
                trace += ResidualSquares(equations.Squared, j, equations.Scratch) * equations.InversePivots[j];
            }

            return trace;
        }

        /// <summary>The quadratic form in (-coefficients, 1): the sum of squares of a column's residuals.</summary>
        [MethodImpl(Inline)]
        public static T ResidualSquares(Triangular products, int column, TMemory coefficients)
        {
            TMemory last = products.Row(column);
            T sum = last[column];
            for (int a = 0; a < column; a++)
            {
                TMemory row = products.Row(a);
                T offDiagonal = Dot(row, coefficients, a) - last[a];
                T term = T.MultiplyAdd(row[a], coefficients[a], offDiagonal + offDiagonal);
                sum = T.MultiplyAdd(coefficients[a], term, sum);
            }

            return sum;
        }
    }
}
