using System.Security.Cryptography;

namespace Crt.IO;

/// <summary>An opened input, unpacked if it is gzip, whose first bytes can be looked at before it is read.</summary>
internal sealed class Input : ForwardStream, ICells
{
    private const int Preview = 4096;

    private readonly Stream source;
    private readonly byte[] start = new byte[Preview];
    private readonly int previewed;
    private readonly long limit;
    private readonly IncrementalHash? hash;
    private long position;

    private Input(Stream source, string name, long limit, IncrementalHash? hash = null)
    {
        (this.source, Name, this.limit, this.hash) = (source, name, limit, hash);
        previewed = source.ReadAtLeast(start, Preview, throwOnEndOfStream: false);
    }

    public string Name { get; }

    public ReadOnlySpan<byte> Start => start.AsSpan(0, previewed);

    public override long Position { get => position; set => throw new NotSupportedException(); }

    /// <summary>
    /// Reads a file, or standard input for "-". Every way that can fail becomes a problem that names the file.
    /// </summary>
    public static T Read<T>(string path, Func<Input, T> read, IncrementalHash? hash = null) => Guarded(path, () =>
    {
        using Stream stream = path == "-"
            ? Console.OpenStandardInput()
            : new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, 1 << 16);
        return Read(stream, path == "-" ? "standard input" : path, read, hash);
    });

    public static T Read<T>(Stream stream, string name, Func<Input, T> read, IncrementalHash? hash = null) =>
        Guarded(name, () =>
        {
            var input = new Input(stream, name, long.MaxValue, hash);
            T value = input.Start.StartsWith((ReadOnlySpan<byte>)[0x1F, 0x8B]) ? Unpack(input, read) : read(input);
            if (hash is not null)
            {
                input.CopyTo(Null);
            }

            return value;
        });

    public void Fill(Source source) => FileFormats.Fill(this, source);

    /// <summary>The whole content, for formats that are not read from front to back.</summary>
    public MemoryStream ReadAll(int most, string what)
    {
        var all = new MemoryStream();
        byte[] block = new byte[1 << 16];
        for (int count; (count = Read(block)) > 0;)
        {
            Limits.Require(
                all.Length + count <= most,
                $"{Name} is larger than the limit for {what}, {most >> 20:N0} MiB.");
            all.Write(block, 0, count);
        }

        all.Position = 0;
        return all;
    }

    /// <summary>The whole content as text, in whichever encoding it was saved.</summary>
    public string ReadAllText(int most, string what) =>
        Read(ReadAll(most, what), Name, whole => new TextDecoding("").Open(whole).ReadToEnd());

    public override int Read(Span<byte> buffer)
    {
        int count = (int)Math.Clamp(previewed - position, 0, buffer.Length);
        if (count > 0)
        {
            start.AsSpan((int)position, count).CopyTo(buffer);
        }
        else
        {
            count = source.Read(buffer);
        }

        position += count;
        hash?.AppendData(buffer[..count]);
        return position <= limit
            ? count
            : throw new ProblemException(
                Cause.LimitExceeded,
                Invariant($"{Name} unpacks to more than the limit of {limit >> 30} GiB. ")
                    + "Save only the columns that are needed.");
    }

    private static T Unpack<T>(Input input, Func<Input, T> read)
    {
        using var unpacked = new WholeGzip(input);
        return read(new Input(unpacked, input.Name, FileLimits.UnpackedBytes));
    }

    private static T Guarded<T>(string name, Func<T> read)
    {
        try
        {
            return name.Length > 0 ? read() : throw new FileNotFoundException();
        }
        catch (Exception exception)
            when (exception is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            throw new ProblemException(Cause.InvalidFile, Explain(exception, name));
        }
    }

    private static string Explain(Exception exception, string name) => exception switch
    {
        FileNotFoundException or DirectoryNotFoundException => $"There is no file '{name}'. Check the path.",
        UnauthorizedAccessException when Directory.Exists(name) => $"'{name}' is a folder. Name a file.",
        UnauthorizedAccessException => $"There is no permission to read '{name}'.",
        InvalidDataException or EndOfStreamException => $"{name} is damaged or cut short. Copy or export it again.",
        _ => $"{name} cannot be read: {exception.Message}",
    };
}
