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

    /// <summary>As known, like clubSandwich and estimatr. Intervals are then too narrow where the effect varies.</summary>
    Fixed,
}

/// <summary>How to analyze a trial, real or simulated. The defaults are those of <c>crt analyze</c>.</summary>
public sealed partial record AnalysisOptions
{
    /// <summary>The default options.</summary>
    public static AnalysisOptions Default { get; } = new();

    /// <summary>All ten estimators.</summary>
    public static ImmutableArray<Estimator> AllEstimators { get; } = [.. Enum.GetValues<Estimator>()];

    /// <summary>The estimators, in the order of the results. Empty means mixed ANCOVA1, or in a simulation the scenario's.</summary>
    public ImmutableArray<Estimator> Estimators { get; init; } = [];

    /// <summary>How the standard error is estimated. A standardized estimand takes the jackknife in place of the default.</summary>
    public Variance Variance { get; init; }

    /// <summary>
    /// Whether an analysis by the default variance gives <see cref="Estimate.Recommended"/> too. Simulations do not.
    /// </summary>
    public bool Recommend { get; init; } = true;

    /// <summary>How ANCOVA2's variance treats the covariate means.</summary>
    public Centering Centering { get; init; }

    /// <summary>Whether mixed models use REML rather than ML.</summary>
    public bool Reml { get; init; }

    /// <summary>The design's probability of treatment. Without it: the share of clusters treated, or a scenario's own.</summary>
    public Maybe<double> Pi { get; init; }

    /// <summary>The distribution behind intervals and p-values.</summary>
    public IntervalKind Interval { get; init; }

    /// <summary>The confidence level.</summary>
    public double Level { get; init; } = 0.95;

    /// <summary>The average effect to estimate.</summary>
    public Estimand Estimand { get; init; }

    /// <summary>How a standardized estimand compares the arms.</summary>
    public EffectScale Scale { get; init; }

    /// <summary>The re-assignments of a randomization test; 0 for no test. A design with no more than this is enumerated.</summary>
    public int Permutations { get; init; }

    /// <summary>The seed of a real trial's re-assignments.</summary>
    public long PermutationSeed { get; init; } = 1;

    /// <summary>Whether to profile an interval for the ICC, which costs about ten times the fit.</summary>
    public bool IccInterval { get; init; }

    /// <summary>Where the kernels run.</summary>
    [JsonConverter(typeof(BackendJson))]
    public Backend Backend { get; init; } = Backend.Simd;

    /// <summary>The variance that is actually used.</summary>
    internal Variance EffectiveVariance => Estimand == Estimand.Coefficient ? Variance : Variance.Jackknife;

    internal bool IsModelBased => EffectiveVariance.IsModelBased;

    /// <summary>Whether cr2 is computed beside the default variance.</summary>
    internal bool RecommendsCr2 => Recommend && EffectiveVariance == Variance.Robust;

    /// <summary>Sets <see cref="Estimators"/> from any sequence.</summary>
    public AnalysisOptions WithEstimators(params IEnumerable<Estimator> estimators) => this with { Estimators = [.. estimators] };

    /// <summary>Sets <see cref="Variance"/>.</summary>
    public AnalysisOptions WithVariance(Variance variance) => this with { Variance = variance };

    /// <summary>Sets <see cref="Pi"/>.</summary>
    public AnalysisOptions WithPi(double pi) => this with { Pi = pi };

    /// <summary>Checks the options, fills in the estimators, and drops any that is named twice.</summary>
    internal AnalysisOptions Checked(ImmutableArray<Estimator> fallback)
    {
        Require(Level is > 0 and < 1, $"The level must be between 0 and 1, such as 0.95; it is {Level}.");
        Require(Pi.Or(0.5) is > 0 and < 1, $"pi must be between 0 and 1; it is {Pi.Or(0)}.");
        Names.RequireDefined(Variance);
        Names.RequireDefined(Centering);
        Names.RequireDefined(Interval);
        Names.RequireDefined(Estimand);
        Names.RequireDefined(Scale);
        foreach (Estimator estimator in Estimators)
        {
            Names.RequireDefined(estimator);
        }

        Require(
            Permutations is >= 0 and <= Limits.Permutations,
            $"The permutations must be from 0 to {Limits.Permutations:N0}; they are {Permutations}.");
        bool standardized = Estimand != Estimand.Coefficient;
        Require(standardized || Scale == EffectScale.Difference, $"The {Names.Of(Scale)} scale needs an estimand: choose cluster or individual.");
        Require(
            !standardized || Variance is Variance.Robust or Variance.Jackknife,
            $"A standardized estimand uses the jackknife, not {Names.Of(Variance)}. Leave the variance out.");
        Require(
            !standardized || Permutations == 0,
            $"The permutation test is of the model's coefficient. Leave out either the permutations or the estimand.");
        return this with { Estimators = Estimators.IsEmpty ? fallback : [.. Estimators.Distinct()] };
    }

    internal static void Require(bool holds, FormattableString message)
    {
        if (!holds)
        {
            throw new ProblemException(Cause.InvalidOption, Invariant(message));
        }
    }
}
