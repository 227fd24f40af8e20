using System.Text.Json.Serialization;

namespace Crt;

/// <summary>
/// A value that may not apply. In F#, <c>maybe.Match(Some, fun () -> None)</c> turns it into an option.
/// </summary>
[JsonConverter(typeof(WrapperJson))]
public readonly record struct Maybe<T>
{
    private readonly T value;

    /// <summary>Wraps a value. The default has none.</summary>
    public Maybe(T value) => (this.value, HasValue) = (value, true);

    /// <summary>Whether it applies.</summary>
    public bool HasValue { get; }

    /// <summary>The value.</summary>
    /// <exception cref="InvalidOperationException">There is none.</exception>
    public T Value =>
        HasValue ? value : throw new InvalidOperationException("This value does not apply; check HasValue first.");

    /// <summary>The value, or else the fallback.</summary>
    public T Or(T fallback) => HasValue ? value : fallback;

    /// <summary>Transforms the value, if there is one.</summary>
    public Maybe<TOut> Map<TOut>(Func<T, TOut> transform) => HasValue ? new(transform(value)) : default;

    /// <summary>Applies the function that fits the case.</summary>
    public TOut Match<TOut>(Func<T, TOut> some, Func<TOut> none) => HasValue ? some(value) : none();

    /// <inheritdoc/>
    public bool Equals(Maybe<T> other) =>
        HasValue == other.HasValue && (!HasValue || Structure.Same(value, other.value));

    /// <inheritdoc/>
    public override int GetHashCode() => HasValue ? Structure.HashOf(value) : 0;

    /// <inheritdoc/>
    public override string ToString() => HasValue ? Structure.TextOf(value) : "none";

    /// <summary>Wraps a value.</summary>
    public static implicit operator Maybe<T>(T value) => new(value);
}
