namespace Crt;

/// <summary>An interval. An end that the data do not bound is infinite.</summary>
public readonly partial record struct Interval(double Low, double High);

/// <summary>
/// A coefficient of the working model: <c>(Intercept)</c>, <c>treatment</c>, <c>x</c> or <c>treatment:x</c>.
/// </summary>
public sealed partial record Coefficient(string Name, double Value);

/// <summary>A mixed model's variance components.</summary>
/// <param name="Sigma2">The residual variance: for the logit pi² / 3, that of the latent scale; NaN for counts.</param>
/// <param name="Tau2">The variance of the random intercept.</param>
/// <param name="LogLikelihood">The maximized ML or REML log-likelihood, as lme4 defines it.</param>
/// <param name="IccInterval">The profile-likelihood interval for the ICC, if it was asked for a linear model.</param>
public sealed partial record VarianceComponents(
    double Sigma2, double Tau2, double LogLikelihood, Maybe<Interval> IccInterval)
{
    /// <summary>The intracluster correlation, given the model's covariates.</summary>
    public double Icc => Tau2 / (Tau2 + Sigma2);

    /// <summary>Whether the optimum is at tau² = 0, which lme4 calls a singular fit.</summary>
    public bool Boundary => Tau2 == 0;
}

/// <summary>The test of informative cluster size.</summary>
/// <param name="Contrast">The individual-average less the cluster-average effect; for ratios, of their logs.</param>
/// <param name="StandardError">Its jackknife standard error.</param>
/// <param name="PValue">Two-sided.</param>
public sealed partial record SizeTest(double Contrast, double StandardError, double PValue);

/// <summary>What a standardized estimate compares.</summary>
/// <param name="ControlMean">The mean outcome had every cluster been a control.</param>
/// <param name="TreatedMean">The mean outcome had every cluster been treated.</param>
/// <param name="SizeTest">Absent where the two estimands cannot differ, as with equal sizes.</param>
public sealed partial record StandardizedMeans(double ControlMean, double TreatedMean, Maybe<SizeTest> SizeTest);

/// <summary>
/// A comparison of two standardized means, with the jackknife's inference if that was asked for and could be had.
/// </summary>
/// <param name="Value">The difference or the ratio.</param>
/// <param name="StandardError">For the ratio, that of its logarithm.</param>
/// <param name="Interval">The confidence interval.</param>
public sealed partial record MarginalContrast(double Value, Maybe<double> StandardError, Maybe<Interval> Interval);

/// <summary>
/// The risks or rates that a logistic or Poisson model gives by standardization, and how they compare.
/// </summary>
/// <param name="ControlMean">The risk or rate had every cluster been a control.</param>
/// <param name="TreatedMean">The same had every cluster been treated.</param>
/// <param name="Difference">Treated minus control.</param>
/// <param name="Ratio">Treated over control; absent unless both are above 0.</param>
public sealed partial record MarginalEffects(
    double ControlMean, double TreatedMean, MarginalContrast Difference, Maybe<MarginalContrast> Ratio);

/// <summary>A randomization test of no effect.</summary>
/// <param name="PValue">Two-sided.</param>
/// <param name="Interval">The constant effects that the test does not reject.</param>
/// <param name="Assignments">How many assignments were compared, the observed one included.</param>
/// <param name="Exact">Whether those were all that the design allows.</param>
public sealed partial record PermutationResult(double PValue, Interval Interval, int Assignments, bool Exact);

/// <summary>One estimator's answer for one trial.</summary>
public sealed partial record Estimate
{
    internal Estimate()
    {
    }

    /// <summary>The estimator.</summary>
    public Estimator Estimator { get; internal init; }

    /// <summary>
    /// The estimated effect: a difference, ratio or odds ratio. A logistic or Poisson coefficient is given as its
    /// ratio.
    /// </summary>
    public double Value { get; internal init; }

    /// <summary>Its standard error; for a ratio or an odds ratio, that of its logarithm.</summary>
    public double StandardError { get; internal init; }

    /// <summary>The degrees of freedom of the interval and the test; infinite under the normal approximation.</summary>
    public double DegreesOfFreedom { get; internal init; }

    /// <summary>The confidence interval.</summary>
    public Interval Interval { get; internal init; }

    /// <summary>The p-value: two-sided for no effect, unless the options give an alternative.</summary>
    public double PValue { get; internal init; }

    /// <summary>Present under <see cref="AnalysisOptions.Recommend"/>, unless the trial is too small for it.</summary>
    public Maybe<RecommendedInterval> Recommended { get; internal init; }

    /// <summary>
    /// One less the ratio of this variance to the mixed unadjusted estimator's, for the paper's ten estimators.
    /// </summary>
    public Maybe<double> VarianceReduction { get; internal init; }

    /// <summary>
    /// The working model's coefficients, without those of dropped columns. A level without events has an infinite one.
    /// </summary>
    public ImmutableArray<Coefficient> Coefficients { get; internal init; }

    /// <summary>
    /// Each cluster's influence value, in the order of <see cref="Trial.Clusters"/>. The estimate's error is about
    /// their mean, so a cluster moves it by about its value over m. A logistic or Poisson mixed model has them only
    /// where its jackknife was run.
    /// </summary>
    public ImmutableArray<double> Influence { get; internal init; }

    /// <summary>Present for mixed models.</summary>
    public Maybe<VarianceComponents> Components { get; internal init; }

    /// <summary>Present for a GEE.</summary>
    public Maybe<double> WorkingCorrelation { get; internal init; }

    /// <summary>
    /// Present beside a logistic or Poisson coefficient. They average over individuals, or over person-time.
    /// </summary>
    public Maybe<MarginalEffects> Marginal { get; internal init; }

    /// <summary>Present for a standardized estimand.</summary>
    public Maybe<StandardizedMeans> Standardized { get; internal init; }

    /// <summary>Present if permutations were asked for.</summary>
    public Maybe<PermutationResult> Permutation { get; internal init; }

    /// <summary>Present if the trial has a <see cref="Trial.Subgroup"/>, and some level can be estimated.</summary>
    public Maybe<SubgroupAnalysis> Subgroups { get; internal init; }

    /// <summary>
    /// Under <see cref="MissingOutcomes.Weight"/>: how much higher than predicted the treated arm's missing outcomes
    /// would have to be, on average, for the interval to reach no effect or the margin. It is absent if the interval
    /// does already.
    /// </summary>
    public Maybe<double> TippingPoint { get; internal init; }

    /// <summary>The mean prediction for the outcomes that the tipping point shifts.</summary>
    internal double PredictedUnseen { get; init; }

    /// <summary>The variance's own degrees of freedom, whichever the interval uses.</summary>
    internal double OwnDegreesOfFreedom { get; init; }

    /// <summary>The individuals whose outcome a logistic or Poisson model predicts perfectly.</summary>
    internal long SetAside { get; init; }

    /// <summary>Such a model's coefficients as they predict: with a large number in place of infinity.</summary>
    internal ImmutableArray<Coefficient> FiniteCoefficients { get => field.IsDefault ? Coefficients : field; init; }
}
