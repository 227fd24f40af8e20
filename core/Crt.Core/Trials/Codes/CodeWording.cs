namespace Crt;

/// <summary>What notes and refusals say about codes for a missing value.</summary>
internal static class CodeWording
{
    /// <summary>The option that declares these values missing in this column alone, ready to paste.</summary>
    public static Phrase Option(string column, IEnumerable<string> values) =>
        Flags.Missing.With($"{CommaList.Join([column])}={CommaList.Join(values)}");

    /// <summary>A note on a column's suspects, if it has any.</summary>
    public static Note[] Notes(string column, List<ValueCount> suspects, string fate) =>
        suspects.Count == 0 ? [] : [NoteOn.SuspectedCode(column, suspects, fate)];

    /// <summary>
    /// A sentence to follow the refusal of a value, if that could be a code. It takes in the column's other suspects, so
    /// that one correction is enough.
    /// </summary>
    /// <param name="column">The column's name.</param>
    /// <param name="values">Its numbers.</param>
    /// <param name="refused">The one that was refused.</param>
    public static Phrase? Advice(string column, ReadOnlySpan<double> values, double refused)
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

    public static Phrase Option(string column, IEnumerable<double> codes) => Option(column, codes.Select(Spell));

    private static string Spell(double code) => Invariant($"{code}");
}
