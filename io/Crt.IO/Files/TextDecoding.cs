using System.Text;

namespace Crt.IO;

/// <summary>
/// The one place where bytes become text: by a byte-order mark, by UTF-16's zero bytes, by a named encoding, or as
/// UTF-8 in which any byte that is not valid is taken as Windows-1252.
/// </summary>
internal sealed class TextDecoding : DecoderFallback
{
    private readonly string name;

    public TextDecoding(string name) => this.name = name;

    /// <summary>Whether some byte has been read as Windows-1252, which is a guess.</summary>
    public bool Guessed { get; private set; }

    public override int MaxCharCount => 4;

    /// <summary>The named encoding, or lenient UTF-8.</summary>
    public Encoding Encoding
    {
        get
        {
            if (name.Length == 0)
            {
                return Encoding.GetEncoding("utf-8", EncoderFallback.ReplacementFallback, this);
            }

            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            try
            {
                return Encoding.GetEncoding(name);
            }
            catch (Exception exception) when (exception is ArgumentException or NotSupportedException)
            {
                throw new ProblemException(
                    Cause.InvalidOption,
                    $"There is no encoding '{name}'. Use a name such as utf-8, windows-1250 or shift_jis.");
            }
        }
    }

    public StreamReader Open(Input input)
    {
        ReadOnlySpan<byte> start = input.Start;
        int even = 0, odd = 0;
        for (int i = 0; i + 1 < start.Length; i += 2)
        {
            even += start[i] == 0 && start[i + 1] != 0 ? 1 : 0;
            odd += start[i] != 0 && start[i + 1] == 0 ? 1 : 0;
        }

        Encoding encoding =
            name.Length > 0 || 4 * Math.Max(even, odd) <= start.Length ? Encoding
            : odd > even ? Encoding.Unicode
            : Encoding.BigEndianUnicode;
        return new StreamReader(input, encoding, detectEncodingFromByteOrderMarks: true, 1 << 16);
    }

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new LegacyBytes(this);

    private sealed class LegacyBytes(TextDecoding owner) : DecoderFallbackBuffer
    {
        private string text = "";
        private int next;

        public override int Remaining => text.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            owner.Guessed = true;
            (text, next) = (CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytesUnknown), 0);
            return true;
        }

        public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

        public override bool MovePrevious() => next > 0 && --next >= 0;
    }
}
