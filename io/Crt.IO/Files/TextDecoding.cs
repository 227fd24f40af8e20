using System.Text;

namespace Crt.IO;

/// <summary>
/// The one place where bytes become text: by a byte-order mark, by UTF-16's zero bytes, by a named encoding, or as UTF-8.
/// Bytes that are not valid never become one replacement character, which would merge different ids. In UTF-8 they are
/// taken as Windows-1252, and in any other encoding they are spelled out, as in <c>\x81</c>.
/// </summary>
/// <param name="name">The encoding that the user named, or the empty text.</param>
internal sealed class TextDecoding(string name) : DecoderFallback
{
    /// <summary>The encodings that have a byte-order mark. That of UTF-32 starts like that of UTF-16.</summary>
    private static readonly Encoding[] Marked =
        [Encoding.UTF8, Encoding.UTF32, Encoding.Unicode, Encoding.BigEndianUnicode, new UTF32Encoding(true, true)];

    private Encoding chosen = Encoding.UTF8;
    private bool metInvalid;

    public override int MaxCharCount => 16;

    /// <summary>The named encoding, or else UTF-8.</summary>
    public Encoding Encoding => Keeping(name.Length == 0 ? Encoding.UTF8 : Named());

    /// <summary>Once the text is read: what became of any bytes that were not valid.</summary>
    public Note[] Notes => metInvalid ? [IsUtf8 ? NoteOn.NotUtf8() : NoteOn.InvalidBytes(chosen.WebName)] : [];

    private bool IsUtf8 => chosen.CodePage == Encoding.UTF8.CodePage;

    public StreamReader Open(Input input)
    {
        ReadOnlySpan<byte> start = input.Start;
        int even = 0, odd = 0;
        for (int i = 0; i + 1 < start.Length; i += 2)
        {
            even += start[i] == 0 && start[i + 1] != 0 ? 1 : 0;
            odd += start[i] != 0 && start[i + 1] == 0 ? 1 : 0;
        }

        Encoding unmarked =
            name.Length > 0 ? Named()
            : 4 * Math.Max(even, odd) <= start.Length ? Encoding.UTF8
            : odd > even ? Encoding.Unicode
            : Encoding.BigEndianUnicode;

        // The reader would recognize a mark too, but then take an encoding of its own, which replaces bytes.
        Encoding encoding = Array.Find(Marked, known => input.Start.StartsWith(known.Preamble)) ?? unmarked;
        return new StreamReader(input, Keeping(encoding), detectEncodingFromByteOrderMarks: false, 1 << 16);
    }

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new InvalidBytes(this);

    private Encoding Named()
    {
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

    private Encoding Keeping(Encoding encoding)
    {
        chosen = (Encoding)encoding.Clone();
        chosen.DecoderFallback = this;
        return chosen;
    }

    private string Substitute(byte[] bytes)
    {
        metInvalid = true;
        return IsUtf8
            ? CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes)
            : string.Concat(bytes.Select(unknown => Invariant($"\\x{unknown:X2}")));
    }

    private sealed class InvalidBytes(TextDecoding owner) : DecoderFallbackBuffer
    {
        private string text = "";
        private int next;

        public override int Remaining => text.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            (text, next) = (owner.Substitute(bytesUnknown), 0);
            return true;
        }

        public override char GetNextChar() => next < text.Length ? text[next++] : '\0';

        public override bool MovePrevious() => next > 0 && --next >= 0;
    }
}
