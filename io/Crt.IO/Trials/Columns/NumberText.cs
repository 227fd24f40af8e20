using System.Globalization;
using System.Runtime.CompilerServices;

namespace Crt.IO;

/// <summary>What a number's spelling says about the decimal mark.</summary>
internal enum NumberForm
{
    NotANumber,

    /// <summary>No mark at all.</summary>
    Plain,

    /// <summary>Only right with a decimal point, such as 1.5; and with thousands separated, such as 1,234.5.</summary>
    Point, GroupedPoint,

    /// <summary>Only right with a decimal comma.</summary>
    Comma, GroupedComma,

    /// <summary>1.234 or 1,234: a fraction or a thousand. The value given is the fraction.</summary>
    EitherPoint, EitherComma,
}

/// <summary>Reads numbers as people and spreadsheets write them, whatever the machine's locale.</summary>
internal static class NumberText
{
    private const int Longest = 400;
    private const NumberStyles Unsigned = NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>What a number such as 1,234 is if its mark groups thousands, from what it is if the mark is decimal.</summary>
    public static double AsThousands(double value) => Math.Round(1000 * value);

    /// <summary>Up to 15 digits and one mark are divided by an exact power of ten, which rounds correctly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static NumberForm Parse(ReadOnlySpan<char> text, out double value)
    {
        int first = text.Length > 0 && text[0] is '-' or '+' or '\u2212' ? 1 : 0, mark = -1;
        long digits = 0;
        value = 0;
        for (int i = first; i < text.Length; i++)
        {
            if (char.IsAsciiDigit(text[i]))
            {
                digits = digits * 10 + (text[i] - '0');
            }
            else if (text[i] is '.' or ',' && mark < 0)
            {
                mark = i;
            }
            else
            {
                return Elaborate(text, first, out value);
            }
        }

        int count = text.Length - first - (mark < 0 ? 0 : 1), decimals = mark < 0 ? 0 : text.Length - mark - 1;
        if (count is 0 or > 15)
        {
            return count == 0 ? NumberForm.NotANumber : Elaborate(text, first, out value);
        }

        value = (first == 1 && text[0] != '+' ? -digits : digits) / PowersOfTen[decimals];
        bool either = decimals == 3 && mark - first is >= 1 and <= 3 && text[first] != '0';
        return mark < 0 ? NumberForm.Plain
            : text[mark] == '.' ? (either ? NumberForm.EitherPoint : NumberForm.Point)
            : either ? NumberForm.EitherComma : NumberForm.Comma;
    }

    /// <summary>Long numbers, exponents, thousands separators and infinities.</summary>
    private static NumberForm Elaborate(ReadOnlySpan<char> text, int first, out double value)
    {
        double sign = first == 1 && text[0] != '+' ? -1 : 1;
        ReadOnlySpan<char> body = text[first..];
        value = sign * double.PositiveInfinity;
        if (body.Equals("Inf", StringComparison.OrdinalIgnoreCase)
            || body.Equals("Infinity", StringComparison.OrdinalIgnoreCase)
            || body is "∞")
        {
            return NumberForm.Plain;
        }

        // A separator of thousands is whatever first follows 1 to 3 digits, and recurs after every further three.
        int lead = body.IndexOfAnyExceptInRange('0', '9'), end = lead, groups = 0;
        char separator = lead is >= 1 and <= 3 && body[0] != '0' ? body[lead] : '\0';
        while (MaySeparate(separator) && StartsWithGroup(body[end..], separator))
        {
            (end, groups) = (end + 4, groups + 1);
        }

        bool grouped = groups > 0
            && (groups > 1 || separator is not (',' or '.') || (end < body.Length && body[end] is '.' or ','));
        if (body.Length > Longest || (grouped && body[end..].Contains(separator)))
        {
            return NumberForm.NotANumber;
        }

        Span<char> plain = stackalloc char[body.Length];
        NumberForm form = NumberForm.Plain;
        int length = 0;
        foreach (char letter in body)
        {
            if (!grouped || letter != separator)
            {
                form = letter == ',' ? NumberForm.Comma : letter == '.' ? NumberForm.Point : form;
                plain[length++] = letter == ',' ? '.' : letter;
            }
        }

        bool parsed = (char.IsAsciiDigit(plain[0]) || plain[0] == '.')
            && double.TryParse(plain[..length], Unsigned, CultureInfo.InvariantCulture, out value);
        value *= sign;
        return !parsed ? NumberForm.NotANumber
            : grouped && separator == ',' ? NumberForm.GroupedPoint
            : grouped && separator == '.' ? NumberForm.GroupedComma
            : form;
    }

    private static bool MaySeparate(char letter) =>
        letter is ',' or '.' or ' ' or '\'' or '\u00A0' or '\u202F' or '\u2019';

    /// <summary>Whether the text starts with the separator and exactly three digits.</summary>
    private static bool StartsWithGroup(ReadOnlySpan<char> text, char separator) =>
        text.Length >= 4
        && text[0] == separator
        && !text.Slice(1, 3).ContainsAnyExceptInRange('0', '9')
        && (text.Length == 4 || !char.IsAsciiDigit(text[4]));
}
