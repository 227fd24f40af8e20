// The records that hold arrays, completed so that they compare and print by content.
namespace Crt.IO;

public sealed partial record TrialColumns
{
    /// <inheritdoc/>
    public bool Equals(TrialColumns? other) => Structure.Equal(this, other);

    /// <inheritdoc/>
    public override int GetHashCode() => Structure.Hash(this);

    /// <inheritdoc/>
    public override string ToString() => Structure.Text(this);
}
