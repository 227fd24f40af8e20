namespace Crt.Kernels;

/// <summary>The comparison of two means on the scale of inference.</summary>
internal static class Contrasts<T>
    where T : unmanaged, ILane<T>
{
    /// <summary>
    /// The difference, log ratio or log odds ratio of two means measured from an origin; NaN if there is none.
    /// </summary>
    [MethodImpl(Stage)]
    public static T Of(EffectScale scale, T origin, T control, T treated)
    {
        if (scale == EffectScale.Difference)
        {
            return treated - control;
        }

        // A mean that is 0 or 1 but for rounding must not pass as a tiny risk.
        T noise = 1e-12 * (T.Abs(origin) + T.Abs(control) + T.Abs(treated));
        T mean0 = origin + control;
        T mean1 = origin + treated;
        T defined = Less(noise, Min(mean0, mean1));
        T ratio = mean1 / mean0;
        if (scale == EffectScale.OddsRatio)
        {
            defined *= Less(Max(mean0, mean1), 1 - noise);
            ratio *= (1 - mean0) / (1 - mean1);
        }

        return Select(defined, Elementary<T>.Log(ratio), double.NaN);
    }
}
