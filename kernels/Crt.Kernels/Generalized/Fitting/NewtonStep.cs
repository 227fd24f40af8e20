namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>The solution of a <see cref="NewtonSystem"/>. The coefficients' steps are in the workspace.</summary>
    internal struct NewtonStep
    {
        /// <summary>One step can shrink tau² + noise to a fifth, or make it four times as large.</summary>
        private const double MostShrinking = -0.8, MostGrowth = 3;

        /// <summary>
        /// In a search from far off: the most shrinking, and the coefficients' decrement above which tau² waits.
        /// </summary>
        private const double ShrinkingFromFarOff = -0.5, Awaited = 0.2;

        /// <summary>Where tau² goes.</summary>
        public T Tau2;

        /// <summary>Minus the second derivative in tau², with the coefficients profiled out.</summary>
        public T Curvature;

        /// <summary>The gradient times the step: its squared length in standard errors.</summary>
        public T Decrement;

        /// <summary>The most that the step in any one coefficient moves a linear predictor.</summary>
        public T Reach;

        /// <summary>Flags the lanes where a column that the data identify has no information left.</summary>
        public T Singular;

        [MethodImpl(Stage)]
        public static void Solve(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, ref NewtonStep step)
        {
            int columns = fit.Design.Columns;
            int last = columns + fit.Extras - 1;
            Triangular factor = NewtonSystem.Factor(work, plan);
            TMemory floors = Part(work, plan.Newton.Loadings), inversePivots = NewtonSystem.InversePivots(work, plan);
            for (int j = 0; j < columns; j++)
            {
                T reach = Part(work, plan.Newton.Reaches)[j];
                floors[j] = Max(fit.Negligible * reach * reach, NewtonSystem.Floors(work, plan)[j]);
            }

            T slope = factor[last, columns];
            floors[columns] = floors[last] = double.MaxValue;
            Cholesky.Factor(factor, last + 1, floors, inversePivots);

            step = default;
            TMemory gradient = factor.Row(last), steps = Part(work, plan.Newton.Step);
            for (int j = 0; j < columns; j++)
            {
                step.Singular += Equal(floors[j] + inversePivots[j], 0);
                step.Decrement += gradient[j] * gradient[j] * factor[j, j];
                slope -= gradient[j] * factor[columns, j] * factor[j, j];
            }

            step.Curvature = factor[columns, columns];
            T free = fit.EstimatesTau2 * Not(fit.IsFromFarOff * Less(Awaited, step.Decrement));
            step.Tau2 = Select(free, NextTau2(fit, slope, step.Curvature), fit.Tau2);
            T change = steps[columns] = step.Tau2 - fit.Tau2;
            step.Decrement += Select(change, T.Abs(slope * change), 0);
            for (int j = 0; j < columns; j++)
            {
                steps[j] = gradient[j] - change * factor[columns, j];
            }

            Cholesky.SolveUpper(factor, columns, steps, steps);
            for (int j = 0; j < columns; j++)
            {
                step.Reach = Max(step.Reach, T.Abs(steps[j]) * Part(work, plan.Newton.Reaches)[j]);
            }

            for (int level = 0; level < fit.Levels; level++)
            {
                TMemory column = NewtonSystem.Levels(work, plan, fit).Row(level);
                T inverse = NewtonSystem.InverseOf(column, fit);
                T own = Part(work, plan.Newton.LevelSteps)[level] = inverse * (column[last] - Dot(column, steps, last));
                step.Decrement += inverse * column[last] * column[last];
                step.Reach = Max(step.Reach, T.Abs(own));
            }

            step.Decrement /= fit.Dispersion;
        }

        /// <summary>Moves the flagged lanes by a fraction of the step.</summary>
        [MethodImpl(Stage)]
        public static void Take(
            TMemory work, in GeneralizedPlan plan, in NewtonStep step, T flag, T fraction, ref GeneralizedFit fit)
        {
            MoveCoefficients(work, plan, fit, flag, fraction);
            fit.Tau2 = Select(flag, step.Tau2 - (1 - fraction) * (step.Tau2 - fit.Tau2), fit.Tau2);
        }

        /// <summary>The same without tau².</summary>
        [MethodImpl(Inline)]
        public static void MoveCoefficients(
            TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, T flag, T fraction)
        {
            Move(Predictor.Beta(work, plan), Part(work, plan.Newton.Step), fit.Design.Columns, flag, fraction);
            Move(Predictor.Intercepts(work, plan), Part(work, plan.Newton.LevelSteps), fit.Levels, flag, fraction);
        }

        /// <summary>
        /// The inverse information's entries for the effects. Off the boundary, tau² counts as a parameter.
        /// </summary>
        [MethodImpl(Stage)]
        public static void WriteCovariance(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, in NewtonStep step)
        {
            int columns = fit.Design.Columns;
            Triangular factor = NewtonSystem.Factor(work, plan), covariance = Predictor.Covariance(work, plan);
            TMemory inversePivots = NewtonSystem.InversePivots(work, plan);
            inversePivots[columns] = Select(fit.AtBoundary, 0, 1 / step.Curvature);
            ModelVariance.Invert(Predictor.Working(work, plan), plan.Working, factor, inversePivots, columns + 1, covariance);
            for (int entry = 0; entry < plan.Predictor.Covariance.Length; entry++)
            {
                covariance.Entries[entry] *= fit.Dispersion;
            }
        }

        /// <summary>
        /// Newton's method on w² times the slope, with w = tau² + noise. For normal outcomes in clusters of one size
        /// that product is linear in tau², so one step lands on the maximum even where the likelihood is not concave.
        /// </summary>
        [MethodImpl(Inline)]
        private static T NextTau2(in GeneralizedFit fit, T slope, T curvature)
        {
            T total = fit.Tau2 + fit.Noise;
            T growth = slope / Max(total * curvature - 2 * slope, 1e-200);
            T least = Select(fit.IsFromFarOff, ShrinkingFromFarOff, (T)MostShrinking);
            return Max(fit.LeastTau2, fit.Tau2 + total * Max(least, Min(MostGrowth, growth)));
        }

        [MethodImpl(Inline)]
        private static void Move(TMemory values, TMemory steps, int count, T flag, T fraction)
        {
            for (int j = 0; j < count; j++)
            {
                values[j] = Select(flag, T.MultiplyAdd(fraction, steps[j], values[j]), values[j]);
            }
        }
    }
}
