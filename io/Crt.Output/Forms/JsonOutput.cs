using System.Text.Json.Nodes;

namespace Crt.Output;

/// <summary>Writes fields as JSON, which has no infinity and takes null for it.</summary>
internal static class JsonOutput
{
    public static JsonObject Of(IEnumerable<Field> fields, int row = 0) => new(fields
        .Where(field => field.Layout != Layout.Context && field.IsIn(row))
        .Select(field => KeyValuePair.Create(field.Name, Of(field, row))));

    public static JsonArray List(IEnumerable<string> texts) => [.. texts.Select(text => (JsonNode)text)];

    private static JsonNode? Of(Field field, int row) => field.Of(row).Content switch
    {
        null => null,
        _ when field.Parts.Length > 0 => Of(field.Parts, row),
        double number => double.IsFinite(number) ? number : null,
        long whole => whole,
        bool flag => flag,
        string[] texts => List(texts),
        Rows rows when field.Layout is Layout.List or Layout.Notes =>
            new JsonArray([.. rows.Numbers.Select(r => Of(rows.Fields, r))]),
        Rows { Fields: [var key, .. var rest] } map => new JsonObject(map.Numbers.Select(r =>
            KeyValuePair.Create($"{key.Of(r)}", rest is [var only] ? Of(only, r) : Of(rest, r)))),
        var text => text.ToString(),
    };
}
