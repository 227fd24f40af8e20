namespace Crt.IO;

/// <summary>Warns of identifiers that may be one thing written two ways.</summary>
internal static class IdentifierNotes
{
    public static void Add(Column column, List<string> notes)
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

        if (pairs.Count > 0)
        {
            notes.Add($"In '{column.Name}', some ids differ only by case, spaces or leading zeros, and were kept apart: {string.Join("; ", pairs.Take(4))}"
                + $"{(pairs.Count > 4 ? Invariant($"; and {pairs.Count - 4:N0} more") : "")}. If they are the same, make them match in the file.");
        }

        if (column.Merged.Count > 0)
        {
            notes.Add($"In '{column.Name}', ids that differ only by spaces around them were taken as the same, such as '{column.Merged[0].Word}'.");
        }
    }

    /// <summary>Without case, spaces, the zeros that lead any run of digits, or a whole number's ".0".</summary>
    private static string Loosely(string id)
    {
        ReadOnlySpan<char> text = id.EndsWith(".0", StringComparison.Ordinal) ? id.AsSpan(..^2) : id;
        Span<char> kept = stackalloc char[text.Length];
        int length = 0;
        for (int i = 0; i < text.Length; i++)
        {
            bool leadingZero = text[i] == '0' && i + 1 < text.Length && char.IsAsciiDigit(text[i + 1]) && (length == 0 || !char.IsAsciiDigit(kept[length - 1]));
            if (!leadingZero && !char.IsWhiteSpace(text[i]))
            {
                kept[length++] = char.ToUpperInvariant(text[i]);
            }
        }

        return new string(kept[..length]);
    }
}
