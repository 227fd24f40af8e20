using System.IO.Compression;

namespace Crt.IO;

/// <summary>Unpacks gzip, and throws <see cref="EndOfStreamException"/> where it is cut short.</summary>
/// <remarks>
/// <see cref="GZipStream"/> takes a truncated file for a shorter one. Its switch for strictness is of no use to a
/// library, since it is read once, when the host first unpacks anything. So one byte is put after the file. After a
/// whole file it starts no further member, and the unpacking stops; a truncated one takes it for data, and goes on.
/// </remarks>
internal sealed class WholeGzip : ForwardStream
{
    private readonly Padded packed;
    private readonly GZipStream unpacked;

    public WholeGzip(Stream source)
    {
        packed = new Padded(source);
        unpacked = new GZipStream(packed, CompressionMode.Decompress);
    }

    public override int Read(Span<byte> buffer)
    {
        int count = unpacked.Read(buffer);
        return count > 0 && packed.IsSpent ? throw new EndOfStreamException() : count;
    }

    protected override void Dispose(bool disposing)
    {
        unpacked.Dispose();
        packed.Dispose();
        base.Dispose(disposing);
    }

    private sealed class Padded(Stream source) : ForwardStream
    {
        public bool IsSpent { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            if (IsSpent)
            {
                throw new EndOfStreamException();
            }

            int count = source.Read(buffer);
            if (count > 0 || buffer.IsEmpty)
            {
                return count;
            }

            IsSpent = true;
            buffer[0] = 0;
            return 1;
        }
    }
}
