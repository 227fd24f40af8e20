using nietras.SeparatedValues;

namespace Crt.IO;

/// <summary>A delimited file's separator and header, found from its first rows.</summary>
/// <param name="Separator">What ends a field.</param>
/// <param name="HeaderRow">How many rows come before the header.</param>
/// <param name="Header">The columns' names, with an empty one first for row names that have none.</param>
internal sealed record DelimitedLayout(char Separator, int HeaderRow, string[] Header)
{
    public static SepReader Open(string start, TextReader rest, char separator) =>
        new Sep(separator)
            .Reader(options => options with { HasHeader = false, DisableColCountCheck = true })
            .From(new QuotedText(start, rest, separator));

    /// <summary>A field without the spaces outside its quotes, or the quotes.</summary>
    public static ReadOnlySpan<char> Unquote(ReadOnlySpan<char> field)
    {
        if (field.Trim() is not ['"', .. var inner, '"'])
        {
            return field;
        }

        return inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inner;
    }

    /// <summary>
    /// The separator is the one under which the header holds the most of the wanted names, and then the most names.
    /// </summary>
    public static DelimitedLayout Find(string start, Source source)
    {
        DelimitedLayout? best = null;
        foreach (char separator in Separators(start))
        {
            List<string[]> rows = FirstRows(start, separator);
            List<string[]> cells = rows.ConvertAll(Cells);
            int header = source.FindHeader(cells);
            if (header >= 0 && (best is null || source.Likeness(cells[header]) > source.Likeness(best.Header)))
            {
                bool hasRowNames = HasRowNames(rows[header], rows.ElementAtOrDefault(header + 1), separator);
                best = new DelimitedLayout(separator, header, hasRowNames ? ["", .. cells[header]] : cells[header]);
            }
        }

        return best is not null && best.Header.Any(name => name.Length > 0)
            ? best
            : throw new ProblemException(
                Cause.InvalidData,
                $"{source.File} is empty. It needs a header and a row for each individual.");
    }

    /// <summary>The one that a first line such as "sep=;" declares, or else the usual ones that occur.</summary>
    private static char[] Separators(string start) =>
        start.AsSpan().TrimStart('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var declared, ..]
        && declared is ',' or ';' or '\t' or '|' or ':' or ' '
            ? [declared]
            : [.. ",;\t|".Where(start.Contains).DefaultIfEmpty(',')];

    private static string[] Cells(string[] fields) =>
        Array.ConvertAll(fields, field => Unquote(field).Trim().ToString());

    /// <summary>
    /// R's write.table leaves row names out of the header. An unquoted decimal comma gives a row one field too many as
    /// well, so between commas they are believed only if quoted, as R writes them.
    /// </summary>
    private static bool HasRowNames(string[] header, string[]? first, char separator) =>
        first?.Length == header.Length + 1
        && first[^1].Trim().Length > 0
        && (separator == '\t' || (first[0].StartsWith('"') && header.All(name => name.StartsWith('"'))));

    private static List<string[]> FirstRows(string start, char separator)
    {
        List<string[]> rows = [];
        using SepReader reader = Open(start, TextReader.Null, separator);
        while (rows.Count <= FileLimits.RowsAboveHeader && reader.MoveNext())
        {
            Limits.Require(
                reader.Current.ColCount <= FileLimits.Columns,
                $"Line {reader.Current.LineNumberFrom} has more columns than the limit of {FileLimits.Columns:N0}. "
                    + $"Save only those that are needed.");
            rows.Add(reader.Current[..].ToStringsArray());
        }

        return rows;
    }
}
