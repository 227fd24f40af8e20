namespace Crt;

/// <summary>The effect in one level of a subgroup.</summary>
/// <param name="Level">The level.</param>
/// <param name="Value">The estimated effect.</param>
/// <param name="StandardError">Its standard error, by cr2 where the analysis has the default variance.</param>
/// <param name="DegreesOfFreedom">Those of the interval; infinite under the normal approximation.</param>
/// <param name="Interval">The confidence interval.</param>
public sealed partial record SubgroupEffect(
    string Level, double Value, double StandardError, double DegreesOfFreedom, Interval Interval);

/// <summary>The effects in a subgroup's levels, from one model with an intercept and an effect in each.</summary>
/// <param name="Effects">
/// One for each level that can be estimated: numbers by their value, then words by the alphabet. A note names the others.
/// </param>
/// <param name="InteractionP">
/// The p-value that they are all equal. It is absent where the clusters or the levels are too few for the test.
/// </param>
public sealed partial record SubgroupAnalysis(ImmutableArray<SubgroupEffect> Effects, Maybe<double> InteractionP)
{
    /// <summary>Whether the test allows for the error in the levels' covariances, as Hotelling's T².</summary>
    internal bool IsHotelling { get; init; }

    /// <inheritdoc/>
    public bool Equals(SubgroupAnalysis? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}
