// The records of randomization that hold arrays, completed so that they compare and print by content.
namespace Crt;

public sealed partial record AllocationSpace
{
    /// <inheritdoc/>
    public bool Equals(AllocationSpace? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record ClusterData
{
    /// <inheritdoc/>
    public bool Equals(ClusterData? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record Randomization
{
    /// <inheritdoc/>
    public bool Equals(Randomization? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}

public sealed partial record ScoreDistribution
{
    /// <inheritdoc/>
    public bool Equals(ScoreDistribution? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}
