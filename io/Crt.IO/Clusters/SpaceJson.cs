using System.Text.Json;

namespace Crt.IO;

/// <summary>
/// The fields of a space file of version 1. Reading throws a <see cref="JsonException"/> if they make no space.
/// </summary>
internal static class SpaceJson
{
    public static void Write(Utf8JsonWriter json, AllocationSpace space)
    {
        AllocationDesign design = space.Design;
        json.WriteString("fingerprint", space.Fingerprint);
        if (design.IsConstrained)
        {
            json.WriteNumber("kept", (long)space.Kept);
            json.WriteNumber("cutoff", space.Cutoff.Value);
        }

        if (space.Sample is { } sample)
        {
            json.WriteNumber("sample", sample.Size);
            json.WriteNumber("seed", sample.Seed);
        }

        WriteArray(json, "strata", design.Strata, stratum =>
        {
            json.WriteStartObject();
            json.WriteString("name", stratum.Name);
            json.WriteNumber("treated", stratum.Treated);
            WriteArray(json, "clusters", stratum.Members, i => json.WriteStringValue(design.Clusters[i]));
            json.WriteEndObject();
        });
        WriteArray(json, "balance", design.Columns, column =>
        {
            json.WriteStartObject();
            json.WriteString("name", column.Name);
            IEnumerable<long> units = column.Values.Select(value => (long)(value / BalanceColumn.Unit));
            WriteArray(json, "values", units, count => json.WriteNumberValue(count));
            json.WriteEndObject();
        });
    }

    public static AllocationSpace Read(JsonElement root)
    {
        AllocationDesign design = ReadDesign(root);
        AllocationSpace space = design.IsConstrained ? ReadConstraint(root, design) : new AllocationSpace(design);
        Expect(space.Fingerprint == Text(root.GetProperty("fingerprint")));
        return space;
    }

    private static AllocationDesign ReadDesign(JsonElement root)
    {
        List<string> clusters = [];
        List<AllocationStratum> strata = [];
        foreach (JsonElement entry in root.GetProperty("strata").EnumerateArray())
        {
            string[] ids = [.. entry.GetProperty("clusters").EnumerateArray().Select(Text)];
            int treated = entry.GetProperty("treated").GetInt32();
            Expect(ids.Length > 0 && treated >= 0 && treated <= ids.Length);
            strata.Add(new AllocationStratum(Text(entry.GetProperty("name")), clusters.Count, ids.Length, treated));
            clusters.AddRange(ids);
        }

        BalanceColumn[] columns = [.. root.GetProperty("balance").EnumerateArray().Select(ReadColumn)];
        Expect(clusters.Count >= 2 && clusters.Distinct().Count() == clusters.Count);
        Expect(Array.TrueForAll(columns, column => column.Values.Length == clusters.Count));
        AllocationLimits.RequireClusters(clusters.Count, constrained: columns.Length > 0);
        AllocationLimits.RequireColumns(columns.Length);
        return new AllocationDesign([.. clusters], [.. strata], columns);
    }

    private static BalanceColumn ReadColumn(JsonElement entry) => new(
        Text(entry.GetProperty("name")),
        [.. entry.GetProperty("values").EnumerateArray().Select(value => value.GetInt64() * BalanceColumn.Unit)]);

    private static AllocationSpace ReadConstraint(JsonElement root, AllocationDesign design)
    {
        AllocationSample? sample = root.TryGetProperty("sample", out JsonElement size)
            ? new AllocationSample(size.GetInt32(), root.GetProperty("seed").GetInt64())
            : null;
        Expect(sample is null || (sample.Size > 0 && sample.Size < design.CountAllocations()));
        AllocationLimits.RequireFeasible(design, sample);
        double cutoff = root.GetProperty("cutoff").GetDouble();
        return new AllocationSpace(design, sample, cutoff, root.GetProperty("kept").GetInt64());
    }

    private static void WriteArray<T>(Utf8JsonWriter json, string name, IEnumerable<T> items, Action<T> write)
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            write(item);
        }

        json.WriteEndArray();
    }

    private static string Text(JsonElement element) => element.GetString() ?? throw new JsonException();

    private static void Expect(bool holds)
    {
        if (!holds)
        {
            throw new JsonException();
        }
    }
}
