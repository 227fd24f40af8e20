namespace Crt;

/// <summary>Which numbers are written as codes for a missing value usually are, with either sign.</summary>
internal static class CodeShape
{
    /// <summary>From here on, few real values have the shape of a code.</summary>
    public const int Rare = 77;

    /// <summary>In single precision, which is how Stata would store them.</summary>
    private static ReadOnlySpan<float> DecimalNines => [9.9f, 9.99f, 99.9f, 99.99f, 999.9f, 999.99f, 9999.9f, 9999.99f];

    /// <summary>7, 8 and 9; one digit repeated; 95 to 98, 991 to 998 and so on; and 99.9 and its like.</summary>
    public static bool Fits(double value)
    {
        double size = Math.Abs(value);
        if (!double.IsInteger(size))
        {
            return DecimalNines.Contains((float)size);
        }

        long whole = size < 1e15 ? (long)size : 0;
        return whole < 10 ? whole >= 7
            : Repeats(whole, whole % 10) || (Repeats(whole / 10, 9) && whole % 10 >= (whole < 100 ? 5 : 1));
    }

    /// <summary>Whether a heap of it is odd even amid other values, as one of 97 among percentages is not.</summary>
    public static bool IsDistinctive(double value) =>
        Fits(value) && double.IsInteger(value) && Math.Abs(value) is >= Rare and not (>= 95 and <= 98);

    /// <summary>Whether it could be a code in a column that has no negative values.</summary>
    public static bool IsPlausible(double value) => Fits(value) || (value < 0 && double.IsInteger(value));

    private static bool Repeats(long number, long digit)
    {
        while (number > 0 && number % 10 == digit)
        {
            number /= 10;
        }

        return number == 0;
    }
}
