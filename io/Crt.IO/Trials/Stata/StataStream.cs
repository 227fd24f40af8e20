using System.Text;

namespace Crt.IO;

/// <summary>
/// A Stata file's integers, padded strings and tags. A length in the file is never trusted with an allocation.
/// </summary>
internal sealed class StataStream(Input input, Encoding encoding)
{
    private readonly byte[] discard = new byte[1 << 14];

    public bool BigEndian { get; set; }

    public ulong Unsigned(ReadOnlySpan<byte> bytes)
    {
        ulong value = 0;
        for (int i = 0; i < bytes.Length; i++)
        {
            value = value << 8 | bytes[BigEndian ? i : bytes.Length - 1 - i];
        }

        return value;
    }

    /// <summary>A string ends at its first zero byte, after which the padding can hold anything.</summary>
    public string Text(ReadOnlySpan<byte> bytes) =>
        encoding.GetString(bytes.IndexOf((byte)0) is >= 0 and var end ? bytes[..end] : bytes);

    /// <summary>A string of known length, in which a zero byte is a character like any other.</summary>
    public string WholeText(ReadOnlySpan<byte> bytes) => encoding.GetString(bytes.TrimEnd((byte)0));

    public long ReadInteger(int length) => (long)Math.Min(Unsigned(ReadBytes(length)), long.MaxValue);

    public string ReadText(int length) => Text(ReadBytes(length));

    public void Fill(Span<byte> bytes) => input.ReadExactly(bytes);

    /// <summary>Fills the buffer, or returns false at the very end of the file.</summary>
    public bool TryFill(Span<byte> bytes)
    {
        int count = input.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return count > 0 && count < bytes.Length ? throw new EndOfStreamException() : count > 0;
    }

    public byte[] ReadBytes(long length)
    {
        Require(length <= 1 << 26, "a table of value labels is longer than the limit of 64 MiB");
        byte[] bytes = new byte[Math.Min(length, discard.Length)];
        Fill(bytes);
        while (bytes.Length < length)
        {
            int done = bytes.Length;
            Array.Resize(ref bytes, (int)Math.Min(length, 2L * done));
            Fill(bytes.AsSpan(done));
        }

        return bytes;
    }

    public void Skip(long length)
    {
        for (; length > 0; length -= discard.Length)
        {
            Fill(discard.AsSpan(0, (int)Math.Min(length, discard.Length)));
        }
    }

    public void Expect(string tag) =>
        Require(Encoding.Latin1.GetString(ReadBytes(tag.Length)) == tag, $"{tag} is missing");

    /// <summary>
    /// Reads the tag that opens another item and returns true, or the longer one that closes the list.
    /// </summary>
    public bool NextItem(string item, string end)
    {
        string found = Encoding.Latin1.GetString(ReadBytes(item.Length));
        if (found != item)
        {
            Require(end.StartsWith(found, StringComparison.Ordinal), $"{end} is missing");
            Expect(end[item.Length..]);
        }

        return found == item;
    }

    public void Require(bool holds, string what) => Problem.Require(
        holds,
        Cause.InvalidFile,
        $"{input.Name} is not a readable Stata file: {what}, near byte {input.Position:N0}. Copy or save it again.");
}
