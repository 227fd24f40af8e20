namespace Crt.Kernels;

/// <summary>
/// The test of a run that counts only rejections, as a search for a design does. A trial's standard error then needs
/// only as many digits as settle that test. All zeros where the standard error itself is wanted.
/// </summary>
/// <param name="NullEffect">The effect that the test is against.</param>
/// <param name="Critical">Its critical value on m - 1 degrees of freedom.</param>
/// <param name="Limit">Its critical value on infinitely many.</param>
internal readonly record struct Decision(double NullEffect, double Critical, double Limit)
{
    /// <summary>Flags the lanes where the test has one answer for any standard error from the least to the most.</summary>
    [MethodImpl(Inline)]
    public T IsClear<T>(T estimate, T least, T most, T df, int clusters) where T : unmanaged, ILane<T>
    {
        // From four degrees of freedom on, a critical value's excess over its limit falls no faster than 1 / df².
        T fewer = (clusters - 1) / df;
        T highest = Limit + (Critical - Limit) * fewer * fewer;
        T distance = T.Abs(estimate - NullEffect);
        return Less(distance, Critical * least) + Less(highest * most, distance) * Not(Less(df, 4));
    }
}
