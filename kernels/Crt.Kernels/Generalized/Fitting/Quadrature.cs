namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// The exact derivatives of one cluster's log-likelihood by adaptive Gauss-Hermite quadrature, of which Laplace's
    /// method is the case of one point. With f the log-density at a point, and means over the points by their shares of
    /// the likelihood, they are the log spread's plus E[f'], and the log spread's plus E[f''] + Var(f').
    /// </summary>
    internal static class Quadrature
    {
        /// <summary>Writes the cluster's part of Newton's system, given its moments at the mode and tau.</summary>
        [MethodImpl(Stage)]
        public static void Integrate(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int cluster, T root)
        {
            int tau = fit.Slopes + 1;
            Triangular part = NewtonSystem.Local(work, plan);
            Fill(part.Entries, Triangle.Length(tau + 2), 0);
            ModeDerivatives.Compute(work, plan, fit, root);
            T mode = root * new Moments(work, plan).Score[0];
            T total = 1;
            if (fit.Nodes > 1)
            {
                total = AddPoints(work, plan, fit, cluster, root, mode);
            }
            else
            {
                AddPoint(work, plan, fit, root, mode, 0, 1);
            }

            new ModeRecord(work, plan, fit, cluster).Correction = total;
            var d = new ModeDerivatives(work, plan, tau + 1);
            TMemory gradient = part.Row(tau + 1);
            T share = fit.Nodes > 1 ? 1 / total : 1;
            for (int a = 0; a <= tau; a++)
            {
                gradient[a] *= share;
                for (int b = 0; b <= a; b++)
                {
                    part[a, b] = gradient[a] * gradient[b] - share * part[a, b] - d.SpreadCurvature[a, b];
                }
            }

            for (int a = 0; a <= tau; a++)
            {
                gradient[a] += d.SpreadSlope[a];
            }

            // From tau to tau².
            T perTau2 = 0.5 / root;
            gradient[tau] *= perTau2;
            part[tau, tau] = (part[tau, tau] + 2 * gradient[tau]) * perTau2;
            for (int b = 0; b <= tau; b++)
            {
                part[tau, b] *= perTau2;
            }
        }

        /// <summary>
        /// Returns the sum of the points' weights, each its density relative to the normal curve at the mode.
        /// </summary>
        [MethodImpl(Stage)]
        private static T AddPoints(
            TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int cluster, T root, T mode)
        {
            T spread = 1 / T.Sqrt(fit.Covariance.Inflation(new Moments(work, plan).Second[0, 0]));
            T peak = CellMoments.LogLikelihood(work, plan, fit, cluster, root * mode) - 0.5 * mode * mode;
            T total = 0;
            for (int q = 0; q < fit.Nodes; q++)
            {
                T node = Part(work, plan.Intercept.Nodes)[q];
                T point = mode + spread * node;
                T density = CellMoments.LogLikelihood(work, plan, fit, cluster, root * point) - 0.5 * point * point;
                T weight = Part(work, plan.Intercept.Weights)[q] * Elementary<T>.Exp(density - peak + 0.5 * node * node);
                CellMoments.Derivatives(work, plan, fit, cluster, root * point);
                AddPoint(work, plan, fit, root, point, spread * node, weight);
                total += weight;
            }

            return total;
        }

        /// <summary>
        /// Adds the weight times f' and times f'' + f' f', for f = l(tau u) - u² / 2 at a distance from the mode.
        /// </summary>
        [MethodImpl(Stage)]
        private static void AddPoint(
            TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, T root, T point, T distance, T weight)
        {
            int tau = fit.Slopes + 1;
            var moments = new Moments(work, plan);
            var d = new ModeDerivatives(work, plan, tau + 1);
            Triangular part = NewtonSystem.Local(work, plan);
            T score = moments.Score[0];
            for (int a = 0; a <= tau; a++)
            {
                T slope = d.PointSlope[a] = T.MultiplyAdd(distance, d.SpreadSlope[a], d.ModeSlope[a]);
                d.InterceptSlope[a] = T.MultiplyAdd(root, slope, a < tau ? 0 : point);
                d.Gradient[a] = moments.Score[a] + score * d.InterceptSlope[a] - point * slope;
                part[tau + 1, a] += weight * d.Gradient[a];
                for (int b = 0; b <= a; b++)
                {
                    T second = score * ModeDerivatives.WithTau(d.PointSlope, a, b, tau)
                        - ModeDerivatives.Along(moments.Second, d.InterceptSlope, a, b)
                        - slope * d.PointSlope[b];
                    if (fit.Nodes > 1)
                    {
                        // At the mode itself f has no slope in u, so the point's own curvature drops out.
                        T ofSpread = d.SpreadCurvature[a, b] + d.SpreadSlope[a] * d.SpreadSlope[b];
                        second += (root * score - point) * (d.ModeCurvature[a, b] + distance * ofSpread);
                    }

                    part[a, b] += weight * T.MultiplyAdd(d.Gradient[a], d.Gradient[b], second);
                }
            }
        }
    }
}
