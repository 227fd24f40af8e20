namespace Crt;

/// <summary>Items between commas. A comma within an item has a backslash before it.</summary>
internal static class CommaList
{
    public static string[] Split(string text) =>
        [.. Pieces(text).Select(piece => piece.Trim()).Where(item => item.Length > 0)];

    /// <summary>The items with the spaces around them, so that neighbours can be put together again.</summary>
    public static string[] Pieces(string text) =>
        [.. text.Replace("\\,", "\0", StringComparison.Ordinal).Split(',').Select(piece => piece.Replace('\0', ','))];

    public static string Join(IEnumerable<string> items) =>
        string.Join(',', items.Select(item => item.Replace(",", "\\,", StringComparison.Ordinal)));
}
