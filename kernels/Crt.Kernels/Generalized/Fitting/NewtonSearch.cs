namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// Damped Newton steps to a maximum of the likelihood, or to a root of the estimating equations. A lane that has
    /// finished stands still, so that the evaluations which its neighbours need give it the same numbers again.
    /// </summary>
    internal static class NewtonSearch
    {
        private const int MostSteps = 100;

        /// <summary>
        /// The last step is under 3e-5 standard errors, and is still taken. Each mode is then within the second of where
        /// its series began.
        /// </summary>
        private const double Settled = 1e-9, SettledShift = 1e-3;

        /// <summary>
        /// The same for a refit near its maximum, where a step leaves about its own square. A jackknife's standard error
        /// is then right to about five digits. A GEE's step leaves a share of itself, through the correlation.
        /// </summary>
        private const double SettledNear = 2e-4, SettledShiftNear = 1e-2, SettledNearInGee = 1e-7;

        /// <summary>The most that one step may move a linear predictor, beyond half of what it is already.</summary>
        private const double LongestReach = 2.5;

        /// <summary>Under separation the steps keep this reach, although the likelihood no longer feels them.</summary>
        private const double Drifting = 0.3, Unfelt = 1e-8;

        /// <summary>A tau² beyond this is on its way to infinity with the slopes.</summary>
        private const double LargestTau2 = 1000;

        /// <summary>A correlation that is invalid on this many steps is taken to stay so.</summary>
        private const int MostInvalid = 4;

        /// <summary>
        /// Within this share of tau² + noise, a search is taken to be bound for a maximum that is known.
        /// </summary>
        private const double Near = 0.15;

        /// <summary>Sets the fit's status, parameters and covariance, and returns the lanes that converged.</summary>
        /// <param name="work">The workspace, with the starting values.</param>
        /// <param name="plan">Its plan.</param>
        /// <param name="live">Flags the lanes to search in.</param>
        /// <param name="known">The tau² of a maximum that need not be found again, or NaN.</param>
        /// <param name="withLikelihood">
        /// Whether a mixed model's likelihood is wanted, even where it meets separation.
        /// </param>
        /// <param name="fit">The model.</param>
        [MethodImpl(Stage)]
        public static T Run(
            TMemory work, in GeneralizedPlan plan, T live, T known, bool withLikelihood, ref GeneralizedFit fit)
        {
            var step = default(NewtonStep);
            bool linear = fit.Model.Family == Family.Gaussian;
            double settledNear = fit.Model.Level == Level.Exchangeable ? SettledNearInGee : SettledNear;
            T moving = live, converged = 0, damping = 1, lastDecrement = double.MaxValue, invalidSteps = 0;
            Fill(Part(work, plan.Newton.LastStep), fit.Design.Columns, 0);
            T lastChange = 0;
            for (int count = 1; T.Any(moving); count++)
            {
                NewtonSystem.Clear(work, plan, fit);
                T shift = fit.Model.IsMixed ? RandomIntercepts.Evaluate(work, plan, fit, moving) : 0;
                T invalid = fit.Model.IsMixed ? 0 : EstimatingEquations.Evaluate(work, plan, ref fit);
                NewtonSystem.Complete(work, plan, fit);
                NewtonStep.Solve(work, plan, fit, ref step);

                T drifts = linear ? 0 : Less(Drifting, step.Reach);
                T settled = Less(step.Decrement, Select(fit.IsNear, settledNear, (T)Settled))
                    * Not(Less(Select(fit.IsNear, SettledShiftNear, (T)SettledShift), shift));
                T done = moving * settled * Not(drifts);
                T unbounded = Less(LargestTau2, fit.Tau2);
                T adrift = drifts * Less(step.Decrement, Unfelt);

                // A search from far off comes after one that has found every limit which the data have.
                T leaps = moving * adrift * Not(unbounded) * Not(fit.IsFromFarOff);
                T separated = adrift * Not(leaps) + unbounded;
                if (withLikelihood && T.Any(moving * separated))
                {
                    fit.LogLikelihood =
                        Select(moving * separated, RandomIntercepts.LogLikelihood(work, plan, fit), fit.LogLikelihood);
                }

                invalidSteps += invalid;
                fit.Status = Statuses.Fail(fit.Status, moving * (separated + done * step.Singular), FitStatus.Separation);
                T staysInvalid = moving * invalid * (done + Less(MostInvalid, invalidSteps));
                fit.Uncorrelated = Select(staysInvalid, fit.HasClusterTerms, fit.Uncorrelated);
                fit.Status =
                    Statuses.Fail(fit.Status, staysInvalid * Not(fit.HasClusterTerms), FitStatus.InvalidCorrelation);
                T hopeless = Not(IsFinite(step.Decrement)) + (count == MostSteps ? Not(done) : 0);
                fit.Status = Statuses.Fail(fit.Status, moving * hopeless, FitStatus.NotConverged);
                converged += done;
                T bound = Less(T.Abs(step.Tau2 - known), Near * (known + fit.Noise));
                moving *= Not(done) * Statuses.IsOk(fit.Status) * Not(bound);

                // A step that turns back without getting much shorter has overshot.
                T change = (step.Tau2 - fit.Tau2) / (fit.Tau2 + fit.Noise);
                T overshot =
                    Less(Turn(work, plan, fit) + change * lastChange, 0) * Less(0.5 * lastDecrement, step.Decrement);
                damping = Select(overshot, 0.5 * damping, Min(1.5 * damping, 1));
                lastDecrement = step.Decrement;
                lastChange = change;
                T allowed = linear ? 1 : Min((LongestReach + 0.5 * Extent(work, plan, fit)) / step.Reach, 1);
                NewtonStep.Take(work, plan, step, moving, damping * allowed, ref fit);
                if (T.Any(leaps * moving))
                {
                    PerfectPrediction.Reach(work, plan, leaps * moving, ref fit);
                    moving *= Statuses.IsOk(fit.Status);
                    damping = Select(leaps, 1, damping);
                    lastDecrement = Select(leaps, double.MaxValue, lastDecrement);
                }
            }

            if (T.Any(converged * fit.AtLimit))
            {
                PerfectPrediction.Confirm(work, plan, converged * fit.AtLimit, ref fit);
            }

            converged *= Statuses.IsOk(fit.Status);
            if (T.Any(converged))
            {
                NewtonStep.WriteCovariance(work, plan, fit, step);
                T likelihood = withLikelihood ? RandomIntercepts.LogLikelihood(work, plan, fit) : double.NaN;
                fit.LogLikelihood = Select(converged, likelihood, fit.LogLikelihood);
                NewtonStep.Take(work, plan, step, converged, 1, ref fit);
            }

            return converged;
        }

        /// <summary>The product of this step with the last, which it then replaces.</summary>
        [MethodImpl(Inline)]
        private static T Turn(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit)
        {
            TMemory last = Part(work, plan.Newton.LastStep);
            T product = 0;
            for (int j = 0; j < fit.Design.Columns; j++)
            {
                T scaled = Part(work, plan.Newton.Step)[j] * Part(work, plan.Newton.Reaches)[j];
                product += scaled * last[j];
                last[j] = scaled;
            }

            return product;
        }

        /// <summary>
        /// The most that any finite coefficient adds to a linear predictor. An outlier makes it large, and its steps too.
        /// </summary>
        [MethodImpl(Inline)]
        private static T Extent(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit)
        {
            T extent = 0;
            for (int j = Design.FirstCovariate; j < fit.Design.Columns; j++)
            {
                T added = T.Abs(Predictor.Beta(work, plan)[j]) * Part(work, plan.Newton.Reaches)[j];
                extent = Max(extent, Select(PerfectPrediction.IsInfinite(work, plan, fit, j), 0, added));
            }

            return extent;
        }
    }
}
