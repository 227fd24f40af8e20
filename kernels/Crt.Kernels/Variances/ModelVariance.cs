namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>The working model's own covariance of the effects.</summary>
    internal static class ModelVariance
    {
        /// <summary>Where a linear model's is.</summary>
        [MethodImpl(Inline)]
        public static Triangular Covariance(TMemory work, scoped in FitPlan plan) =>
            new(Part(work, plan.Effects.ModelCovariance));

        /// <summary>Writes the effects' part of sigma² M_QQ^-1, and returns the estimate's variance.</summary>
        [MethodImpl(Inline)]
        public static T Compute(TMemory work, in FitPlan plan, in Fit fit)
        {
            var equations = new NormalEquations(work, plan);
            Triangular covariance = Covariance(work, plan);
            Invert(work, plan, equations.Factor, equations.InversePivots, fit.Design.Columns, covariance);
            for (int entry = 0; entry < plan.Effects.ModelCovariance.Length; entry++)
            {
                covariance.Entries[entry] = covariance.Entries[entry] * fit.Rss / fit.Divisor;
            }

            return covariance[0, 0];
        }

        /// <summary>Writes the effects' part of the inverse of a factored matrix.</summary>
        [MethodImpl(Stage)]
        public static void Invert(
            TMemory work, in FitPlan plan, Triangular factor, TMemory inversePivots, int order, Triangular inverse)
        {
            Matrix directions = Effects.Directions(work, plan, factor, order);
            for (int s = 0; s < plan.Settings.Effects; s++)
            {
                for (int t = 0; t <= s; t++)
                {
                    T sum = 0;
                    for (int j = Design.Treatment; j < order; j++)
                    {
                        sum += directions[s, j] * directions[t, j] * inversePivots[j];
                    }

                    inverse[s, t] = sum;
                }
            }
        }
    }
}
