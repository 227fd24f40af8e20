namespace Crt;

/// <summary>How often a test rejected, among the replicates that could be fitted.</summary>
/// <param name="Value">The share.</param>
/// <param name="Mcse">Its Monte Carlo standard error.</param>
/// <param name="Interval">Its 95% Monte Carlo interval, by Wilson's method.</param>
public sealed partial record Rate(double Value, double Mcse, Interval Interval);

/// <summary>One estimator's power for one design. A rate is absent if under two replicates could be fitted.</summary>
/// <param name="Performance">The whole simulation under the effect: precision, coverage and failures.</param>
/// <param name="Power">How often it rejects under the effect.</param>
/// <param name="TypeOneError">
/// How often it rejects when treatment changes no outcome, or the effect is at the margin.
/// </param>
/// <param name="FailedUnderNull">The replicates behind the type I error that could not be fitted.</param>
/// <param name="FormulaPower">The design-effect formula's power under the normal approximation.</param>
/// <param name="Effect">
/// The estimator's true value: for a logistic or Poisson coefficient, its odds or rate ratio.
/// </param>
public sealed partial record PowerEstimate(
    Performance Performance,
    Maybe<Rate> Power,
    Maybe<Rate> TypeOneError,
    int FailedUnderNull,
    Maybe<double> FormulaPower,
    double Effect)
{
    /// <summary>The estimator. For a custom one it is -1.</summary>
    public Estimator Estimator => Performance.Estimator;

    /// <summary>The estimator's name: a custom one's own, or one like <c>mixed-ancova1</c>.</summary>
    public string Name => Performance.Name;

    /// <summary>How the trials were drawn.</summary>
    public DrawMethod Draw { get; internal init; }

    /// <summary>How often it rejects among all the trials drawn, those that could not be fitted included.</summary>
    public Maybe<Rate> PowerCountingFailures { get; internal init; }

    /// <summary>How the type I error stands to the test's level.</summary>
    public Maybe<Calibration> Calibration { get; internal init; }

    /// <summary>
    /// For a pilot: the clusters that this power may really take, from a 95% interval for the pilot's variance.
    /// </summary>
    public Maybe<Interval> ClustersRange { get; internal init; }

    /// <summary>
    /// The same design analyzed with cr2. Present under <see cref="AnalysisOptions.Recommend"/> with the default
    /// variance, unless over a tenth of the trials are too small for cr2. A search gives
    /// <see cref="Solution.Recommended"/> instead.
    /// </summary>
    public Maybe<PowerEstimate> Recommended { get; internal init; }
}

/// <summary>How a test's type I error stands to its level, judged by the whole of its Monte Carlo interval.</summary>
public enum Calibration
{
    /// <summary>Not clearly off.</summary>
    Nominal,

    /// <summary>Above 1.1 times the level, which flatters the power.</summary>
    Liberal,

    /// <summary>Below 0.8 times the level, which costs power.</summary>
    Conservative,
}

/// <summary>What a search varies.</summary>
public enum Unknown
{
    /// <summary>The number of clusters, in steps that keep the allocation whole where steps of up to 10 can.</summary>
    Clusters,

    /// <summary>The parameter <c>size</c>, or a constant cluster size.</summary>
    ClusterSize,

    /// <summary>
    /// The whole effect, on the analysis's scale, to three digits, in the direction of the scenario's own; or its
    /// distance from a margin.
    /// </summary>
    Effect,
}

/// <summary>The end of one estimator's search.</summary>
/// <param name="Reached">Whether some value reaches the target.</param>
/// <param name="Value">The smallest that does, or else the largest that was tried.</param>
/// <param name="Scenario">The scenario at that value.</param>
/// <param name="Power">The power at that value.</param>
public sealed partial record Solution(bool Reached, double Value, Scenario Scenario, PowerEstimate Power)
{
    /// <summary>The same search with cr2, where <see cref="PowerEstimate.Recommended"/> would be given.</summary>
    public Maybe<Solution> Recommended { get; internal init; }
}
