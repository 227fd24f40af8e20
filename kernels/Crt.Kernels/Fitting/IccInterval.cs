namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// The profile-likelihood interval for the ICC. With two modes it spans every value within the cutoff.
    /// </summary>
    internal static class IccInterval
    {
        /// <summary>The grid's step in s = 1 + max(N) lambda.</summary>
        private const double Step = 1.125;

        private const double Tolerance = 1e-9;
        private const int MostSteps = 36;

        /// <summary>Starts from the fit at its optimum, and moves it elsewhere.</summary>
        [MethodImpl(Stage)]
        public static void Compute(TMemory work, in FitPlan plan, T largestSize, ref Fit fit, Result result)
        {
            T cutoff = ProfiledLikelihood.Deviance(work, plan, fit) + plan.Settings.IccCutoff;
            T lowest = fit.Covariance.Inflation(largestSize);
            T highest = lowest;
            T identified = Statuses.IsOk(fit.Status) * Less(1, largestSize);
            T scanning = identified;
            for (double s = 1; s < 1e18 && T.Any(scanning); s *= Step)
            {
                T inside = scanning * Less(Excess(work, plan, ref fit, (s - 1) / largestSize, cutoff), 0);
                lowest = Select(inside, Min(lowest, s), lowest);
                highest = Select(inside, Max(highest, s), highest);
                ProfiledLikelihood.SlopeRatio(work, plan, fit, out T penalty);
                scanning *= Not(Not(inside) * GlobalSearch.RisesForever(fit, 1 / largestSize, penalty));
            }

            T below = Select(identified, Max(lowest / Step, 1), lowest);
            T low = Edge(work, plan, largestSize, ref fit, lowest, below, cutoff);
            T high = Edge(work, plan, largestSize, ref fit, highest, Select(identified, highest * Step, highest), cutoff);
            result.IccLow = Select(identified, low, 0);
            result.IccHigh = Select(identified, high, 1);
        }

        /// <summary>
        /// The ICC at which the deviance crosses the cutoff, between a value of s inside it and one outside. By Newton's
        /// method, bisecting where that strays.
        /// </summary>
        [MethodImpl(Stage)]
        private static T Edge(TMemory work, in FitPlan plan, T largestSize, ref Fit fit, T inner, T outer, T cutoff)
        {
            T s = 0.5 * (inner + outer);
            T active = Less(0, T.Abs(outer - inner));
            for (int step = 0; step < MostSteps && T.Any(active); step++)
            {
                T excess = Excess(work, plan, ref fit, (s - 1) / largestSize, cutoff);
                inner = T.IfLess(excess, 0, s, inner);
                outer = T.IfLess(excess, 0, outer, s);
                T ratio = ProfiledLikelihood.SlopeRatio(work, plan, fit, out T penalty);
                T newton = s - excess * largestSize / (penalty * (1 - 1 / ratio));
                T converged = Less(T.Abs(newton - s), Tolerance * s);
                T between = Less((newton - inner) * (newton - outer), 0);
                s = Select(active, Select(converged + between, newton, 0.5 * (inner + outer)), s);
                active *= Not(converged);
            }

            T rise = Max(s - 1, 0);
            return rise / (rise + largestSize);
        }

        [MethodImpl(Inline)]
        private static T Excess(TMemory work, in FitPlan plan, ref Fit fit, T lambda, T cutoff)
        {
            ProfiledLikelihood.Evaluate(work, plan, ref fit, lambda);
            return ProfiledLikelihood.Deviance(work, plan, fit) - cutoff;
        }
    }
}
