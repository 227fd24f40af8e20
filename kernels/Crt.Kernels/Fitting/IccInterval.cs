namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>The profile-likelihood interval for the ICC. With two modes it spans every value within the cutoff.</summary>
    internal static class IccInterval
    {
        /// <summary>The grid's step in s = 1 + max(N) lambda.</summary>
        private const double Step = 1.125;

        private const int Bisections = 36;

        /// <summary>Starts from the fit at its optimum, and moves it elsewhere.</summary>
        [MethodImpl(Stage)]
        public static void Compute(TMemory work, in FitPlan plan, T largestSize, ref Fit fit, Result result)
        {
            T cutoff = ProfiledLikelihood.Deviance(work, plan, fit) + plan.Settings.IccCutoff;
            T lowest = Woodbury.Inflation(largestSize, fit.Lambda);
            T highest = lowest;
            T identified = Statuses.IsOk(fit.Status) * Less(1, largestSize);
            T scanning = identified;
            for (double s = 1; s < 1e18 && T.Any(scanning); s *= Step)
            {
                T inside = scanning * Inside(work, plan, ref fit, (s - 1) / largestSize, cutoff);
                lowest = Select(inside, Min(lowest, s), lowest);
                highest = Select(inside, Max(highest, s), highest);
                ProfiledLikelihood.SlopeRatio(work, plan, fit, out T penalty);
                scanning *= Not(Not(inside) * GlobalSearch.RisesForever(fit, penalty));
            }

            T low = Edge(work, plan, largestSize, ref fit, lowest, Max(lowest / Step, 1), cutoff);
            T high = Edge(work, plan, largestSize, ref fit, highest, highest * Step, cutoff);
            result.IccLow = Select(identified, low, 0);
            result.IccHigh = Select(identified, high, 1);
        }

        /// <summary>The ICC at which the deviance crosses the cutoff, between a value of s inside it and one outside.</summary>
        [MethodImpl(Stage)]
        private static T Edge(TMemory work, in FitPlan plan, T largestSize, ref Fit fit, T inner, T outer, T cutoff)
        {
            for (int step = 0; step < Bisections && T.Any(T.Abs(outer - inner)); step++)
            {
                T middle = 0.5 * (inner + outer);
                T inside = Inside(work, plan, ref fit, (middle - 1) / largestSize, cutoff);
                inner = Select(inside, middle, inner);
                outer = Select(inside, outer, middle);
            }

            return (inner - 1) / (inner - 1 + largestSize);
        }

        [MethodImpl(Inline)]
        private static T Inside(TMemory work, in FitPlan plan, ref Fit fit, T lambda, T cutoff)
        {
            ProfiledLikelihood.Evaluate(work, plan, ref fit, lambda);
            return Less(ProfiledLikelihood.Deviance(work, plan, fit), cutoff);
        }
    }
}
