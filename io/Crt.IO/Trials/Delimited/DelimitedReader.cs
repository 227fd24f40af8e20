using System.Runtime.CompilerServices;
using nietras.SeparatedValues;

namespace Crt.IO;

/// <summary>Reads the wanted columns of delimited text, in one pass.</summary>
internal static class DelimitedReader
{
    /// <summary>The characters within which the header must end. Sep itself stops at a line of 16 million.</summary>
    private const int Preview = 1 << 22;

    public static void Read(Input input, TextReader text, Source source)
    {
        string start = Start(text);
        Problem.Require(
            !start.Contains('\0', StringComparison.Ordinal),
            Cause.InvalidFile,
            $"{input.Name} is not delimited text, an Excel workbook or a Stata file. Save the data as one of those.");
        Limits.Require(
            start.Length < Preview || start.AsSpan().ContainsAny('\n', '\r'),
            $"{input.Name}, line 1: the header is longer than the limit of {Preview:N0} characters.");
        var layout = DelimitedLayout.Find(start, source);
        int[] positions = source.Locate(new Header(layout.Header));
        source.PointMayGroup = layout.Separator == ';';
        using SepReader reader = DelimitedLayout.Open(start, text, layout.Separator);
        int line = 0;
        try
        {
            for (int row = 0; row <= layout.HeaderRow && reader.MoveNext(); row++)
            {
                line = reader.Current.LineNumberToExcl;
            }

            ReadRows(reader, layout, positions, source, ref line);
        }
        catch (NotSupportedException)
        {
            throw new ProblemException(
                Cause.LimitExceeded,
                Invariant($"{input.Name}, line {line}: the line is longer than the limit of 16 million characters, ")
                    + "or a quote on it is never closed.");
        }
    }

    private static string Start(TextReader text)
    {
        char[] start = new char[1 << 16];
        int length = text.ReadBlock(start);
        while (length == start.Length && length < Preview && start.AsSpan().Count('\n') <= FileLimits.RowsAboveHeader)
        {
            Array.Resize(ref start, 4 * length);
            length += text.ReadBlock(start.AsSpan(length));
        }

        return new string(start, 0, length);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ReadRows(
        SepReader reader, DelimitedLayout layout, int[] positions, Source source, ref int nextLine)
    {
        CellSink[] columns = source.Sinks;
        int named = Array.FindLastIndex(layout.Header, name => name.Length > 0) + 1, blanks = 0;
        int probe = positions.FirstOrDefault();
        while (reader.MoveNext())
        {
            SepReader.Row row = reader.Current;
            nextLine = row.LineNumberToExcl;
            if ((row.ColCount <= probe || row[probe].Span is not [> '"', ..]) && IsBlank(row, 0))
            {
                blanks++;
                Limits.Require(
                    blanks <= FileLimits.BlankRows,
                    $"{source.File} has more than the limit of {FileLimits.BlankRows:N0} blank rows. Remove them.");
                continue;
            }

            source.BeginRow(row.LineNumberFrom);
            if (row.ColCount != layout.Header.Length || nextLine - row.LineNumberFrom > 1)
            {
                CheckShape(row, layout.Header.Length, named, source);
            }

            for (int c = 0; c < columns.Length; c++)
            {
                ReadOnlySpan<char> field = row[positions[c]].Span;
                columns[c].AddText(field is [<= '"', ..] ? DelimitedLayout.Unquote(field) : field);
            }
        }
    }

    /// <summary>
    /// An unclosed quote would swallow the rows after it, and a stray separator would shift the fields.
    /// </summary>
    private static void CheckShape(SepReader.Row row, int expected, int named, Source source)
    {
        for (int c = 0; c < row.ColCount; c++)
        {
            ReadOnlySpan<char> field = row[c].Span;
            if (field.ContainsAny('\n', '\r') && !IsWellQuoted(field))
            {
                throw source.LastPlace.Fault(
                    "a quote is not closed. "
                        + "Close it, or put the whole field in quotes and double the quote within it.");
            }
        }

        if (row.ColCount < named || !IsBlank(row, expected))
        {
            string advice = row.ColCount < named
                ? "Complete the row, or remove it if it is not data."
                : "Put quotes around any value that holds the separator.";
            throw source.LastPlace.Fault(
                Invariant($"the row has {Names.Count(row.ColCount, "field")} but the header has {expected}. {advice}"));
        }
    }

    private static bool IsWellQuoted(ReadOnlySpan<char> field) =>
        field.Trim() is ['"', .. var inner, '"'] && inner.Count('"') == 2 * inner.Count("\"\"");

    private static bool IsBlank(SepReader.Row row, int from)
    {
        for (int c = from; c < row.ColCount; c++)
        {
            // Ctrl-Z ends files from DOS programs.
            if (DelimitedLayout.Unquote(row[c].Span).Trim() is not ([] or ['\x1A']))
            {
                return false;
            }
        }

        return true;
    }
}
