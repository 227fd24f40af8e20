using System.Text.Json;
using System.Text.Json.Nodes;

namespace Crt.Bindings;

/// <summary>One field of every row: texts, or else numbers and flags, with NaN where the field is null.</summary>
internal sealed record ResultColumn(string Name, ValueKind Kind, double[] Numbers, string?[] Texts)
{
    public static ResultColumn Empty(string name, ValueKind kind, int rows) =>
        kind == ValueKind.Strings ? new(name, kind, [], new string?[rows]) : new(name, kind, new double[rows], []);

    public static bool IsReason(string name) => name is "message" or "error";

    public static ResultColumn Of(string name, JsonNode?[] cells)
    {
        ValueKind[] kinds = [.. cells.OfType<JsonValue>().Select(KindOf).Distinct()];

        // The reason for a failure is text even where nothing failed.
        bool isText = kinds.Contains(ValueKind.Strings) || (kinds is [] && IsReason(name));
        ValueKind kind = isText ? ValueKind.Strings
            : kinds is [var only] ? only
            : ValueKind.Numbers;
        return kind == ValueKind.Strings
            ? new ResultColumn(name, kind, [], Array.ConvertAll(cells, cell => cell?.ToString()))
            : new ResultColumn(name, kind, Array.ConvertAll(cells, cell => NumberOf(cell as JsonValue)), []);
    }

    private static ValueKind KindOf(JsonValue value) => value.GetValueKind() switch
    {
        JsonValueKind.String => ValueKind.Strings,
        JsonValueKind.Number => value.TryGetValue(out double _) ? ValueKind.Numbers : ValueKind.WholeNumbers,
        _ => ValueKind.Flags,
    };

    private static double NumberOf(JsonValue? value) =>
        value is null ? double.NaN
        : value.TryGetValue(out double real) ? real
        : value.TryGetValue(out int whole) ? whole
        : value.TryGetValue(out bool flag) ? (flag ? 1 : 0)
        : double.Parse(value.ToJsonString(), System.Globalization.CultureInfo.InvariantCulture);
}
