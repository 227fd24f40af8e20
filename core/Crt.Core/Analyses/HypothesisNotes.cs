using MathNet.Numerics.Distributions;

namespace Crt;

/// <summary>Warns where a test is of something else than was meant, or rejects more often than its level says.</summary>
internal static class HypothesisNotes
{
    /// <summary>The multiple of its level at which a test's error is worth a warning.</summary>
    private const double TooOften = 1.25;

    /// <summary>For a one-sided test.</summary>
    public static Note?[] Of(Trial trial, AnalysisOptions options) =>
    [
        options.Side * options.NullEffect > 0 ? NoteOn.SuperiorityMargin(options.Natural(-options.NullEffect)) : null,
        .. options.Family == Family.Poisson || trial.IsBinary ? OfEvents(trial, options) : [],
    ];

    /// <summary>Null if the level holds.</summary>
    public static Note? Remark(Estimate estimate, AnalysisOptions options)
    {
        double own = estimate.OwnDegreesOfFreedom;
        if (!(estimate.DegreesOfFreedom > own))
        {
            return null;
        }

        double critical = ReferenceDistribution.Of(options).Critical(own);
        double error = new ReferenceDistribution(IntervalKind.T, options.Level).PValue(critical, own);
        return error > TooOften * (1 - options.Level) ? NoteOn.FewDegreesOfFreedom(own, Reference(options)!) : null;
    }

    /// <summary>The option, if any, that takes the place of the variance's own degrees of freedom.</summary>
    public static Phrase? Reference(AnalysisOptions options) => options.DegreesOfFreedom.HasValue ? Flags.Df
        : options.Interval == IntervalKind.Normal ? Flags.Interval.With(IntervalKind.Normal)
        : null;

    private static Note?[] OfEvents(Trial trial, AnalysisOptions options)
    {
        bool binary = options.Family != Family.Poisson;
        (Arm control, Arm treated) = (Arm.Of(trial, false), Arm.Of(trial, true));
        double implied = options.IsRatio ? control.Mean * options.Margin.Or(1) : control.Mean + options.NullEffect;
        bool impossible = options.ScaleOfEffect != EffectScale.OddsRatio && (implied < 0 || (binary && implied > 1));
        bool skewed = !options.IsRatio && OneSidedError(control, treated, binary, options) > TooOften * options.Alpha;
        return
        [
            impossible ? NoteOn.ImpossibleMargin(binary ? "risk" : "rate", control.Mean, implied) : null,
            skewed ? NoteOn.SkewedDifference() : null,
        ];
    }

    /// <summary>
    /// By Edgeworth's expansion, a studentized mean whose skewness is g passes z on the side of its short tail more often
    /// by g (2 z² + 1) phi(z) / 6. The arms' means are taken at the margin, and a design effect D multiplies a mean's
    /// variance by D and its third cumulant by about D (2 D - 1), as in the beta-binomial.
    /// </summary>
    private static double OneSidedError(Arm control, Arm treated, bool binary, AnalysisOptions options)
    {
        double Spread(double mean) => Math.Max(0, binary ? mean * (1 - mean) : mean);
        double independent = control.Weight * Spread(control.Mean) + treated.Weight * Spread(treated.Mean);
        double inflation = Math.Max(1, (control.Squares + treated.Squares) / independent);
        double margin = options.NullEffect;
        double untreated = (control.Events + treated.Events - treated.Weight * margin) / (control.Weight + treated.Weight);
        double variance = 0, cumulant = 0;
        foreach ((Arm arm, double mean, int sign) in new[] { (control, untreated, -1), (treated, untreated + margin, 1) })
        {
            double own = inflation * Spread(mean) / arm.Weight;
            variance += own;
            cumulant += sign * own * (binary ? 1 - 2 * mean : 1) * (2 * inflation - 1) / arm.Weight;
        }

        double z = ReferenceDistribution.NormalCritical(options.Level);
        double skewness = cumulant / Math.Pow(variance, 1.5);
        return options.Alpha - options.Side * skewness * (2 * z * z + 1) * Normal.PDF(0, 1, z) / 6;
    }

    /// <summary>An arm's events, what they are out of, and the sum of its clusters' squared residual totals.</summary>
    private readonly record struct Arm(double Events, double Weight, double Squares)
    {
        public double Mean => Events / Weight;

        public static Arm Of(Trial trial, bool treated)
        {
            var clusters = trial.ClusterTotals().Where(each => each.Cluster.Treated == treated).ToArray();
            (double events, double weight) = (clusters.Sum(each => each.Total), clusters.Sum(each => each.Denominator));
            double squares = clusters.Sum(each => Math.Pow(each.Total - each.Denominator * events / weight, 2));
            return new Arm(events, weight, squares * clusters.Length / Math.Max(1, clusters.Length - 1));
        }
    }
}
