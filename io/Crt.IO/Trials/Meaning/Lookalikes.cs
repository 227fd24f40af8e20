namespace Crt.IO;

/// <summary>Warns of ids or categories that may be one thing written two ways.</summary>
internal static class Lookalikes
{
    /// <summary>Stands for any accented letter, whether it is one character or a letter with combining marks.</summary>
    private const char Accented = '\uFFFF';

    public static Note? In(Column column, string what)
    {
        var seen = new Dictionary<string, string>();
        List<string> pairs = [];
        foreach (Word word in column.Words)
        {
            string key = Loosely(word.Text);
            if (!seen.TryAdd(key, word.Text))
            {
                pairs.Add($"'{seen[key]}' and '{word.Text}'");
            }
        }

        return pairs.Count > 0 ? NoteOn.Lookalikes(column.Name, what, pairs) : null;
    }

    /// <summary>A sentence on the first of some texts that looks like one of the others; or nothing.</summary>
    public static string Hint(IEnumerable<string> texts, IEnumerable<string> others)
    {
        ILookup<string, string> alike = others.ToLookup(Loosely);
        bool HasLookalike(string text) => text.Length <= FileLimits.CellLength && alike.Contains(Loosely(text));
        return texts.FirstOrDefault(HasLookalike) is { } found
            ? $" '{found}' and '{alike[Loosely(found)].First()}' {NoteOn.LookAlike}. "
                + "If they are the same, make them match."
            : "";
    }

    /// <summary>
    /// Without case, spaces, full-width forms, the kind of accent, zeros that lead a run of digits, or a final "." or
    /// ".0".
    /// </summary>
    private static string Loosely(string word)
    {
        ReadOnlySpan<char> text =
            word.EndsWith(".0", StringComparison.Ordinal) ? word.AsSpan(..^2) : word.AsSpan().TrimEnd('.');
        Span<char> kept = stackalloc char[text.Length];
        int length = 0;
        for (int i = 0; i < text.Length; i++)
        {
            bool leadingZero =
                text[i] == '0'
                && i + 1 < text.Length
                && char.IsAsciiDigit(text[i + 1])
                && (length == 0 || !(char.IsAsciiDigit(kept[length - 1]) || kept[length - 1] == '.'));
            if (length > 0 && text[i] is >= '\u0300' and <= '\u036F')
            {
                kept[length - 1] = Accented;
            }
            else if (!leadingZero && !char.IsWhiteSpace(text[i]))
            {
                kept[length++] = text[i] switch
                {
                    (>= '\u00C0' and <= '\u024F') or (>= '\u1E00' and <= '\u1EFF') => Accented,
                    >= '\uFF01' and <= '\uFF5E' => char.ToUpperInvariant((char)(text[i] - 0xFEE0)),
                    _ => char.ToUpperInvariant(text[i]),
                };
            }
        }

        return new string(kept[..length]);
    }
}
