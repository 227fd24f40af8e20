namespace Crt.Kernels;

/// <summary>
/// The binomial and Poisson families under their canonical links. The cumulant function c is log(1 + e^eta) or e^eta,
/// and its derivatives are the outcome's cumulants.
/// </summary>
internal static class Links<T>
    where T : unmanaged, ILane<T>
{
    /// <summary>A linear predictor is held within this, so that a variance and its inverse stay finite.</summary>
    private const double Farthest = 300;

    /// <summary>(16 sqrt(3) / (15 pi))²: the logistic curve is nearly the normal one with this precision.</summary>
    private const double LogisticPrecision = 0.3458429735;

    /// <summary>The linear predictor that gives a mean.</summary>
    [MethodImpl(Inline)]
    public static T Of(Family family, T mean) =>
        family == Family.Gaussian ? mean : Elementary<T>.Log(family == Family.Binomial ? mean / (1 - mean) : mean);

    [MethodImpl(Inline)]
    public static T Exp(T eta) => Elementary<T>.Exp(Max(-Farthest, Min(Farthest, eta)));

    [MethodImpl(Inline)]
    public static T Cumulant(Family family, T eta)
    {
        T exponential = Exp(eta);
        return family == Family.Binomial ? Elementary<T>.LogOfNormal(1 + exponential) : exponential;
    }

    /// <summary>c', from e^eta.</summary>
    [MethodImpl(Inline)]
    public static T Mean(Family family, T exponential) =>
        family == Family.Binomial ? exponential * (1 / (1 + exponential)) : exponential;

    /// <summary>c'', from e^eta and the mean. It keeps its digits where the mean is nearly 1.</summary>
    [MethodImpl(Inline)]
    public static T Variance(Family family, T exponential, T mean) =>
        family == Family.Binomial ? mean * (1 / (1 + exponential)) : mean;

    /// <summary>c'' at a given mean, and 1 for the linear model.</summary>
    [MethodImpl(Inline)]
    public static T VarianceAt(Family family, T mean) =>
        family == Family.Binomial ? mean * (1 - mean) : family == Family.Poisson ? mean : 1;

    /// <summary>The third derivative over the second.</summary>
    [MethodImpl(Inline)]
    public static T Skewness(Family family, T mean) => family == Family.Binomial ? T.MultiplyAdd(-2, mean, 1) : 1;

    /// <summary>The fourth derivative over the second.</summary>
    [MethodImpl(Inline)]
    public static T Kurtosis(Family family, T variance) => family == Family.Binomial ? T.MultiplyAdd(-6, variance, 1) : 1;

    /// <summary>
    /// Averaging over a random intercept of variance lambda multiplies a logit by about this (Zeger, Liang and Albert,
    /// 1988), and adds <see cref="MarginalShift"/> to a log.
    /// </summary>
    [MethodImpl(Inline)]
    public static T Attenuation(Family family, T lambda) =>
        family == Family.Binomial ? 1 / T.Sqrt(1 + LogisticPrecision * lambda) : 1;

    [MethodImpl(Inline)]
    public static T MarginalShift(Family family, T lambda) => family == Family.Poisson ? 0.5 * lambda : 0;

    /// <summary>The mean at a linear predictor, averaged over a random intercept.</summary>
    [MethodImpl(Inline)]
    public static T MarginalMean(Family family, T eta, T lambda) =>
        family == Family.Gaussian ? eta : Mean(family, Exp(eta * Attenuation(family, lambda) + MarginalShift(family, lambda)));
}
