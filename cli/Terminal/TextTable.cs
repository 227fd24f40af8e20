using System.Runtime.CompilerServices;
using Spectre.Console;
using Table = Crt.Output.Table;

namespace Crt.Cli;

/// <summary>
/// Plain aligned columns, as R prints them. No cell is ever wrapped or cut, whatever the terminal's width.
/// </summary>
internal static class TextTable
{
    /// <summary>The heading and the tables.</summary>
    public static void Write(TextWriter writer, Presentation presentation)
    {
        Array.ForEach(presentation.Heading, line => writer.WriteLine(SafeText.Printable(line)));
        presentation.Tables.ToList().ForEach(table => Write(writer, table));
    }

    private static void Write(TextWriter writer, Table table)
    {
        string[][] split = Array.ConvertAll(table.Header, header => header.Split('\n'));
        int height = split.Max(lines => lines.Length);
        string[] HeaderLine(int line) =>
            Array.ConvertAll(split, lines => lines.ElementAtOrDefault(line - height + lines.Length) ?? "");
        string[][] header = [.. Enumerable.Range(0, height).Select(HeaderLine)];
        string[][] body = Array.ConvertAll(table.Rows, row => Array.ConvertAll(row, SafeText.Printable));
        int[] widths = [.. table.Header.Select((_, c) => header.Concat(body).Max(row => WidthOf(row[c])))];
        writer.Write(table.Caption.Length > 0 ? $"\n{SafeText.Printable(table.Caption)}\n" : "\n");
        foreach (string[] row in header.Append(Array.ConvertAll(widths, width => new string('-', width))).Concat(body))
        {
            writer.WriteLine(string.Join("  ", row.Select(Aligned)).TrimEnd());
        }

        string Aligned(string cell, int column)
        {
            string padding = new(' ', widths[column] - WidthOf(cell));
            return column < table.Labels ? cell + padding : padding + cell;
        }
    }

    private static int WidthOf(string cell) =>
        cell.AsSpan().ContainsAnyExceptInRange(' ', '\u02FF') ? Measured(cell) : cell.Length;

    /// <summary>Apart, so that Spectre is loaded only for scripts whose letters are not one cell wide.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int Measured(string cell) => cell.GetCellWidth();
}
