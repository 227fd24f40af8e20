namespace Crt.Kernels;

internal readonly struct FirstStepLayout
{
    /// <summary>What the full fit has: Newton's sums, and the inverse pivots of their factor.</summary>
    public readonly Region Sums, InversePivots;

    public FirstStepLayout(ref Layout layout, FitSettings settings, in NewtonLayout newton)
    {
        bool wanted = GeneralizedPlan.HasRefits(settings);
        Sums = layout.Reserve(wanted ? newton.Sums.Length : 0);
        InversePivots = layout.Reserve(wanted ? newton.InversePivots.Length : 0);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// A refit's first Newton step, at the cost of the unit that is left out. At the full fit, the other clusters'
    /// information and gradient are the whole trial's less that unit's.
    /// </summary>
    internal static class FirstStep
    {
        /// <summary>Where a unit takes all but this share of a pivot, or moves a predictor farther, the search decides.</summary>
        private const double LeastRemaining = 0.01, LongestReach = 1;

        /// <summary>Sums the whole trial at the full fit. Needs the working model fitted to every cluster.</summary>
        [MethodImpl(Stage)]
        public static void Begin(TMemory work, in GeneralizedPlan plan, GeneralizedFit full)
        {
            Evaluate(work, plan, moved: 1, ref full);
            Copy(Part(work, plan.Newton.Sums), Part(work, plan.FirstStep.Sums), plan.Newton.Sums.Length);
            var step = default(NewtonStep);
            NewtonSystem.Complete(work, plan, full);
            NewtonStep.Solve(work, plan, full, ref step);
            Copy(NewtonSystem.InversePivots(work, plan), Part(work, plan.FirstStep.InversePivots), full.Design.Columns);
        }

        /// <summary>
        /// Moves the full fit, and leaves the remaining clusters included. It returns the step's length: the most that it
        /// moves a linear predictor, or the share by which it changes tau² + noise. Where that is NaN, it took no step.
        /// </summary>
        [MethodImpl(Stage)]
        public static T Take(TMemory work, in GeneralizedPlan plan, in Omission omission, ref GeneralizedFit fit)
        {
            Include(work, plan, omission, omitted: 1);
            Evaluate(work, plan, moved: 0, ref fit);
            Include(work, plan, omission, omitted: 0);
            TMemory sums = Part(work, plan.Newton.Sums);
            for (int e = 0; e < plan.Newton.Sums.Length; e++)
            {
                sums[e] = Part(work, plan.FirstStep.Sums)[e] - sums[e];
            }

            var step = default(NewtonStep);
            NewtonSystem.Complete(work, plan, fit);
            NewtonStep.Solve(work, plan, fit, ref step);
            T growth = (step.Tau2 - fit.Tau2) / (fit.Tau2 + fit.Noise);
            T length = Max(T.Abs(growth), step.Reach);
            T sound = Not(fit.AtLimit) * Less(length, fit.Model.Family == Family.Gaussian ? double.MaxValue : LongestReach);

            // Near its lower bound, where strata in the model push it, a correlation may or may not be valid without the
            // unit. The search must then estimate it first.
            sound *= fit.Model.Level != Level.Exchangeable ? 1 : fit.Levels > 0 ? 0 : Less(0, fit.Correlation);
            for (int j = 0; j < fit.Design.Columns; j++)
            {
                T inverse = Part(work, plan.FirstStep.InversePivots)[j];
                sound *= Select(inverse, Less(LeastRemaining, NewtonSystem.Factor(work, plan)[j, j] * inverse), 1);
            }

            Reweigh(work, plan, fit, 1 + growth);
            NewtonStep.Take(work, plan, step, sound, 1, ref fit);
            return Select(sound, length, double.NaN);
        }

        /// <summary>
        /// The information between clusters goes as 1 / (tau² + noise). The step allows for that in the unit's gradient
        /// alone, so the cluster-level coefficients' steps are stretched as the others' information shrinks.
        /// </summary>
        [MethodImpl(Inline)]
        private static void Reweigh(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, T stretch)
        {
            TMemory steps = Part(work, plan.Newton.Step);
            for (int j = 0; j < fit.Design.Columns; j++)
            {
                bool varies = false;
                for (int slope = 0; slope < fit.Slopes; slope++)
                {
                    varies |= fit.Design.Variable(j) == 1 + Predictor.CovariateOf(work, plan, slope);
                }

                steps[j] *= varies ? 1 : stretch;
            }
        }

        /// <summary>Sums the included clusters. A GEE keeps the full fit's correlation.</summary>
        [MethodImpl(Inline)]
        private static void Evaluate(TMemory work, in GeneralizedPlan plan, T moved, ref GeneralizedFit fit)
        {
            NewtonSystem.Clear(work, plan, fit);
            if (fit.Model.IsMixed)
            {
                RandomIntercepts.Evaluate(work, plan, fit, moved);
            }
            else
            {
                EstimatingEquations.AddIncluded(work, plan, fit);
            }
        }

        [MethodImpl(Inline)]
        private static void Include(TMemory work, in GeneralizedPlan plan, in Omission omission, T omitted)
        {
            TMemory working = Predictor.Working(work, plan);
            for (int i = 0; i < plan.Working.Clusters; i++)
            {
                T isOmitted = Equal(Jackknife.UnitOf(working, plan.Working, omission.ByStratum, i), omission.Unit);
                T present = Min(new Summaries(working, plan.Working)[Blocks.Of(i)].Size, 1);
                Predictor.Included(work, plan)[i] = present * Equal(isOmitted, omitted);
            }
        }
    }
}
