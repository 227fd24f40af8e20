using System.Globalization;

namespace Crt.IO;

internal enum StataType
{
    Text,
    LongText,
    Byte,
    Int,
    Long,
    Float,
    Double,

    /// <summary>It stands for a variable in another frame, and has no values in this file.</summary>
    Alias,
}

internal sealed record StataVariable(
    string Name, StataType Type, int Offset, int Width, string LabelSet, TimeUnit Time, string Title);

/// <summary>All that precedes a .dta file's data.</summary>
internal sealed class StataHeader
{
    private readonly StataStream file;

    public StataHeader(StataStream file, bool tagged, bool withTitles)
    {
        this.file = file;
        long count;
        if (tagged)
        {
            file.Expect("<stata_dta><header><release>");
            Release = new StataRelease(int.TryParse(file.ReadText(3), CultureInfo.InvariantCulture, out int number) ? number : 0);
            file.Require(Release.IsTagged, "its release is unknown");
            file.Require(
                Release.Number <= StataRelease.Newest,
                Invariant($"it is of release {Release.Number}, and only {StataRelease.Oldest} to {StataRelease.Newest} ")
                    + "are read (in Stata, use saveold)");
            file.Expect("</release><byteorder>");
            string order = file.ReadText(3);
            file.Require(order is "MSF" or "LSF", "its byte order is unknown");
            file.BigEndian = order == "MSF";
            count = Integer("</byteorder><K>", Release.VariableNumberLength);
            Observations = Integer("</K><N>", Release.Number == 117 ? 4 : 8);
            file.Skip(Integer("</N><label>", Release.Number == 117 ? 1 : 2));
            file.Skip(Integer("</label><timestamp>", 1));
            file.Expect("</timestamp></header><map>");
            file.Skip(14 * 8);
        }
        else
        {
            byte[] start = file.ReadBytes(4);
            (Release, file.BigEndian) = (new StataRelease(start[0]), start[1] == 1);
            (count, Observations) = (file.ReadInteger(2), file.ReadInteger(4));
            file.Skip(Release.TitleLength + 18);
        }

        file.Require(
            count <= FileLimits.Columns,
            Invariant($"it has more variables than the limit of {FileLimits.Columns:N0}"));
        Variables = ReadVariables((int)count, withTitles);
        SkipCharacteristics();
    }

    public bool Tagged => Release.IsTagged;

    public StataRelease Release { get; }

    public long Observations { get; }

    public StataVariable[] Variables { get; }

    /// <summary>Expects a tag, in the releases that have them.</summary>
    public void Tag(string tag)
    {
        if (Tagged)
        {
            file.Expect(tag);
        }
    }

    /// <summary>By the display format: %td, or %d in old files, is a date, and %tc or %tC a clock time.</summary>
    private static TimeUnit TimeOf(string format) => format.TrimStart('%', '-') switch
    {
        ['t', 'd', ..] or ['d', ..] => TimeUnit.Days,
        ['t', 'c' or 'C', ..] => TimeUnit.Milliseconds,
        _ => TimeUnit.None,
    };

    private long Integer(string tag, int length)
    {
        Tag(tag);
        return file.ReadInteger(length);
    }

    private StataVariable[] ReadVariables(int count, bool withTitles)
    {
        T[] Each<T>(string tag, Func<T> read)
        {
            Tag(tag);
            return [.. Enumerable.Range(0, count).Select(_ => read())];
        }

        (StataType Type, int Width)[] types =
            Each("</map><variable_types>", () => TypeOf(file.ReadInteger(Tagged ? 2 : 1)));
        string[] names = Each("</variable_types><varnames>", () => file.ReadText(Release.NameLength));
        Tag("</varnames><sortlist>");
        file.Skip((count + 1L) * Release.VariableNumberLength);
        int titleLength = Release.TitleLength;
        TimeUnit[] times = Each("</sortlist><formats>", () => TimeOf(file.ReadText(Release.FormatLength)));
        string[] labelSets = Each("</formats><value_label_names>", () => file.ReadText(Release.NameLength));
        string[] titles = Each(
            "</value_label_names><variable_labels>",
            () => file.Text(file.ReadBytes(titleLength).AsSpan(0, withTitles ? titleLength : 0)));

        var variables = new StataVariable[count];
        for (int v = 0, offset = 0; v < count; offset += types[v++].Width)
        {
            variables[v] =
                new StataVariable(names[v], types[v].Type, offset, types[v].Width, labelSets[v], times[v], titles[v]);
        }

        return variables;
    }

    private (StataType, int) TypeOf(long code)
    {
        code =
            !Release.HasLetterTypes ? code
            : code > 127 ? code - 127
            : "bilfd".IndexOf((char)code, StringComparison.Ordinal) is >= 0 and var letter ? 251 + letter
            : 0;
        (StataType Type, int Width) type = (Tagged, code) switch
        {
            (false, 251) or (true, 65530) => (StataType.Byte, 1),
            (false, 252) or (true, 65529) => (StataType.Int, 2),
            (false, 253) or (true, 65528) => (StataType.Long, 4),
            (false, 254) or (true, 65527) => (StataType.Float, 4),
            (false, 255) or (true, 65526) => (StataType.Double, 8),
            (true, 32768) => (StataType.LongText, 8),
            (true, 65525) when Release.HasAliases => (StataType.Alias, 0),
            _ => (StataType.Text, code <= (Tagged ? 2045 : 244) ? (int)code : 0),
        };
        file.Require(type.Width > 0 || type.Type == StataType.Alias, "a variable's type is unknown");
        return type;
    }

    private void SkipCharacteristics()
    {
        Tag("</variable_labels><characteristics>");
        while (Tagged ? file.NextItem("<ch>", "</characteristics><data>") : file.ReadInteger(1) != 0)
        {
            file.Skip(file.ReadInteger(Release.CharacteristicSizeLength));
            Tag("</ch>");
        }

        file.Skip(Tagged ? 0 : Release.CharacteristicSizeLength);
    }
}
