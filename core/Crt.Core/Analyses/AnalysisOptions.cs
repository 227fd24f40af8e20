using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;

namespace Crt;

/// <summary>The distribution behind intervals and p-values.</summary>
public enum IntervalKind
{
    /// <summary>Student's t, on the variance's degrees of freedom.</summary>
    T,

    /// <summary>The normal approximation, as in the paper.</summary>
    Normal,
}

/// <summary>How ANCOVA2's variance treats the covariate means.</summary>
public enum Centering
{
    /// <summary>As estimated, which they are.</summary>
    Estimated,

    /// <summary>
    /// As known, like clubSandwich and estimatr. Intervals are then too narrow where the effect varies.
    /// </summary>
    Fixed,
}

/// <summary>On which side of the margin a test tries to show that the effect lies.</summary>
public enum Alternative
{
    /// <summary>On either side of no effect.</summary>
    TwoSided,

    /// <summary>Below: lower outcomes are better.</summary>
    Less,

    /// <summary>Above: higher outcomes are better.</summary>
    Greater,
}

/// <summary>What to do about rows without an outcome.</summary>
public enum MissingOutcomes
{
    /// <summary>Leave them out, which assumes that they are missing completely at random.</summary>
    Drop,

    /// <summary>
    /// Doubly robust standardization, which is consistent if they are missing at random and either the working model or
    /// a logistic model for being observed is right. Without an estimand it gives the cluster average.
    /// </summary>
    Weight,
}

/// <summary>How to analyze a trial, real or simulated. The defaults are those of <c>crt analyze</c>.</summary>
public sealed partial record AnalysisOptions
{
    /// <summary>The default options.</summary>
    public static AnalysisOptions Default { get; } = new();

    /// <summary>The paper's ten estimators.</summary>
    public static ImmutableArray<Estimator> AllEstimators { get; } =
    [
        Estimator.MixedUnadjusted, Estimator.MixedAncova1, Estimator.MixedAncova2,
        Estimator.IndividualUnadjusted, Estimator.IndividualAncova1, Estimator.IndividualAncova2,
        Estimator.ClusterUnadjusted, Estimator.ClusterAncova1, Estimator.ClusterAncova2,
        Estimator.TotalsAncova2,
    ];

    /// <summary>
    /// The estimators, in the order of the results. Empty means mixed ANCOVA1, or in a simulation the scenario's.
    /// </summary>
    public ImmutableArray<Estimator> Estimators { get; init; } = [];

    /// <summary>
    /// The working distribution. Under the binomial and the Poisson, a coefficient is given as an odds or rate ratio.
    /// </summary>
    public Family Family { get; init; }

    /// <summary>
    /// The adaptive Gauss-Hermite points of a logistic or Poisson mixed model. 1 is Laplace's method.
    /// </summary>
    public int Quadrature { get; init; } = 1;

    /// <summary>
    /// How the standard error is estimated. <see cref="VarianceOf"/> says what the default stands for.
    /// </summary>
    public Variance Variance { get; init; }

    /// <summary>
    /// Whether an analysis, a power or a search by the default variance gives the recommended variance's answer too.
    /// </summary>
    public bool Recommend { get; init; } = true;

    /// <summary>How ANCOVA2's variance treats the covariate means.</summary>
    public Centering Centering { get; init; }

    /// <summary>
    /// Whether mixed models use REML rather than ML. Satterthwaite's and Kenward and Roger's variances imply it.
    /// </summary>
    public bool Reml { get; init; }

    /// <summary>
    /// The design's probability of treatment. Without it: the share of clusters treated, or a scenario's own.
    /// </summary>
    public Maybe<double> Pi { get; init; }

    /// <summary>The distribution behind intervals and p-values.</summary>
    public IntervalKind Interval { get; init; }

    /// <summary>The confidence level.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>
    /// The degrees of freedom, where an analysis plan fixes them. Without it, each variance has its own.
    /// </summary>
    public Maybe<double> DegreesOfFreedom { get; init; }

    /// <summary>
    /// A one-sided test rejects where the two-sided interval lies beyond the margin: at 2.5% for a level of 0.95.
    /// </summary>
    public Alternative Alternative { get; init; }

    /// <summary>
    /// The effect that a one-sided test is against, on the scale of the effect. Without it: no effect.
    /// </summary>
    public Maybe<double> Margin { get; init; }

    /// <summary>What to do about rows without an outcome.</summary>
    public MissingOutcomes MissingOutcomes { get; init; }

    /// <summary>The average effect to estimate.</summary>
    public Estimand Estimand { get; init; }

    /// <summary>How a standardized estimand compares the arms.</summary>
    public EffectScale Scale { get; init; }

    /// <summary>
    /// The re-assignments of a randomization test; 0 for no test. A design with no more than this is enumerated.
    /// </summary>
    public int Permutations { get; init; }

    /// <summary>The seed of a real trial's re-assignments.</summary>
    public long PermutationSeed { get; init; } = 1;

    /// <summary>
    /// The space that the trial's allocation was drawn from, within which the randomization test re-assigns.
    /// </summary>
    public Maybe<AllocationSpace> Space { get; init; }

    /// <summary>Whether to profile an interval for the ICC, which costs about ten times the fit.</summary>
    public bool IccInterval { get; init; }

    /// <summary>Whether <see cref="Estimate.Marginal"/> has intervals, which cost a refit for each cluster.</summary>
    public bool MarginalIntervals { get; init; }

