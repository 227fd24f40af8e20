namespace Crt.Kernels;

/// <summary>
/// The binomial and Poisson families under their canonical links. The cumulant function c is log(1 + e^eta) or e^eta,
/// and its derivatives are the outcome's cumulants.
/// </summary>
internal static class Links<T>
    where T : unmanaged, ILane<T>
{
    /// <summary>A linear predictor is held within this, so that a variance and its inverse stay finite.</summary>
    private const double Farthest = 150;

    /// <summary>(16 sqrt(3) / (15 pi))²: the logistic curve is nearly the normal one with this precision.</summary>
    private const double LogisticPrecision = 0.3458429735;

    [MethodImpl(Inline)]
    public static T Held(T eta) => Max(-Farthest, Min(Farthest, eta));

    /// <summary>The linear predictor that gives a mean.</summary>
    [MethodImpl(Inline)]
    public static T Of(Family family, T mean) =>
        family == Family.Gaussian ? mean : Elementary<T>.Log(family == Family.Binomial ? mean / (1 - mean) : mean);

    /// <summary>
    /// e^eta as a quotient, within 2e-14, so that a mean and its variance need one division between them. With
    /// eta = k log 2 + r, it is 2^k times the Padé approximant of degree 6 to e^r.
    /// </summary>
    [MethodImpl(Inline)]
    public static T Exp(T eta, out T divisor)
    {
        // Adding this leaves a whole number in a double's lowest bits.
        const double Rounder = 3L << 51;
        eta = Held(eta);
        T rounded = T.MultiplyAdd(eta, 1.4426950408889634, Rounder);
        T r = T.MultiplyAdd(rounded - Rounder, -0.6931471805599453, eta);
        T z = r * r;
        T even = T.MultiplyAdd(T.MultiplyAdd(T.MultiplyAdd(z, 1.0 / 665280, 1.0 / 792), z, 5.0 / 44), z, 1);
        T odd = T.MultiplyAdd(T.MultiplyAdd(z, 1.0 / 15840, 1.0 / 66), z, 0.5);
        divisor = T.MultiplyAdd(-r, odd, even);
        return T.AddBits(T.MultiplyAdd(r, odd, even), T.ShiftLeft(rounded, 52));
    }

    [MethodImpl(Inline)]
    public static T Cumulant(Family family, T eta)
    {
        T exponential = Exp(eta, out T divisor) / divisor;
        return family == Family.Binomial ? Elementary<T>.LogOfNormal(1 + exponential) : exponential;
    }

    /// <summary>c' and c'', from e^eta as a quotient. The variance keeps its digits where the mean is nearly 1.</summary>
    [MethodImpl(Inline)]
    public static T Mean(Family family, T dividend, T divisor, out T variance)
    {
        T inverse = 1 / (family == Family.Binomial ? dividend + divisor : divisor);
        T mean = dividend * inverse;
        variance = family == Family.Binomial ? mean * (divisor * inverse) : mean;
        return mean;
    }

    /// <summary>
    /// c', the root of c'' and its inverse, from e^(eta / 2) as a quotient, which spares the square root.
    /// </summary>
    [MethodImpl(Inline)]
    public static T MeanFromHalf(Family family, T dividend, T divisor, out T root, out T inverseRoot)
    {
        T product = dividend * divisor;
        T total = family == Family.Binomial ? T.MultiplyAdd(dividend, dividend, divisor * divisor) : divisor * divisor;
        T inverse = 1 / (product * total);
        T perTotal = product * inverse;
        root = product * perTotal;
        inverseRoot = total * (total * inverse);
        return dividend * dividend * perTotal;
    }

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
    /// Averaging over a random intercept of variance tau² multiplies a logit by about this (Zeger, Liang and Albert,
    /// 1988), and adds <see cref="MarginalShift"/> to a log.
    /// </summary>
    [MethodImpl(Inline)]
    public static T Attenuation(Family family, T tau2) =>
        family == Family.Binomial ? 1 / T.Sqrt(1 + LogisticPrecision * tau2) : 1;

    [MethodImpl(Inline)]
    public static T MarginalShift(Family family, T tau2) => family == Family.Poisson ? 0.5 * tau2 : 0;

    /// <summary>The mean at a linear predictor.</summary>
    [MethodImpl(Inline)]
    public static T Inverse(Family family, T eta) =>
        family == Family.Gaussian ? eta : Mean(family, Exp(eta, out T divisor), divisor, out _);
}
