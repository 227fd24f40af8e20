using System.Globalization;

namespace Crt.Cli;

/// <summary>Breaks text into lines that fit the terminal.</summary>
internal static class Wrapping
{
    private const int Narrowest = 40, Widest = 100, Customary = 80;

    /// <summary>
    /// One less than the terminal's, since some start a new line after a full one. Off a terminal, COLUMNS stands in.
    /// </summary>
    public static int Width
    {
        get
        {
            int columns = Console.IsOutputRedirected ? StatedColumns() : Console.WindowWidth;
            return Math.Clamp(columns > 0 ? columns : Customary, Narrowest, Widest + 1) - 1;
        }
    }

    /// <summary>A word that is longer than the width has a line to itself.</summary>
    public static List<string> Lines(IEnumerable<string> words, int width)
    {
        List<string> lines = [], line = [];
        long length = 0;
        foreach (string word in words)
        {
            if (line.Count > 0 && length + word.Length > width)
            {
                lines.Add(string.Join(' ', line));
                line.Clear();
                length = 0;
            }

            line.Add(word);
            length += word.Length + 1;
        }

        lines.Add(string.Join(' ', line));
        return lines;
    }

    /// <summary>Writes the text after the lead, with its further lines indented as far.</summary>
    public static void Write(TextWriter writer, string lead, string text, int width)
    {
        List<string> lines = Lines(text.Split(' '), width - lead.Length);
        writer.WriteLine(lead + string.Join(writer.NewLine + new string(' ', lead.Length), lines));
    }

    private static int StatedColumns() =>
        int.TryParse(Environment.GetEnvironmentVariable("COLUMNS"), CultureInfo.InvariantCulture, out int columns)
            ? columns
            : 0;
}
