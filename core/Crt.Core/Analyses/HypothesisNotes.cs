using MathNet.Numerics.Distributions;

namespace Crt;

/// <summary>Warns where a test is of something else than was meant, or rejects more often than its level says.</summary>
internal static class HypothesisNotes
{
    /// <summary>The multiple of its level at which a test's error is worth a warning.</summary>
    private const double TooOften = 1.25;

    public static IEnumerable<string> Of(Trial trial, AnalysisOptions options)
    {
        if (options.Side * options.NullEffect > 0)
        {
            double mirrored = options.Natural(-options.NullEffect);
            yield return "The margin lies on the better side of no effect, so this tests superiority by that much. "
                + Invariant($"For non-inferiority it lies on the worse side, as {mirrored:G4} does.");
        }

        bool binary = options.Side != 0 && options.Family != Family.Poisson && trial.IsBinary;
        if (options.Side == 0 || !(binary || options.Family == Family.Poisson))
        {
            yield break;
        }

        (Arm control, Arm treated) = (Arm.Of(trial, false), Arm.Of(trial, true));
        double implied = options.IsRatio ? control.Mean * options.Margin.Or(1) : control.Mean + options.NullEffect;
        if (options.ScaleOfEffect != EffectScale.OddsRatio && (implied < 0 || (binary && implied > 1)))
        {
            string noun = binary ? "risk" : "rate";
            yield return Invariant($"The control arm's {noun} is {control.Mean:G3}, so the margin stands for {implied:G3} ")
                + $"under treatment, which a {noun} cannot be. Check the margin's sign and units.";
        }

        if (!options.IsRatio && OneSidedError(control, treated, binary, options) > TooOften * options.Alpha)
        {
            yield return "With so few events, or so few without, and arms that differ in size or risk, "
                + "the estimated difference is skewed. Its one-sided test can then reject more often than it says: "
                + "4% to 5% for 2.5% in such trials. A margin on the ratio scale (--scale ratio) holds the level better.";
        }
    }

    /// <summary>Without its full stop, as the other remarks on one estimate are; null if the level holds.</summary>
    public static string? Remark(Estimate estimate, AnalysisOptions options)
    {
        double own = estimate.OwnDegreesOfFreedom;
        if (!(estimate.DegreesOfFreedom > own))
        {
            return null;
        }

        double critical = ReferenceDistribution.Of(options).Critical(own);
        string option = options.Interval == IntervalKind.Normal ? "--interval normal" : "--df";
        double error = new ReferenceDistribution(IntervalKind.T, options.Level).PValue(critical, own);
        return error > TooOften * (1 - options.Level)
            ? Invariant($"The variance has only {own:0.#} degrees of freedom, so with {option} the interval can cover ")
                + "less than it says. Leave that out; or if the analysis plan fixes it, report both"
            : null;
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
