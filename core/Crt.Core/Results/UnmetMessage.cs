using System.Runtime.CompilerServices;

namespace Crt;

/// <summary>
/// The message of a requirement: an interpolated string, or a sum of them. It is written in the invariant culture, and
/// only if the requirement is not met.
/// </summary>
[InterpolatedStringHandler]
internal ref struct UnmetMessage
{
    private InvariantText text;

    public UnmetMessage(int literalLength, int formattedCount, bool holds, out bool wanted)
    {
        wanted = !holds;
        text = holds ? default : new InvariantText(literalLength, formattedCount);
    }

    public void AppendLiteral(string value) => text.AppendLiteral(value);

    public void AppendFormatted<T>(T value, string? format = null) => text.AppendFormatted(value, format);

    public string ToStringAndClear() => text.ToStringAndClear();
}
