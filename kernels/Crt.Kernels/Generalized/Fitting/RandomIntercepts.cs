namespace Crt.Kernels;

internal readonly struct InterceptLayout
{
    /// <summary>The places within one cluster's <see cref="Kernel{T, TMemory}.ModeRecord"/>.</summary>
    public const int Start = 0, Mode = 1, Correction = 2, Target = 3, Information = 4;

    public readonly Region Nodes, Weights;

    /// <summary>The vectors and triangles of <see cref="Kernel{T, TMemory}.ModeDerivatives"/>.</summary>
    public readonly Region Vectors, ModeCurvature, SpreadCurvature;

    public InterceptLayout(ref Layout layout, FitSettings settings, int slopes)
    {
        Nodes = layout.Reserve(settings.Quadrature);
        Weights = layout.Reserve(settings.Quadrature);
        Vectors = layout.Reserve(6L * (slopes + 2));
        ModeCurvature = layout.Reserve(Triangle.Length(slopes + 2));
        SpreadCurvature = layout.Reserve(ModeCurvature.Length);
    }
}

internal static partial class Kernel<T, TMemory>
{
    /// <summary>What is kept of a cluster's random intercept from one evaluation to the next.</summary>
    internal readonly ref struct ModeRecord
    {
        private readonly TMemory record;

        [MethodImpl(Inline)]
        public ModeRecord(TMemory work, scoped in GeneralizedPlan plan, scoped in GeneralizedFit fit, int cluster) =>
            record = new Matrix(Part(work, plan.Predictor.Modes), InterceptLayout.Information + fit.Slopes + 1)
                .Row(cluster);

        /// <summary>Where the search for the mode began.</summary>
        public ref T Start
        {
            [MethodImpl(Inline)]
            get => ref record[InterceptLayout.Start];
        }

        public ref T Mode
        {
            [MethodImpl(Inline)]
            get => ref record[InterceptLayout.Mode];
        }

        /// <summary>The quadrature's likelihood over Laplace's.</summary>
        public ref T Correction
        {
            [MethodImpl(Inline)]
            get => ref record[InterceptLayout.Correction];
        }

        /// <summary>The intercept's score is nearly this, less <see cref="Information"/> times (a + b, s).</summary>
        public ref T Target
        {
            [MethodImpl(Inline)]
            get => ref record[InterceptLayout.Target];
        }

        /// <summary>The first column of the second moments.</summary>
        public TMemory Information
        {
            [MethodImpl(Inline)]
            get => record.At(InterceptLayout.Information);
        }
    }

    /// <summary>
    /// A mixed model's likelihood, cluster by cluster. Each mode is predicted from the last evaluation and corrected
    /// by a Taylor series of the moments, so that an evaluation usually takes one pass over the cells.
    /// </summary>
    internal static class RandomIntercepts
    {
        /// <summary>The farthest that the series is trusted on the way.</summary>
        private const double FarthestShift = 0.3;

        private const int MostPasses = 60;

        /// <summary>Adds the clusters to Newton's system, and returns the farthest that a series carried a mode.</summary>
        [MethodImpl(Stage)]
        public static T Evaluate(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, T moved)
        {
            // No cell depends on tau, so its row of the moments is 0.
            var moments = new Moments(work, plan);
            int tau = fit.Slopes + 1;
            moments.Score[tau] = 0;
            Fill(moments.Second.Row(tau), tau + 1, 0);
            Fill(moments.Third.Row(tau), tau + 1, 0);
            Fill(moments.Fourth.Row(tau), tau + 1, 0);

            T farthest = 0;
            T root = T.Sqrt(fit.Tau2);
            for (int i = 0; i < plan.Working.Clusters; i++)
            {
                if (!T.Any(Predictor.Included(work, plan)[i]))
                {
                    continue;
                }

                Predictor.TurnTo(work, plan, fit, i);
                farthest = Max(
                    Select(Predictor.Included(work, plan)[i], T.Abs(FindMode(work, plan, fit, i, moved)), 0), farthest);
                Quadrature.Integrate(work, plan, fit, i, root);
                NewtonSystem.Add(work, plan, fit, i);
            }

            return farthest;
        }

