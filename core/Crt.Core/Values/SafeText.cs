using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace Crt;

/// <summary>Keeps text from the data as text, wherever it is written.</summary>
internal static class SafeText
{
    /// <summary>
    /// Spells out control characters, and those that reorder a line, so that none can drive a terminal.
    /// </summary>
    public static string Printable(string text)
    {
        if (!text.AsSpan().ContainsAnyExceptInRange(' ', '~'))
        {
            return text;
        }

        var printable = new StringBuilder();
        foreach (char letter in text)
        {
            bool acts = char.IsControl(letter)
                || letter is (>= '\u2028' and <= '\u202E') or (>= '\u2066' and <= '\u2069') or '\uFFFE' or '\uFFFF';
            printable.Append(acts ? Invariant($"\\u{(int)letter:X4}") : letter);
        }

        return printable.ToString();
    }

    /// <summary>One word of a command for this system's shell, in quotes if it needs them.</summary>
    public static string ShellWord(string word) => OperatingSystem.IsWindows() ? WindowsWord(word) : PosixWord(word);

    public static string PosixWord(string word) =>
        IsPlain(word, "-_.,/=:") ? word : $"'{word.Replace("'", "'\\''", StringComparison.Ordinal)}'";

    /// <summary>
    /// cmd knows only double quotes. Within them a quote is doubled, and so are the backslashes that come before a
    /// quote.
    /// </summary>
    public static string WindowsWord(string word) =>
        IsPlain(word, @"-_./=:\") ? word : $"\"{Regex.Replace(word, @"\\+(?=""|\z)|""", "$0$0")}\"";

    /// <summary>
    /// A CSV field. An apostrophe keeps a spreadsheet from running text that starts like a formula, or from making 5 of
    /// +5. Text that has such an apostrophe gets another, so that <see cref="Unguarded"/> can tell the two apart.
    /// </summary>
    public static string CsvField(string text)
    {
        text = Printable(text);
        text = NeedsGuard(text) ? "'" + text : text;
        return text.AsSpan().ContainsAny(",;\"") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    /// <summary>A field without the apostrophe that <see cref="CsvField"/> gave it.</summary>
    public static string Unguarded(string field) => field is ['\'', .. var text] && NeedsGuard(text) ? text : field;

    private static bool NeedsGuard(string text) =>
        text.AsSpan().TrimStart('\'').TrimStart() is ['=' or '+' or '-' or '@', ..] && !IsPlainNumber(text);

    /// <summary>Whether a spreadsheet would read it as a number, and write that back as it was.</summary>
    private static bool IsPlainNumber(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number)
        && number != 0
        && text == number.ToString("G15", CultureInfo.InvariantCulture);

    private static bool IsPlain(string word, string marks) =>
        word.Length > 0 && word.All(letter => char.IsAsciiLetterOrDigit(letter) || marks.Contains(letter));
}
