namespace Crt.Bindings;

/// <summary>One field of every row: texts, or else numbers and flags, with NaN where the field is null.</summary>
internal sealed record ResultColumn(string Name, ValueKind Kind, double[] Numbers, string?[] Texts)
{
    public static ResultColumn Empty(string name, ValueKind kind, int rows) =>
        kind == ValueKind.Strings ? new(name, kind, [], new string?[rows]) : new(name, kind, new double[rows], []);

    public static bool IsReason(string name) => name is "message" or "error";

    /// <summary>A column without a value is of numbers, but the reason for a failure is text where nothing failed.</summary>
    public static ResultColumn Of(Field field, int rows)
    {
        ValueKind kind = Enumerable.Range(0, rows).Select(field.ContentOf).FirstOrDefault(cell => cell is not null) switch
        {
            null => IsReason(field.Name) ? ValueKind.Strings : ValueKind.Numbers,
            double => ValueKind.Numbers,
            long => ValueKind.WholeNumbers,
            bool => ValueKind.Flags,
            _ => ValueKind.Strings,
        };
        ResultColumn column = Empty(field.Name, kind, rows);
        for (int row = 0; row < column.Texts.Length; row++)
        {
            column.Texts[row] = field.ContentOf(row) is { } cell ? cell as string ?? new Value(cell).ToString() : null;
        }

        for (int row = 0; row < column.Numbers.Length; row++)
        {
            column.Numbers[row] = Convert.ToDouble(field.ContentOf(row) ?? double.NaN, null);
        }

        return column;
    }
}
