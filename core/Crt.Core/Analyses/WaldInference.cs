namespace Crt;

/// <summary>The interval and the test that an estimate and its standard error give, as the options want them.</summary>
internal sealed class WaldInference(AnalysisOptions options)
{
    /// <summary>Intervals whose widths are within this share of each other tell the same story.</summary>
    private const double MaterialDifference = 0.05;

    private readonly ReferenceDistribution student = new(IntervalKind.T, options.Level);

    public ReferenceDistribution Reference { get; } = ReferenceDistribution.Of(options);

    /// <param name="estimate">On the scale of inference.</param>
    /// <param name="se">Its standard error.</param>
    /// <param name="df">The variance's own degrees of freedom.</param>
    public Wald Of(double estimate, double se, double df) => Of(Reference, estimate, se, df);

    /// <summary>
    /// The recommended variance's inference, which is by t on its own degrees of freedom whatever the options say.
    /// </summary>
    public RecommendedInterval Recommended(in Wald own, Variance variance, double se, double df)
    {
        Wald other = Of(student, own.Estimate, se, df);
        bool differs = Math.Abs(other.HalfWidth / own.HalfWidth - 1) > MaterialDifference
            || (other.PValue < options.Alpha) != (own.PValue < options.Alpha);
        return new RecommendedInterval(variance, se, df, other.Interval, other.PValue, differs);
    }

    /// <summary>
    /// The test that two estimands are equal. It is absent where their contrast's variance is only rounding.
    /// </summary>
    public Maybe<SizeTest> SizeTest(double contrast, double contrastSe, double se, double df) =>
        contrastSe > 1e-9 * se
            ? new SizeTest(contrast, contrastSe, Reference.PValue(contrast / contrastSe, df))
            : default(Maybe<SizeTest>);

    private Wald Of(ReferenceDistribution reference, double estimate, double se, double df)
    {
        double halfWidth = reference.Critical(df) * se;
        double statistic = (estimate - options.NullEffect) / se;
        double bothTails = reference.PValue(statistic, df);
        double oneTail = options.Side * statistic > 0 ? bothTails / 2 : 1 - bothTails / 2;
        double pValue = options.Side == 0 ? bothTails : oneTail;
        var interval = new Interval(options.Natural(estimate - halfWidth), options.Natural(estimate + halfWidth));
        return new Wald(estimate, halfWidth, reference.DegreesOfFreedom(df), interval, pValue);
    }
}

/// <summary>One estimate's inference. The estimate and the half width are on the scale of inference.</summary>
internal readonly record struct Wald(
    double Estimate, double HalfWidth, double DegreesOfFreedom, Interval Interval, double PValue);
