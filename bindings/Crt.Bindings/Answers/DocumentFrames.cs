using System.Text.Json;
using System.Text.Json.Nodes;
using Field = System.Collections.Generic.KeyValuePair<string, System.Text.Json.Nodes.JsonNode?>;

namespace Crt.Bindings;

/// <summary>Cuts the command's JSON into frames, so that all of it can be had as data frames.</summary>
internal static class DocumentFrames
{
    private static readonly Map[] Maps =
    [
        new("coefficients", "term", "estimate"),
        new("influence", "cluster", "influence"),
        new("failures", "cause", "replicates"),
    ];

    /// <summary>The options without which a p-value would be misread. They are absent for a two-sided test.</summary>
    private static readonly string[] HypothesisOptions = ["alternative", "margin"];

    public static ResultFrame[] All(JsonObject document)
    {
        JsonObject[] results = [.. RowsOf(document["results"])];
        ResultFrame[] others =
        [
            .. Maps.Select(map => ResultFrame.Of(map.Field, results.SelectMany(row => Entries(row, map)))),
            ResultFrame.Of("losses", results.Prepend(document).SelectMany(Losses)),
            ResultFrame.Of("overview", [Scalars(document, "")]),
        ];
        return [.. Lists(document), .. others.Where(frame => frame.Columns.Length > 0)];
    }

    /// <summary>
    /// A frame for each list of rows, and for each list within those rows, such as a result's subgroups.
    /// </summary>
    public static ResultFrame[] Lists(JsonObject document)
    {
        Field[] hypothesis =
            [.. (document["options"] as JsonObject ?? []).Where(option => HypothesisOptions.Contains(option.Key))];
        IEnumerable<Field> Flat(JsonObject row) =>
            CsvOutput.Flattened(row).Concat(row.ContainsKey("pValue") ? hypothesis : []);
        List<ResultFrame> frames = [];
        foreach (string name in ListsIn(document))
        {
            JsonObject[] rows = [.. RowsOf(document[name])];
            frames.Add(ResultFrame.Of(name, rows.Select(Flat)));
            foreach (string list in rows.SelectMany(ListsIn).Distinct())
            {
                var inner = rows.SelectMany(row => RowsOf(row[list]), (row, own) => Labelled(row, Flat(own)));
                frames.Add(ResultFrame.Of(list, inner));
            }
        }

        return [.. frames];
    }

    private static IEnumerable<string> ListsIn(JsonObject fields) =>
        fields.Where(field => field.Value is JsonArray and [JsonObject, ..]).Select(field => field.Key);

    private static IEnumerable<JsonObject> RowsOf(JsonNode? list) => (list as JsonArray ?? []).OfType<JsonObject>();

    /// <summary>
    /// An inner row, after what tells its outer row from the others: an analysis's names, or a simulation's design.
    /// </summary>
    private static IEnumerable<Field> Labelled(JsonObject outer, IEnumerable<Field> inner) => outer
        .TakeWhile(field => field.Key is not ("estimate" or "replicates") && outer.Parent is not null)
        .Where(field => field.Value?.GetValueKind() == JsonValueKind.String || !outer.ContainsKey("estimate"))
        .ExceptBy(inner.Select(field => field.Key), label => label.Key)
        .Concat(inner);

    private static IEnumerable<IEnumerable<Field>> Entries(JsonObject row, Map map) =>
        (row[map.Field] as JsonObject ?? [])
            .Select(entry => Labelled(row, [new(map.Name, entry.Key), new(map.Number, entry.Value)]));

    /// <summary>A row for each arm. The losses are the document's, or each result's if there are several.</summary>
    private static IEnumerable<IEnumerable<Field>> Losses(JsonObject owner) =>
        (owner["losses"] as JsonObject ?? [])
            .Select(arm => Labelled(owner, [new("arm", arm.Key), .. arm.Value!.AsObject().Select(ListAsText)]));

    /// <summary>As in the command's CSV.</summary>
    private static Field ListAsText(Field field) =>
        field.Value is JsonArray items ? new(field.Key, string.Join("; ", items)) : field;

    /// <summary>The fields that are in no list. Inner ones are named as in <c>optionsLevel</c>.</summary>
    private static IEnumerable<Field> Scalars(JsonObject fields, string outer) => fields
        .Where(field => field.Key != "losses")
        .Select(field => outer == "" ? field : new(outer + Capitalized(field.Key), field.Value))
        .SelectMany(field => field.Value is JsonObject inner ? Scalars(inner, field.Key) : [field]);

    private static string Capitalized(string name) => char.ToUpperInvariant(name[0]) + name[1..];

    /// <summary>A field of a result that holds a number for each name, and what to call the two.</summary>
    private sealed record Map(string Field, string Name, string Number);
}
