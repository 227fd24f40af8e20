using System.Globalization;
using System.Text;

namespace Crt.Tests.Files;

/// <summary>
/// Writes the least that is a .dta file: doubles, with value labels and display formats, in release 105, 114 or 120.
/// </summary>
internal sealed class StataFile(string[][] rows, int release = 114)
{
    private readonly Dictionary<string, (int Code, string Label)[]> labels = [];
    private readonly Dictionary<string, string> formats = [];

    /// <summary>The uneven fixture, with its sites as numbers.</summary>
    public static string[][] Cells => Reading.Cells.With(Reading.Site, (cell, _) => cell[1..]);

    /// <summary>The column that is an alias, in release 120.</summary>
    public string Alias { get; init; } = "";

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
        void Tag(string tag) => Text(release == 120 ? tag : "", 0);
        void Integer(long value, int length) => file.Write(BitConverter.GetBytes(value)[..length]);
        var (name, format, title) = release switch { 105 => (9, 12, 32), 114 => (33, 49, 81), _ => (129, 57, 321) };
        var names = rows[0].ToList();
        Tag("<stata_dta><header><release>120</release><byteorder>LSF</byteorder><K>");
        file.Write(release == 120 ? [] : new byte[] { (byte)release, 2, 1, 0 });
        Integer(names.Count, 2);
        Tag("</K><N>");
        Integer(rows.Length - 1, release == 120 ? 8 : 4);
        Tag("</N><label>\0\0</label><timestamp>\0</timestamp></header><map>");
        Text("", release == 120 ? 14 * 8 : title + 18);
        Tag("</map><variable_types>");
        int TypeOf(string column) => release switch { 105 => 'd', 114 => 255, _ => column == Alias ? 65525 : 65526 };
        names.ForEach(each => Integer(TypeOf(each), release == 120 ? 2 : 1));
        Tag("</variable_types><varnames>");
        names.ForEach(each => Text(each, name));
        Tag("</varnames><sortlist>");
        Text("", 2 * (names.Count + 1));
        Tag("</sortlist><formats>");
        names.ForEach(each => Text(formats.GetValueOrDefault(each, "%9.0g"), format));
        Tag("</formats><value_label_names>");
        names.ForEach(each => Text(labels.ContainsKey(each) ? each : "", name));
        Tag("</value_label_names><variable_labels>");
        names.ForEach(each => Text($"About {each}", title));
        Tag("</variable_labels><characteristics></characteristics><data>");
        Text(release switch { 105 => "\u0001\u0002\0no\0\0\0", 114 => "\0\0\0\0\0", _ => "" }, 0);
        var missing = Math.ScaleB(1, release == 105 ? 333 : 1023);
        foreach (var cell in rows.Skip(1).SelectMany(row => row.Where((_, c) => names[c] != Alias)))
        {
            file.Write(cell.Length == 0 ? missing : double.Parse(cell, CultureInfo.InvariantCulture));
        }

        Tag("</data><strls></strls><value_labels>");
        foreach (var (column, values) in labels)
        {
            if (release == 105)
            {
                Integer(values.Length, 2);
                Text(column, name + 1);
                Array.ForEach(values, value => Integer(value.Code, 2));
                Array.ForEach(values, value => Text(value.Label, 8));
                continue;
            }

            var text = string.Concat(values.Select(value => value.Label + '\0'));
            Tag("<lbl>");
            file.Write(8 + 8 * values.Length + text.Length);
            Text(column, name + 3);
            int[] offsets = [.. values.Select((_, v) => values[..v].Sum(value => value.Label.Length + 1))];
            Array.ForEach([values.Length, text.Length, .. offsets, .. values.Select(value => value.Code)], file.Write);
            Text(text, text.Length);
            Tag("</lbl>");
        }

        Tag("</value_labels></stata_dta>");
        return bytes.ToArray();
    }
}
