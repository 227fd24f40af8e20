using System.Globalization;
using System.Text;

namespace Crt.Tests.Files;

/// <summary>Writes the least that is a .dta file of release 114: doubles, with value labels and display formats.</summary>
internal sealed class StataFile(string[][] rows)
{
    private readonly Dictionary<string, (int Code, string Label)[]> labels = [];
    private readonly Dictionary<string, string> formats = [];

    /// <summary>The uneven fixture, with its sites as numbers.</summary>
    public static string[][] Cells => Reading.Cells.With(Reading.Site, (cell, _) => cell[1..]);

    public StataFile Labelled(string column, params (int Code, string Label)[] values)
    {
        labels[column] = values;
        return this;
    }

    public StataFile Formatted(string column, string format)
    {
        formats[column] = format;
        return this;
    }

    public byte[] Bytes()
    {
        var bytes = new MemoryStream();
        using var file = new BinaryWriter(bytes);
        void Text(string text, int length) => file.Write(Encoding.ASCII.GetBytes(text.PadRight(length, '\0')));
        var names = rows[0].ToList();
        file.Write([114, 2, 1, 0]);
        file.Write((short)names.Count);
        file.Write(rows.Length - 1);
        Text("", 81 + 18);
        names.ForEach(_ => file.Write((byte)255));
        names.ForEach(name => Text(name, 33));
        Text("", 2 * (names.Count + 1));
        names.ForEach(name => Text(formats.GetValueOrDefault(name, "%9.0g"), 49));
        names.ForEach(name => Text(labels.ContainsKey(name) ? name : "", 33));
        names.ForEach(name => Text($"About {name}", 81));
        Text("", 5);
        foreach (var cell in rows.Skip(1).SelectMany(row => row))
        {
            file.Write(cell.Length == 0 ? Math.ScaleB(1, 1023) : double.Parse(cell, CultureInfo.InvariantCulture));
        }

        foreach (var (name, values) in labels)
        {
            var text = string.Concat(values.Select(value => value.Label + '\0'));
            file.Write(8 + 8 * values.Length + text.Length);
            Text(name, 33 + 3);
            int[] offsets = [.. values.Select((_, v) => values[..v].Sum(value => value.Label.Length + 1))];
            Array.ForEach([values.Length, text.Length, .. offsets, .. values.Select(value => value.Code)], file.Write);
            Text(text, text.Length);
        }

        return bytes.ToArray();
    }
}
