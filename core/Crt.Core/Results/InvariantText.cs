using System.Globalization;
using System.Runtime.CompilerServices;

namespace Crt;

/// <summary>
/// An interpolated string in the invariant culture. Unlike a <see cref="FormattableString"/> it may be a sum of
/// several, so a long message can be split over lines.
/// </summary>
[InterpolatedStringHandler]
internal ref struct InvariantText
{
    private DefaultInterpolatedStringHandler text;

    public InvariantText(int literalLength, int formattedCount) =>
        text = new DefaultInterpolatedStringHandler(literalLength, formattedCount, CultureInfo.InvariantCulture);

    public static string Invariant(ref InvariantText message) => message.ToStringAndClear();

    public void AppendLiteral(string value) => text.AppendLiteral(value);

    public void AppendFormatted<T>(T value, string? format = null) => text.AppendFormatted(value, format);

    public string ToStringAndClear() => text.ToStringAndClear();
}