        /// <summary>
        /// At the last evaluation, the sum of l(b) - b² / (2 tau²) - log(1 + tau² S) / 2, S being -l''(b).
        /// </summary>
        [MethodImpl(Stage)]
        public static T LogLikelihood(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit)
        {
            T sum = 0;
            for (int i = 0; i < plan.Working.Clusters; i++)
            {
                var record = new ModeRecord(work, plan, fit, i);
                Predictor.TurnTo(work, plan, fit, i);
                T peak = CellMoments.LogLikelihood(work, plan, fit, i, record.Mode)
                    - 0.5 * record.Mode * record.Mode / fit.Tau2;
                T width = record.Correction / T.Sqrt(fit.Covariance.Inflation(record.Information[0]));
                sum += Select(Predictor.Included(work, plan)[i], peak + Elementary<T>.LogOfNormal(width), 0);
            }

            return sum;
        }

        /// <summary>The most that any cluster's cells say about its intercept.</summary>
        [MethodImpl(Inline)]
        public static T LargestInformation(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit)
        {
            T largest = 0;
            for (int i = 0; i < plan.Working.Clusters; i++)
            {
                largest = Max(new ModeRecord(work, plan, fit, i).Information[0], largest);
            }

            return largest;
        }

        /// <summary>
        /// Solves b = tau² l'(b), leaves the moments there, and returns how far the series had to carry them.
        /// </summary>
        [MethodImpl(Stage)]
        private static T FindMode(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, int cluster, T moved)
        {
            var record = new ModeRecord(work, plan, fit, cluster);
            var moments = new Moments(work, plan);
            TMemory local = Predictor.Local(work, plan);
            T tau2 = fit.Tau2;
            T score = record.Target - Dot(record.Information, local, fit.Slopes + 1);
            T mode = record.Start = Select(
                moved, tau2 * score / fit.Covariance.Inflation(record.Information[0]), record.Start);
            T sought = Predictor.Included(work, plan)[cluster] * Statuses.IsOk(fit.Status);
            T newton, inverse;
            for (int pass = 1; ; pass++)
            {
                CellMoments.Derivatives(work, plan, fit, cluster, mode);
                inverse = 1 / fit.Covariance.Inflation(moments.Second[0, 0]);
                newton = (tau2 * moments.Score[0] - mode) * inverse;
                T far = sought * Less(FarthestShift, T.Abs(newton));
                if (pass == MostPasses || !T.Any(far))
                {
                    break;
                }

                // The curvature changes at most e-fold over a unit, so steps no longer than that cannot cycle.
                mode = Select(far, mode + Max(-1, Min(1, newton)), mode);
            }

            // Halley's step, and the same series for the moments.
            T shift = newton / (1 + 0.5 * newton * tau2 * moments.Third[0, 0] * inverse);
            for (int a = 0; a <= fit.Slopes; a++)
            {
                moments.Score[a] -= shift * T.MultiplyAdd(0.5 * newton, moments.Third[a, 0], moments.Second[a, 0]);
            }

            for (int e = 0, entries = Triangle.Length(fit.Slopes + 1); e < entries; e++)
            {
                T change = shift * moments.Fourth.Entries[e];
                moments.Second.Entries[e] += shift * T.MultiplyAdd(0.5, change, moments.Third.Entries[e]);
                moments.Third.Entries[e] += change;
            }

            for (int a = 0; a <= fit.Slopes; a++)
            {
                record.Information[a] = moments.Second[a, 0];
            }

            record.Mode = mode + shift;
            record.Target =
                moments.Score[0] + record.Information[0] * record.Mode + Dot(record.Information, local, fit.Slopes + 1);
            return shift;
        }
    }
}
