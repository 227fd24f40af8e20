namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>
    /// How the quadrature's points move with theta = (a, s, tau). The random intercept is tau u, with u standard
    /// normal. The points are centered at the mode, u = tau R, and spread by K^-1/2, with K = 1 + tau² S, where R and
    /// S are the first entries of the score and the second moments. Differentiating those two equations gives all here.
    /// </summary>
    internal readonly ref struct ModeDerivatives
    {
        /// <summary>The gradients of the mode and of the log of the spread.</summary>
        public readonly TMemory ModeSlope, SpreadSlope;

        /// <summary>Their second derivatives.</summary>
        public readonly Triangular ModeCurvature, SpreadCurvature;

        /// <summary>For the point in hand, the gradients of u, of tau u and of its log-density.</summary>
        public readonly TMemory PointSlope, InterceptSlope, Gradient;

        /// <summary>The gradient of S.</summary>
        private readonly TMemory informationSlope;

        [MethodImpl(Inline)]
        public ModeDerivatives(TMemory work, scoped in GeneralizedPlan plan, int parameters)
        {
            var vectors = new Matrix(Part(work, plan.Intercept.Vectors), parameters);
            ModeSlope = vectors.Row(0);
            SpreadSlope = vectors.Row(1);
            PointSlope = vectors.Row(2);
            InterceptSlope = vectors.Row(3);
            Gradient = vectors.Row(4);
            informationSlope = vectors.Row(5);
            ModeCurvature = new Triangular(Part(work, plan.Intercept.ModeCurvature));
            SpreadCurvature = new Triangular(Part(work, plan.Intercept.SpreadCurvature));
        }

        /// <summary>
        /// An entry of the moments in the directions that the cells really move in: u + e, with e the intercept's
        /// gradient.
        /// </summary>
        [MethodImpl(Inline)]
        public static T Along(Triangular moments, TMemory e, int a, int b) =>
            T.MultiplyAdd(
                e[a], T.MultiplyAdd(moments[0, 0], e[b], moments[b, 0]), T.MultiplyAdd(moments[a, 0], e[b], moments[a, b]));

        /// <summary>
        /// An entry of v t' + t v', with t the unit vector of tau, for b up to a: what a product with tau adds.
        /// </summary>
        [MethodImpl(Inline)]
        public static T WithTau(TMemory v, int a, int b, int tau) => a < tau ? 0 : b < tau ? v[b] : v[b] + v[b];

        /// <summary>Needs the moments at the mode.</summary>
        [MethodImpl(Stage)]
        public static void Compute(TMemory work, in GeneralizedPlan plan, in GeneralizedFit fit, T root)
        {
            int tau = fit.Slopes + 1;
            var moments = new Moments(work, plan);
            var d = new ModeDerivatives(work, plan, tau + 1);
            TMemory e = d.InterceptSlope, scoreSlope = d.Gradient;
            T score = moments.Score[0], information = moments.Second[0, 0], third = moments.Third[0, 0];
            T mode = root * score;
            T inverse = 1 / fit.Covariance.Inflation(information);
            for (int a = 0; a <= tau; a++)
            {
                d.ModeSlope[a] = inverse * (a < tau ? -root * moments.Second[a, 0] : score - root * mode * information);
                e[a] = T.MultiplyAdd(root, d.ModeSlope[a], a < tau ? 0 : mode);
                d.informationSlope[a] = T.MultiplyAdd(third, e[a], moments.Third[a, 0]);
                d.SpreadSlope[a] =
                    -inverse * T.MultiplyAdd(0.5 * fit.Tau2, d.informationSlope[a], a < tau ? 0 : root * information);

                // The gradient of R, less what the mode's own movement takes from it.
                scoreSlope[a] = -moments.Second[a, 0] - information * T.MultiplyAdd(root, d.ModeSlope[a], e[a]);
            }

            for (int a = 0; a <= tau; a++)
            {
                for (int b = 0; b <= a; b++)
                {
                    T ofMode = inverse * (WithTau(scoreSlope, a, b, tau) - root * Along(moments.Third, e, a, b));
                    T ofIntercept = T.MultiplyAdd(root, ofMode, WithTau(d.ModeSlope, a, b, tau));
                    T ofInformation = T.MultiplyAdd(third, ofIntercept, Along(moments.Fourth, e, a, b));
                    T halfOfK = 0.5 * fit.Tau2 * ofInformation + root * WithTau(d.informationSlope, a, b, tau);
                    d.ModeCurvature[a, b] = ofMode;
                    d.SpreadCurvature[a, b] =
                        2 * d.SpreadSlope[a] * d.SpreadSlope[b] - inverse * (b < tau ? halfOfK : halfOfK + information);
                }
            }
        }
    }
}
