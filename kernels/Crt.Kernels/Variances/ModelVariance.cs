namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>The working model's own variance of the effect.</summary>
    internal static class ModelVariance
    {
        /// <summary>sigma² (M_QQ^-1)_AA.</summary>
        [MethodImpl(Stage)]
        public static T Compute(TMemory work, in FitPlan plan, in Fit fit)
        {
            var equations = new NormalEquations(work, plan);
            TMemory direction = equations.Scratch;
            TreatmentDirection(equations.Factor, fit.Design.Columns, direction);
            T sum = 0;
            for (int j = Design.Treatment; j < fit.Design.Columns; j++)
            {
                sum += direction[j] * direction[j] * equations.InversePivots[j];
            }

            return sum * fit.Rss / fit.Divisor;
        }

        /// <summary>L^-1 e_A, with e_A the unit vector of the treatment's column.</summary>
        [MethodImpl(Inline)]
        public static void TreatmentDirection(Triangular factor, int columns, TMemory direction)
        {
            Fill(direction, columns, 0);
            direction[Design.Treatment] = 1;
            Cholesky.SolveLower(factor, columns, direction);
        }
    }
}
