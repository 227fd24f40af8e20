using System.Text;

namespace Crt.IO;

/// <summary>Reads the wanted variables of a Stata .dta file from front to back.</summary>
internal sealed class StataReader
{
    /// <summary>The kind of long string that may hold zero bytes, and does not end at the first.</summary>
    private const int BinaryString = 129;

    private readonly StataStream file;
    private readonly StataHeader header;
    private readonly Source source;
    private readonly StataVariable[] variables;

    /// <summary>For each long-string variable, each row's key into the strings that follow the data.</summary>
    private readonly List<ulong>[] references;

    private StataReader(Input input, Source source, Encoding encoding)
    {
        file = new StataStream(input, encoding);
        header = new StataHeader(file, input.Start[0] == '<', source.IsDescribed);
        this.source = source;
        source.Unit = "observation";
        source.RequireRows(header.Observations);
        int[] positions = source.Locate(new Header(Array.ConvertAll(header.Variables, variable => variable.Name)));
        variables = Array.ConvertAll(positions, position => header.Variables[position]);
        foreach ((CellSink sink, StataVariable variable) in source.Sinks.Zip(variables))
        {
            (sink.Time, sink.Title) = (variable.Time, variable.Title);
            if (variable.Type == StataType.Alias)
            {
                AccountForAlias(sink);
            }
        }

        references = Array.ConvertAll(variables, _ => new List<ulong>());
    }

    public static void Read(Input input, Source source, Encoding encoding)
    {
        var reader = new StataReader(input, source, encoding);
        reader.ReadData();
        reader.ReadLongStrings();
        reader.ReadValueLabels();
    }

    /// <summary>An alias that is used is refused, since it would pass for a column of missing values.</summary>
    private void AccountForAlias(CellSink sink)
    {
        Note finding = NoteOn.StataAlias(sink.Name, source.File);
        if (source.IsDescribed)
        {
            source.NoteDetails.Add(finding);
        }
        else if (sink is not Column { Role: ColumnRole.Fingerprint })
        {
            throw new ProblemException(Cause.InvalidData, finding.Phrase);
        }
    }

    private void ReadData()
    {
        file.Require(Array.Exists(header.Variables, variable => variable.Width > 0), "it has no variables");
        int width = header.Variables[^1].Offset + header.Variables[^1].Width;
        file.Require(width <= 1 << 24, "an observation is longer than the limit of 16 MiB");
        byte[] row = new byte[width];
        for (int observation = 1; observation <= header.Observations; observation++)
        {
            file.Fill(row);
            source.BeginRow(observation);
            for (int c = 0; c < variables.Length; c++)
            {
                Add(c, row.AsSpan(variables[c].Offset, variables[c].Width));
            }
        }
    }

    private void Add(int c, ReadOnlySpan<byte> cell)
    {
        if (variables[c].Type == StataType.Text)
        {
            source.Sinks[c].AddText(file.Text(cell));
        }
        else if (variables[c].Type == StataType.LongText)
        {
            references[c].Add(file.Unsigned(cell));
        }
        else if (!cell.IsEmpty && Number(variables[c].Type, file.Unsigned(cell)) is { } value)
        {
            source.Sinks[c].AddNumber(value);
        }
        else
        {
            source.Sinks[c].AddMissing();
        }
    }

    /// <summary>
    /// The top of each type's range holds the missing values: . and, in later releases, the extended .a to .z.
    /// </summary>
    private double? Number(StataType type, ulong bits)
    {
        int extended = header.Release.ExtendedMissing;
        (double value, double firstMissing) = type switch
        {
            StataType.Byte => ((sbyte)bits, sbyte.MaxValue - extended),
            StataType.Int => ((short)bits, short.MaxValue - extended),
            StataType.Long => ((int)bits, int.MaxValue - extended),
            StataType.Float => (BitConverter.UInt32BitsToSingle((uint)bits), Math.ScaleB(1, 127)),
            _ => (BitConverter.UInt64BitsToDouble(bits), Math.ScaleB(1, 1023)),
        };
        return value < firstMissing && value != header.Release.FormerMissing ? value : null;
    }