    /// <summary>Where the kernels run.</summary>
    [JsonConverter(typeof(BackendJson))]
    public Backend Backend { get; init; } = Backend.Simd;

    /// <summary>The variance that is actually used.</summary>
    internal Variance EffectiveVariance => Estimand == Estimand.Coefficient ? Variance : Variance.Jackknife;

    internal bool IsModelBased => EffectiveVariance.IsModelBased;

    /// <summary>Whether some estimator has the robust variance, whether by default or by choice.</summary>
    internal bool UsesRobust => Estimators.Any(estimator => VarianceOf(estimator) == Variance.Robust);

    /// <summary>What a logistic or Poisson model's effect is called.</summary>
    internal string RatioName => Family == Family.Binomial ? "odds ratio" : "rate ratio";

    /// <summary>Whether cr2 is computed beside the default variance.</summary>
    internal bool RecommendsCr2 => Recommend && Estimators.All(estimator => VarianceOf(estimator) == Variance.Robust);

    /// <summary>Whether effects are ratios, whose inference is on the log scale.</summary>
    internal bool IsRatio => Scale != EffectScale.Difference || IsOnLinkScale;

    /// <summary>Whether the effect is the coefficient of a logistic or Poisson model.</summary>
    internal bool IsOnLinkScale => Family != Family.Gaussian && Estimand == Estimand.Coefficient;

    /// <summary>
    /// How the effect compares the arms' means: by <see cref="Scale"/>, or for a coefficient by its link.
    /// </summary>
    internal EffectScale ScaleOfEffect =>
        !IsOnLinkScale ? Scale : Family == Family.Binomial ? EffectScale.OddsRatio : EffectScale.Ratio;

    /// <summary>The effect that the test is against, on the scale of inference.</summary>
    internal double NullEffect => Margin.HasValue ? this.Inferential(Margin.Value) : 0;

    /// <summary>1 or -1 for a test that the effect is above or below the margin; 0 for a two-sided test.</summary>
    internal int Side => Alternative switch
    {
        Alternative.TwoSided => 0,
        Alternative.Less => -1,
        Alternative.Greater => 1,
    };

    /// <summary>The p-value below which the test rejects.</summary>
    internal double Alpha => (1 - Level) / (Side == 0 ? 1 : 2);

    /// <summary>
    /// The paper's ten for the Gaussian family, and the nine mixed, individual and GEE estimators for the others.
    /// </summary>
    public static ImmutableArray<Estimator> AllEstimatorsOf(Family family) => family == Family.Gaussian
        ? AllEstimators
        : [.. Enum.GetValues<Estimator>().Where(estimator => estimator.IsOnIndividuals)];

    /// <summary>
    /// The variance that an estimator takes. In place of the default, a standardized estimand and a logistic or Poisson
    /// mixed model take the jackknife, and those families' other models and every GEE take cr2.
    /// </summary>
    public Variance VarianceOf(Estimator estimator) => this.VarianceInKernels(estimator);

    /// <summary>Sets <see cref="Family"/>.</summary>
    public AnalysisOptions WithFamily(Family family) => this with { Family = family };

    /// <summary>Sets <see cref="Estimators"/> from any sequence.</summary>
    public AnalysisOptions WithEstimators(params IEnumerable<Estimator> estimators) =>
        this with { Estimators = [.. estimators] };

    /// <summary>Sets <see cref="Variance"/>.</summary>
    public AnalysisOptions WithVariance(Variance variance) => this with { Variance = variance };

    /// <summary>Sets <see cref="Pi"/>.</summary>
    public AnalysisOptions WithPi(double pi) => this with { Pi = pi };

    /// <summary>Sets <see cref="DegreesOfFreedom"/>.</summary>
    public AnalysisOptions WithDegreesOfFreedom(double degreesOfFreedom) =>
        this with { DegreesOfFreedom = degreesOfFreedom };

    /// <summary>Sets <see cref="Margin"/> and <see cref="Alternative"/>.</summary>
    public AnalysisOptions WithMargin(double margin, Alternative alternative) =>
        this with { Margin = margin, Alternative = alternative };

    /// <summary>
    /// Fills in the estimators and what other options imply, drops an estimator that is named twice, and checks it all.
    /// </summary>
    internal AnalysisOptions Checked(ImmutableArray<Estimator> fallback)
    {
        Enum[] choices = [Variance, Family, Centering, Interval, Estimand, Scale, Alternative, MissingOutcomes];
        Array.ForEach<Enum>([.. choices, .. Estimators], Names.RequireDefined);
        fallback = Family == Family.Gaussian ? fallback : [.. fallback.Select(estimator => estimator.OnIndividuals)];
        bool weighted = MissingOutcomes == MissingOutcomes.Weight;
        AnalysisOptions complete = this with
        {
            Estimators = [.. (Estimators.IsEmpty ? fallback : Estimators).Distinct()],
            Reml = Reml || Variance.NeedsReml,
            Estimand = weighted && Estimand == Estimand.Coefficient ? Estimand.ClusterAverage : Estimand,
        };
        OptionRules.Check(complete);
        return complete;
    }

    /// <summary>The names of the estimators that meet a condition.</summary>
    internal string[] NamesWhere(Func<Estimator, bool> condition) =>
        [.. Estimators.Where(condition).Select(estimator => Names.Of(estimator))];

    internal static void Require(
        bool holds, [InterpolatedStringHandlerArgument(nameof(holds))] ref UnmetMessage message) =>
        Problem.Require(holds, Cause.InvalidOption, ref message);
}
