namespace Crt.Kernels;

internal static partial class Kernel<T, TMemory>
{
    /// <summary>One generalized model's fit. Its coefficients are the <see cref="Predictor"/>'s.</summary>
    internal struct GeneralizedFit
    {
        public T Status;

        /// <summary>tau², on the link's scale.</summary>
        public T Tau2;

        /// <summary>
        /// The sampling variance of a typical cluster's intercept, beside which tau² is large or small.
        /// </summary>
        public T Noise;

        /// <summary>The tau² that stands for 0. The derivatives are taken in tau, which cannot be 0 itself.</summary>
        public T LeastTau2;

        /// <summary>Flags the lanes where tau² is estimated.</summary>
        public T EstimatesTau2;

        /// <summary>
        /// Flags a search from far off, in which tau² waits for the coefficients and falls by short steps.
        /// </summary>
        public T IsFromFarOff;

        /// <summary>
        /// The working correlation, and the variance of a whitened residual: 1 unless the model estimates it.
        /// </summary>
        public T Correlation, Dispersion;

        /// <summary>
        /// Each cluster-level covariate or stratum in the model pushes the estimated correlation down. The first flags the
        /// lanes that have any, and the second those among them where the estimate was invalid, so that 0 stands in for it.
        /// </summary>
        public T HasClusterTerms, Uncorrelated;

        /// <summary>A mixed model's log-likelihood, but for its constant.</summary>
        public T LogLikelihood;

        /// <summary>0 until the fit is at a limit, and then the information that is taken for none.</summary>
        public T Negligible;

        /// <summary>Flags a refit that its <see cref="FirstStep"/> has brought near its maximum.</summary>
        public T IsNear;

        /// <summary>Flags a fit that only predicts. Predictions can have a limit where the effect has none.</summary>
        public T OnlyPredicts;

        public Model Model;
        public Design Design;

        /// <summary>How many of the model's covariates vary within clusters.</summary>
        public int Slopes;

        /// <summary>One past the highest level with an intercept of its own; 0 without strata.</summary>
        public int Levels;

        /// <summary>The points of the quadrature.</summary>
        public int Nodes;

        /// <summary>Flags the lanes where some coefficient is infinite. See <see cref="PerfectPrediction"/>.</summary>
        public readonly T AtLimit
        {
            [MethodImpl(Inline)]
            get => Less(0, Negligible);
        }

        /// <summary>The covariance that the random intercept gives a cluster, whose information stands for its size.</summary>
        public readonly Exchangeable Covariance
        {
            [MethodImpl(Inline)]
            get => new(Tau2);
        }

        public readonly T AtBoundary
        {
            [MethodImpl(Inline)]
            get => Not(Less(LeastTau2, Tau2));
        }

        /// <summary>The variance of the random intercept as it is reported.</summary>
        public readonly T ReportedTau2
        {
            [MethodImpl(Inline)]
            get => Select(AtBoundary, 0, Tau2);
        }

        /// <summary>
        /// The rows of Newton's system beyond the coefficients': tau²'s in a mixed model, and the gradient.
        /// </summary>
        public readonly int Extras
        {
            [MethodImpl(Inline)]
            get => Model.IsMixed ? 2 : 1;
        }
    }
}
