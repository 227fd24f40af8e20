using System.Runtime.CompilerServices;

namespace Crt.IO;

/// <summary>
/// Text that has been looked at, followed by the rest. A quote opens a field only at its start, as in Excel; Sep would
/// let any quote swallow the lines after it, so one in the middle of a field, as in 5'10", becomes an inch mark.
/// </summary>
internal sealed class QuotedText(string start, TextReader rest, char separator) : TextReader
{
    private const char InchMark = '\u2033';

    private int position;
    private bool quoted;

    /// <summary>
    /// Whether a quote at the start of the next block would open a field, or reopen one that a doubled quote seemed to
    /// close.
    /// </summary>
    private bool mayOpen = true;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override int Read(Span<char> buffer)
    {
        int count = Math.Min(buffer.Length, start.Length - position);
        start.AsSpan(position, count).CopyTo(buffer);
        position += count;
        count = count > 0 ? count : rest.Read(buffer);
        for (Span<char> left = buffer[..count]; !left.IsEmpty;)
        {
            int quote = left.IndexOf('"');
            ReadOnlySpan<char> before = (quote < 0 ? left : left[..quote]).TrimEnd(separator == ' ' ? '\0' : ' ');
            mayOpen = before.IsEmpty ? mayOpen : before[^1] == separator || before[^1] is '\n' or '\r';
            if (quote < 0)
            {
                break;
            }

            mayOpen |= quoted;
            quoted ^= mayOpen;
            left[quote] = mayOpen ? '"' : InchMark;
            left = left[(quote + 1)..];
        }

        return count;
    }

    public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

    public override int Peek() => position < start.Length ? start[position] : rest.Peek();

    public override int Read()
    {
        Span<char> one = stackalloc char[1];
        return Read(one) == 1 ? one[0] : -1;
    }
}
