using System.Globalization;

namespace Crt.IO;

/// <summary>A number with a sign of percent or of a currency: 31.2%, $1,200, -£5, (R$ 30,50) or 12 €.</summary>
/// <param name="Value">The number as it is written, so that 31.2% is 31.2.</param>
/// <param name="Sign">Such as %, $ or US$.</param>
/// <param name="Form">What its spelling says about the decimal mark.</param>
internal readonly record struct Amount(double Value, string Sign, NumberForm Form)
{
    public const string Percent = "%";

    /// <summary>The most letters before a currency's symbol, as in US$.</summary>
    private const int MostLetters = 3;

    /// <summary>Its value, unless that depends on the decimal mark, as that of 1,234% does.</summary>
    public double? Certain => Form == NumberForm.EitherComma ? null : Value;

    public static Amount? Parse(ReadOnlySpan<char> text)
    {
        text = text.Trim();
        bool bracketed = text is ['(', .., ')'], negated = bracketed || text is ['-' or '\u2212', ..];
        text = bracketed ? text[1..^1] : negated || text is ['+', ..] ? text[1..] : text;
        int letters = text.IndexOfAnyExceptInRange('A', 'Z');
        int lead = letters is >= 0 and <= MostLetters && IsCurrency(text[letters]) ? letters + 1 : 0;
        if (lead == 0 && (text.IsEmpty || !(text[^1] == '%' || IsCurrency(text[^1]))))
        {
            return null;
        }

        ReadOnlySpan<char> number = (lead > 0 ? text[lead..] : text[..^1]).Trim();
        NumberForm form = NumberText.Parse(number, out double value);
        if (form == NumberForm.NotANumber || !double.IsFinite(value) || (negated && value < 0))
        {
            return null;
        }

        // Nobody writes $1,200 or £1,200 for a little over one, but €1,200 may be the price of a litre.
        if (form == NumberForm.EitherComma && lead == 1 && text[0] != '€')
        {
            (value, form) = (NumberText.AsThousands(value), NumberForm.GroupedPoint);
        }

        return new Amount(negated ? -value : value, (lead > 0 ? text[..lead] : text[^1..]).ToString(), form);
    }

    /// <summary>What a column with this sign holds, and how it was read.</summary>
    public static string Explain(string sign) => sign == Percent
        ? "percentages, which were read as numbers, so that 50% is 50"
        : $"amounts in {sign}, which were read as numbers";

    private static bool IsCurrency(char letter) => char.GetUnicodeCategory(letter) == UnicodeCategory.CurrencySymbol;
}
