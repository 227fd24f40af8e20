using System.Buffers;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Crt.Bindings;

/// <summary>The caller's text, decoded so that different bytes never become the same text.</summary>
internal static unsafe partial class NativeStrings
{
    public static string[] Read(byte** texts, int count)
    {
        string[] read = new string[count];
        for (int t = 0; t < count; t++)
        {
            read[t] = Decode(MemoryMarshal.CreateReadOnlySpanFromNullTerminated(texts[t]));
        }

        return read;
    }

    /// <summary>
    /// A byte that is not UTF-8 is spelled out, as in <c>\xE9cole</c>. So is the backslash of any text that already
    /// looks like that, which keeps the two apart.
    /// </summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
        {
            return Valid(bytes);
        }

        var text = new StringBuilder();
        int start = 0;
        for (int at = 0, length; at < bytes.Length; at += length)
        {
            if (Rune.DecodeFromUtf8(bytes[at..], out _, out length) != OperationStatus.Done)
            {
                text.Append(Valid(bytes[start..at])).Append(Invariant($"\\x{bytes[at]:X2}"));
                (start, length) = (at + 1, 1);
            }
        }

        return text.Append(Valid(bytes[start..])).ToString();
    }

    private static string Valid(ReadOnlySpan<byte> bytes) => bytes.Contains((byte)'\\')
        ? BackslashOfSpelledByte().Replace(Encoding.UTF8.GetString(bytes), @"\x5C")
        : Encoding.UTF8.GetString(bytes);

    [GeneratedRegex(@"\\(?=x(?:[89A-F][0-9A-F]|5C))", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex BackslashOfSpelledByte();
}
