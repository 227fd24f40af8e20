namespace Crt.IO;

/// <summary>
/// A stream that is written from front to back, and whose failures say what could not be written and why. Without it,
/// .NET reports a file that has reached its size limit as an argument out of range.
/// </summary>
/// <param name="destination">Where the bytes go. It must hold none back, and stays open.</param>
/// <param name="name">What messages call it.</param>
internal sealed class OutputStream(Stream destination, string name) : ForwardStream
{
    /// <summary>ENOSPC, EDQUOT on Linux and on macOS, and Windows' ERROR_DISK_FULL.</summary>
    private static readonly int[] NoSpace = [28, OperatingSystem.IsLinux() ? 122 : 69, unchecked((int)0x80070070)];

    private long written;

    public override bool CanWrite => true;

    public override long Length => written;

    public override long Position { get => written; set => throw new NotSupportedException(); }

    public override void Write(ReadOnlySpan<byte> buffer)
    {
        try
        {
            destination.Write(buffer);
            written += buffer.Length;
        }
        catch (ArgumentOutOfRangeException)
        {
            throw new WriteException(
                $"Cannot write {name}: the file has reached the largest size that is allowed here. "
                    + "Raise the limit (ulimit -f), write to another disk, or ask for less output.");
        }
        catch (IOException exception) when (NoSpace.Contains(exception.HResult))
        {
            throw new WriteException(
                $"Cannot write {name}: the disk, or your quota on it, is full. Free some space, or write to another disk.");
        }
    }

    public override void Write(byte[] buffer, int offset, int count) => Write(buffer.AsSpan(offset, count));

    public override void Flush() => destination.Flush();

    /// <summary>A failure whose message is complete.</summary>
    public sealed class WriteException(string message) : IOException(message);
}
