namespace Crt;

/// <summary>What notes and refusals say about codes for a missing value.</summary>
internal static class CodeWording
{
    /// <summary>The option that declares these values missing in this column alone, ready to paste.</summary>
    public static string Option(string column, IEnumerable<string> values) =>
        "--missing " + SafeText.ShellWord($"{CommaList.Join([column])}={CommaList.Join(values)}");

    /// <summary>A note on a column's suspects, if it has any.</summary>
    /// <param name="column">Its name.</param>
    /// <param name="suspects">The values that look like codes.</param>
    /// <param name="fate">What became of them, such as "read as a number".</param>
    public static string[] Note(string column, List<ValueCount> suspects, string fate)
    {
        string[] found = [.. suspects.Select(suspect => Invariant($"{suspect.Value} in {Names.Count(suspect.Rows, "row")}"))];
        string finding = found switch
        {
            [] => "",
            [var only] => $"{only}, which looks like a code for a missing value but was {fate}. If it is a code",
            [.. var others, var last] => $"{string.Join(", ", others)} and {last}, which look like codes for a missing "
                + $"value, but each was {fate}. If they are codes",
        };
        IEnumerable<double> codes = suspects.Select(suspect => suspect.Value);
        return found.Length == 0 ? [] : [$"'{column}' holds {finding}, add {Option(column, codes)}."];
    }

    /// <summary>
    /// A sentence to follow the refusal of a value, if that could be a code. It takes in the column's other suspects, so
    /// that one correction is enough.
    /// </summary>
    /// <param name="column">The column's name.</param>
    /// <param name="values">Its numbers.</param>
    /// <param name="refused">The one that was refused.</param>
    public static string? Remedy(string column, ReadOnlySpan<double> values, double refused)
    {
        double[] suspects = [.. SuspectedCodes.In(values).Select(suspect => suspect.Value)];
        if (!suspects.Contains(refused) && !(CodeShape.IsPlausible(refused) && refused is < 0 or >= CodeShape.Rare))
        {
            return null;
        }

        double[] codes = [.. suspects.Append(refused).Distinct().Order()];
        string subject = codes.Length == 1
            ? Invariant($"{refused} in '{column}' is a code")
            : $"{string.Join(", ", codes[..^1].Select(Spell))} and {Spell(codes[^1])} in '{column}' are codes";
        return $"If {subject} for a missing value, add {Option(column, codes)}.";
    }

    private static string Option(string column, IEnumerable<double> codes) => Option(column, codes.Select(Spell));

    private static string Spell(double code) => Invariant($"{code}");
}
