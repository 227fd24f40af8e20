namespace Crt.Bindings;

/// <summary>One field of every row: texts, or else numbers and flags, with NaN where the field is null.</summary>
internal sealed record ResultColumn(string Name, ValueKind Kind, double[] Numbers, string?[] Texts)
{
    /// <summary>Its kind is that of its first value. One without a value is of numbers, unless it holds reasons.</summary>
    public static ResultColumn Of(Field field, int rows)
    {
        IEnumerable<object?> cells = Enumerable.Range(0, rows).Select(field.ContentOf);
        ValueKind kind = cells.FirstOrDefault(cell => cell is not null) switch
        {
            null => field.Layout == Layout.Reason ? ValueKind.Strings : ValueKind.Numbers,
            double => ValueKind.Numbers,
            long => ValueKind.WholeNumbers,
            bool => ValueKind.Flags,
            _ => ValueKind.Strings,
        };
        return kind == ValueKind.Strings
            ? new(field.Name, kind, [], [.. cells.Select(cell => cell is null ? null : TextOf(cell))])
            : new(field.Name, kind, [.. cells.Select(cell => cell is null ? double.NaN : Convert.ToDouble(cell, null))], []);
    }

    public static string TextOf(object cell) =>
        cell as string ?? (cell is Phrase words ? SafeText.Printable(words.For(Host.Package)) : new Value(cell).ToString());
}
