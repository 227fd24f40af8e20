namespace Crt.Output;

/// <summary>What a field holds. The default, like NaN, is no value; infinity is one.</summary>
internal readonly record struct Value(object? Content)
{
    public static implicit operator Value(double? number) => number is double.NaN ? default : new(number);

    public static implicit operator Value(Maybe<double>? number) => number?.OrNull();

    public static implicit operator Value(long? whole) => new(whole);

    public static implicit operator Value(bool? flag) => new(flag);

    public static implicit operator Value(string? text) => new(text);

    public static implicit operator Value(Phrase? words) => new(words);

    public static implicit operator Value(string[] texts) => new(texts);

    public static implicit operator Value(Rows? rows) => new(rows);

    /// <summary>At full precision, as in a CSV.</summary>
    public override string ToString() => Content switch
    {
        double number => double.IsFinite(number) ? Numbers.Exact(number) : "",
        bool flag => flag ? "true" : "false",
        string text => text,
        string[] texts => string.Join("; ", texts),
        Rows map => string.Join("; ", map.Numbers.Select(row => string.Join(" = ", map.Fields.Select(f => f.Of(row))))),
        _ => Invariant($"{Content}"),
    };
}
