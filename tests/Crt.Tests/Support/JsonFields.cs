using System.Globalization;
using System.Text.Json.Nodes;

namespace Crt.Tests.Support;

/// <summary>Reads the JSON that a command wrote, or a reference file.</summary>
internal static class JsonFields
{
    public static double? Get(this JsonNode? row, string field) =>
        row?[field] is JsonValue value ? double.Parse(value.ToJsonString(), CultureInfo.InvariantCulture) : null;

    public static string Text(this JsonNode? row, string field) => row?[field]?.ToString() ?? "";
}
