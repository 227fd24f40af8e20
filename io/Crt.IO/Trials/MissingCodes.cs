using System.Globalization;

namespace Crt.IO;

/// <summary>The values that mean "missing": the usual words, spreadsheets' error cells, and the user's codes.</summary>
internal sealed class MissingCodes
{
    private static readonly string[] Usual = ["", "NA", "N/A", "NaN", "NULL", "."];
    private static readonly string[] ErrorCells = ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!"];

    /// <summary>Codes that data sets often use, for the note on columns that seem to hold one.</summary>
    private static readonly int[] Common =
    [
        -9999,
        -999,
        -998,
        -888,
        -99,
        -98,
        -97,
        -88,
        -77,
        -9,
        -8,
        -7,
        -1,
        88,
        97,
        98,
        99,
        888,
        997,
        998,
        999,
        8888,
        9998,
        9999,
        99999,
    ];

    private readonly HashSet<string> words;
    private readonly double[] numbers;

    public MissingCodes(ImmutableArray<string> codes)
    {
        words = new HashSet<string>(
            [.. Usual, .. ErrorCells, .. codes.Select(code => code.Trim()).Where(code => !Number(code).HasValue)],
            StringComparer.OrdinalIgnoreCase);
        numbers = [.. codes.Select(Number).OfType<double>()];
    }

    public static bool IsErrorCell(string text) => ErrorCells.Contains(text);

    public bool Contains(string word) => words.Contains(word);

    /// <summary>A code such as -9.9 also matches its nearest single-precision value, which is how Stata stores a float.</summary>
    public bool Contains(double value)
    {
        foreach (double code in numbers)
        {
            if (value == code || value == (float)code)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The common codes that stand apart from the rest of a column's values.</summary>
    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveOptimization)]
    public static List<(int Code, int Count)> Suspects(ReadOnlySpan<double> values)
    {
        int[] counts = new int[Common.Length];
        double low = double.PositiveInfinity, high = double.NegativeInfinity;
        foreach (double value in values)
        {
            int code = value == (int)value ? Common.AsSpan().IndexOf((int)value) : -1;
            if (code >= 0)
            {
                counts[code]++;
            }
            else
            {
                (low, high) = (value < low ? value : low, value > high ? value : high);
            }
        }

        List<(int, int)> suspects = [];
        for (int c = 0; c < Common.Length && low < high; c++)
        {
            bool loneNegative = Common[c] < 0 && low >= 0, far = Math.Max(low - Common[c], Common[c] - high) > Math.Max(2, (high - low) / 2);
            if (counts[c] > 0 && (Common[c] == -1 ? loneNegative && (high > 1 || low > 0) : loneNegative || far))
            {
                suspects.Add((Common[c], counts[c]));
            }
        }

        return suspects;
    }

    private static double? Number(string code) =>
        double.TryParse(code, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value) ? value : null;
}
