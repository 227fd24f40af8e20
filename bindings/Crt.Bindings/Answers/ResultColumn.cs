namespace Crt.Bindings;

/// <summary>One field of every row: texts, or else numbers and flags, with NaN where the field is null.</summary>
internal sealed record ResultColumn(string Name, ValueKind Kind, double[] Numbers, string?[] Texts)
{
    private static readonly object None = double.NaN;

    /// <summary>Its first value gives its kind. With no value it is of numbers, unless it is for words.</summary>
    public static ResultColumn Of(Field field, int rows)
    {
        IEnumerable<object?> cells = Enumerable.Range(0, rows).Select(field.ContentOf);
        ValueKind kind = cells.FirstOrDefault(cell => cell is not null) switch
        {
            null => field.Layout == Layout.Words ? ValueKind.Strings : ValueKind.Numbers,
            double => ValueKind.Numbers,
            long => ValueKind.WholeNumbers,
            bool => ValueKind.Flags,
            _ => ValueKind.Strings,
        };
        return kind == ValueKind.Strings
            ? new(field.Name, kind, [], [.. cells.Select(cell => cell is null ? null : TextOf(cell))])
            : new(field.Name, kind, [.. cells.Select(cell => Convert.ToDouble(cell ?? None, null))], []);
    }

    private static string TextOf(object cell) =>
        cell is Phrase words ? SafeText.Printable(words.For(Host.Package)) : new Value(cell).ToString();
}
