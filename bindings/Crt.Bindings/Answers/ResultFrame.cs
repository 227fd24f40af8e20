using System.Text.Json.Nodes;

namespace Crt.Bindings;

/// <summary>Rows of a document as columns, under the names that the command's CSV gives them.</summary>
internal sealed record ResultFrame(string Name, ResultColumn[] Columns)
{
    /// <summary>
    /// JSON has no infinity, and writes null. Each of these fields is infinite if it is null while its partner is not.
    /// </summary>
    private static readonly (string Field, string Partner, double Value)[] Infinities =
    [
        ("df", "se", double.PositiveInfinity),
        ("recommendedDf", "recommendedSe", double.PositiveInfinity),
        ("permutationCiLow", "permutationP", double.NegativeInfinity),
        ("permutationCiHigh", "permutationP", double.PositiveInfinity),
        ("allocations", "treatedClusters", double.PositiveInfinity),
    ];

    public static ResultFrame Of(string name, IEnumerable<IEnumerable<KeyValuePair<string, JsonNode?>>> fields)
    {
        Dictionary<string, JsonNode?>[] rows = [.. fields.Select(row => row.ToDictionary())];
        ResultColumn[] columns =
        [
            .. rows.SelectMany(row => row.Keys).Distinct()
                .Select(field => (Name: field, Cells: Array.ConvertAll(rows, row => row.GetValueOrDefault(field))))
                .Where(column => Array.TrueForAll(column.Cells, cell => cell is null or JsonValue))
                .Select(column => ResultColumn.Of(column.Name, column.Cells)),
        ];
        RestoreInfinities(columns.ToDictionary(column => column.Name, column => column.Numbers));
        return new ResultFrame(name, columns);
    }

    private static void RestoreInfinities(Dictionary<string, double[]> columns)
    {
        foreach ((string name, double[] numbers) in columns)
        {
            // A subgroup's fields end in its level, as in df[rural].
            string field = name.Split('[')[0];
            foreach ((_, string partner, double value) in Infinities.Where(rule => rule.Field == field))
            {
                double[] partners = columns.GetValueOrDefault(partner + name[field.Length..], []);
                for (int row = 0; row < partners.Length; row++)
                {
                    numbers[row] = double.IsNaN(numbers[row]) && !double.IsNaN(partners[row]) ? value : numbers[row];
                }
            }
        }
    }
}
