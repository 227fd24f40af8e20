namespace Crt;

/// <summary>How often a test rejected, among the replicates that could be fitted.</summary>
/// <param name="Value">The share.</param>
/// <param name="Mcse">Its Monte Carlo standard error.</param>
/// <param name="Interval">Its 95% Monte Carlo interval, by Wilson's method.</param>
public sealed partial record Rate(double Value, double Mcse, Interval Interval);

/// <summary>One estimator's power for one design. A rate is absent if under two replicates could be fitted.</summary>
/// <param name="Performance">The whole simulation under the effect: precision, coverage and failures.</param>
/// <param name="Power">How often it rejects under the effect.</param>
/// <param name="TypeOneError">How often it rejects when treatment changes no outcome.</param>
/// <param name="FailedUnderNull">The replicates behind the type I error that could not be fitted.</param>
/// <param name="FormulaPower">The design-effect formula's power under the normal approximation.</param>
/// <param name="Effect">The true effect.</param>
public sealed partial record PowerEstimate(
    Performance Performance,
    Maybe<Rate> Power,
    Maybe<Rate> TypeOneError,
    int FailedUnderNull,
    Maybe<double> FormulaPower,
    double Effect)
{
    /// <summary>The estimator.</summary>
    public Estimator Estimator => Performance.Estimator;
}

/// <summary>What a search varies.</summary>
public enum Unknown
{
    /// <summary>The number of clusters, in steps that keep the allocation whole where steps of up to 10 can.</summary>
    Clusters,

    /// <summary>The parameter <c>size</c>, or a constant cluster size.</summary>
    ClusterSize,

    /// <summary>The effect, to three digits, in the direction of the scenario's own.</summary>
    Effect,
}

/// <summary>The end of one estimator's search.</summary>
/// <param name="Reached">Whether some value reaches the target.</param>
/// <param name="Value">The smallest that does, or else the largest that was tried.</param>
/// <param name="Scenario">The scenario at that value.</param>
/// <param name="Power">The power at that value.</param>
public sealed partial record Solution(bool Reached, double Value, Scenario Scenario, PowerEstimate Power);