    private void ReadLongStrings()
    {
        // A key is a variable's number and an observation's.
        int[] splits = header.Release.KeySplits;
        (ulong, ulong) Key(ulong bits, int split) => file.BigEndian
            ? (bits >> (64 - split), bits << split >> split)
            : (bits & ((1UL << split) - 1), bits >> split);
        HashSet<(ulong, ulong)> needed =
            [.. references.SelectMany(column => column).SelectMany(bits => splits.Select(split => Key(bits, split)))];
        var strings = new Dictionary<(ulong, ulong), string> { [(0, 0)] = "" };
        header.Tag("</data><strls>");
        while (header.Tagged && file.NextItem("GSO", "</strls><value_labels>"))
        {
            (ulong, ulong) key = ((ulong)file.ReadInteger(4), (ulong)file.ReadInteger(header.Release.Number == 117 ? 4 : 8));
            bool isBinary = file.ReadInteger(1) == BinaryString;

            // One character past the limit is enough for the column to refuse it.
            long length = file.ReadInteger(4);
            long kept = needed.Contains(key) ? Math.Min(length, 4 * (FileLimits.CellLength + 1)) : 0;
            if (needed.Contains(key))
            {
                strings[key] = isBinary ? file.WholeText(file.ReadBytes(kept)) : file.ReadText((int)kept);
            }

            file.Skip(length - kept);
        }

        for (int c = 0; c < variables.Length; c++)
        {
            int split = Array.Find(
                splits,
                split => references[c].TrueForAll(bits => strings.ContainsKey(Key(bits, split))));
            file.Require(split > 0, "a long string is missing");
            references[c].ForEach(bits => source.Sinks[c].AddText(strings[Key(bits, split)]));
        }
    }

    private void ReadValueLabels()
    {
        bool areShort = header.Release.HasShortLabels;
        byte[] size = new byte[areShort ? 2 : 4];
        while ((!header.Tagged || file.NextItem("<lbl>", "</value_labels></stata_dta>")) && file.TryFill(size))
        {
            string name = file.ReadText(header.Release.NameLength);
            file.Skip(areShort ? 1 : 3);

            // Short labels are counted, and each takes 10 bytes with its code.
            long length = (long)file.Unsigned(size) * (areShort ? 10 : 1);
            bool Uses(int c) => name.Length > 0 && variables[c].LabelSet == name;
            int[] users = [.. Enumerable.Range(0, variables.Length).Where(Uses)];
            if (users.Length == 0)
            {
                file.Skip(length);
            }
            else
            {
                byte[] table = file.ReadBytes(length);
                Dictionary<double, string> labels = areShort ? ShortLabels(table) : Labels(table);
                Array.ForEach(users, c => source.Sinks[c].Labels = labels);
            }

            header.Tag("</lbl>");
        }
    }

    /// <summary>Each label's value in 2 bytes, and then each label's text in 8.</summary>
    private Dictionary<double, string> ShortLabels(byte[] table)
    {
        var labels = new Dictionary<double, string>();
        for (int count = table.Length / 10, i = 0; i < count; i++)
        {
            labels[(short)file.Unsigned(table.AsSpan(2 * i, 2))] = file.Text(table.AsSpan(2 * count + 8 * i, 8)).Trim();
        }

        return labels;
    }

    /// <summary>
    /// A count, the text's length, each label's offset into the text, each label's value, and the text.
    /// </summary>
    private Dictionary<double, string> Labels(byte[] table)
    {
        long Integer(long index) => (long)file.Unsigned(table.AsSpan((int)(4 * index), 4));
        file.Require(table.Length >= 8 && 8 + 8 * Integer(0) <= table.Length, "a table of value labels is cut short");
        var labels = new Dictionary<double, string>();
        for (long count = Integer(0), i = 0; i < count; i++)
        {
            long start = 8 + 8 * count + Integer(2 + i);
            file.Require(start < table.Length, "a value label lies outside its table");
            labels[(int)Integer(2 + count + i)] =
                file.Text(table.AsSpan((int)start, (int)Math.Min(table.Length - start, 256))).Trim();
        }

        return labels;
    }
}
