using System.Text.Json;
using System.Text.Json.Nodes;
using Row = System.Collections.Generic.Dictionary<string, System.Text.Json.Nodes.JsonNode?>;

namespace Crt.Bindings;

/// <summary>Rows of a document as columns, under the names that the command's CSV gives them.</summary>
internal sealed record ResultFrame(string Name, ResultColumn[] Columns)
{
    /// <summary>
    /// A frame for each list of rows, and for each list within those rows, such as a result's subgroups.
    /// </summary>
    public static ResultFrame[] In(JsonObject document)
    {
        List<ResultFrame> frames = [];
        foreach (string name in ListsIn(document))
        {
            JsonObject[] rows = [.. RowsOf(document[name])];
            frames.Add(Of(name, Array.ConvertAll(rows, CsvOutput.Flattened)));
            foreach (string list in rows.SelectMany(ListsIn).Distinct())
            {
                frames.Add(Of(list, [.. rows.SelectMany(row => Within(row, list))]));
            }
        }

        return [.. frames];
    }

    private static IEnumerable<string> ListsIn(JsonObject fields) =>
        fields.Where(field => field.Value is JsonArray and [JsonObject, ..]).Select(field => field.Key);

    private static IEnumerable<JsonObject> RowsOf(JsonNode? list) => (list as JsonArray ?? []).OfType<JsonObject>();

    /// <summary>Each inner row starts with the names that tell its outer row from the others.</summary>
    private static IEnumerable<Row> Within(JsonObject outer, string list)
    {
        var labels = outer
            .TakeWhile(field => field.Key != "estimate")
            .Where(field => field.Value?.GetValueKind() == JsonValueKind.String);
        return RowsOf(outer[list]).Select(row => labels.ExceptBy(row.Select(field => field.Key), label => label.Key)
            .Concat(CsvOutput.Flattened(row))
            .ToDictionary());
    }

    private static ResultFrame Of(string name, Row[] rows) => new(
        name,
        [
            .. rows.SelectMany(row => row.Keys).Distinct()
                .Select(field => (Name: field, Cells: Array.ConvertAll(rows, row => row.GetValueOrDefault(field))))
                .Where(column => Array.TrueForAll(column.Cells, cell => cell is null or JsonValue))
                .Select(column => ResultColumn.Of(column.Name, column.Cells)),
        ]);
}
