namespace Crt;

/// <summary>Suggestions for mistyped names.</summary>
internal static class Spelling
{
    private const int LongestCompared = 64;
    private const int MostListed = 20;

    /// <summary>"Did you mean 'x'?" where a known name is close, and otherwise the list of known names.</summary>
    public static string Suggest(string typed, IEnumerable<string> known)
    {
        string[] names = [.. known];
        if (names.Length == 0)
        {
            return "There are none.";
        }

        string nearest = names.MinBy(name => Distance(typed, name))!;
        bool extends = typed.Length >= 3 && nearest.StartsWith(typed, StringComparison.OrdinalIgnoreCase);
        if (extends || Distance(typed, nearest) <= Math.Max(typed.Length > 2 ? 2 : 1, typed.Length / 3))
        {
            return $"Did you mean '{nearest}'?";
        }

        string listed = string.Join(", ", names.Take(MostListed).Select(Shortened));
        return $"Choose from: {listed}{(names.Length > MostListed ? ", ..." : ".")}";
    }

    private static string Shortened(string name) =>
        name.Length > LongestCompared ? name[..LongestCompared] + "..." : name;

    /// <summary>Levenshtein distance, ignoring case.</summary>
    private static int Distance(string a, string b)
    {
        int columns = Math.Min(b.Length, LongestCompared);
        int[] row = [.. Enumerable.Range(0, columns + 1)];
        for (int i = 0; i < Math.Min(a.Length, LongestCompared); i++)
        {
            int diagonal = row[0]++;
            for (int j = 0; j < columns; j++)
            {
                int replaced = diagonal + (char.ToUpperInvariant(a[i]) == char.ToUpperInvariant(b[j]) ? 0 : 1);
                diagonal = row[j + 1];
                row[j + 1] = Math.Min(replaced, Math.Min(row[j], row[j + 1]) + 1);
            }
        }

        return row[columns];
    }
}
