using System.Runtime.CompilerServices;

namespace Crt;

/// <summary>
/// The message of a requirement: an interpolated string, or a sum of them. It becomes a phrase only if the
/// requirement is not met.
/// </summary>
[InterpolatedStringHandler]
internal readonly ref struct UnmetMessage
{
    public UnmetMessage(int literalLength, int formattedCount, bool holds, out bool wanted) =>
        (wanted, Phrase) = (!holds, holds ? null! : new Phrase(literalLength, formattedCount));

    public Phrase Phrase { get; }

    public void AppendLiteral(string value) => Phrase.AppendLiteral(value);

    public void AppendFormatted<T>(T value, string? format = null) => Phrase.AppendFormatted(value, format);
}
