using System.Collections.Concurrent;
using System.Text;

namespace Crt.IO;

/// <summary>Writes a file beside its destination and renames it, so that no reader ever sees part of one.</summary>
internal static class AtomicFile
{
    private static readonly ConcurrentDictionary<string, bool> Unfinished = new();

    /// <summary>
    /// Refuses now, before any long work, a path that cannot be written or that is one of the other files in use.
    /// </summary>
    public static void Check(string path, IEnumerable<string> others)
    {
        string? trouble =
            path.Length == 0 || path == "-" ? "it needs a file name"
            : Directory.Exists(path) ? "it is a folder"
            : IsDevice(path) ? "it is a device"
            : !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path))) ? "its folder does not exist"
            : HasInvalidName(path) ? "this system allows no such name"
            : others.Any(other => other.Length > 0 && IsSame(path, other)) ? "it is the input, or another output"
            : OperatingSystem.IsWindows() && IsHeld(path) ? "it is read-only, or open in another program"
            : null;
        Problem.Require(trouble is null, Cause.InvalidFile, $"Cannot write '{path}': {trouble}. Choose another path.");
    }

    public static void WriteText(string path, Action<TextWriter> write) => Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(false), 1 << 16, leaveOpen: true);
        writer.NewLine = "\n";
        write(writer);
    });

    /// <param name="path">The destination.</param>
    /// <param name="write">Writes the content.</param>
    /// <param name="formerPath">Where the file that is replaced goes, if it is to be kept.</param>
    public static void Write(string path, Action<Stream> write, string? formerPath = null)
    {
        string target = Resolve(path);
        string temporary = Path.Combine(Path.GetDirectoryName(target)!, $".crt-{Path.GetRandomFileName()}.tmp");
        Unfinished[temporary] = true;
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Delete, bufferSize: 0))
            {
                write(new OutputStream(stream, $"'{path}'"));
                stream.Flush(flushToDisk: true);
            }

            if (formerPath is null)
            {
                Patiently(() => File.Move(temporary, target, overwrite: true));
            }
            else
            {
                Patiently(() => File.Replace(temporary, target, formerPath));
            }
        }
        catch (OutputStream.WriteException exception)
        {
            throw new ProblemException(Cause.InvalidFile, exception.Message);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            throw new ProblemException(
                Cause.InvalidFile,
                $"Cannot write '{path}': {exception.Message.Replace(temporary, path, StringComparison.Ordinal)}");
        }
        finally
        {
            Remove(temporary);
        }
    }

    /// <summary>The size of the file that writing to this path would replace, or 0 if there is none.</summary>
    public static long SizeOf(string path) => new FileInfo(Resolve(path)) is { Exists: true } file ? file.Length : 0;

    /// <summary>For a process that is about to end without unwinding.</summary>
    public static void AbandonAll()
    {
        foreach (string temporary in Unfinished.Keys)
        {
            Remove(temporary);
        }
    }

    private static bool HasInvalidName(string path) =>
        Path.GetFileName(path).AsSpan().ContainsAny(Path.GetInvalidFileNameChars());

    private static bool IsDevice(string path)
    {
        if (OperatingSystem.IsWindows())
        {
            return Path.GetFullPath(path).StartsWith(@"\\.\", StringComparison.Ordinal);
        }

        string target = Resolve(path);
        return target.StartsWith("/dev/", StringComparison.Ordinal)
            && !target.StartsWith("/dev/shm/", StringComparison.Ordinal);
    }

    private static bool IsSame(string path, string other) => Resolve(other).Equals(
        Resolve(path),
        OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    /// <summary>
    /// Windows does not replace a file that is open, as last run's results often are in a spreadsheet.
    /// </summary>
    private static bool IsHeld(string path)
    {
        try
        {
            Patiently(() => File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.None).Dispose());
            return false;
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return exception is not FileNotFoundException;
        }
    }

    /// <summary>
    /// On Windows a virus scanner or an indexer may hold a file for a moment, so a step is tried for a second.
    /// </summary>
    private static void Patiently(Action step)
    {
        static bool MayPass(Exception exception) =>
            exception is (IOException and not FileNotFoundException) or UnauthorizedAccessException;

        for (int triesLeft = OperatingSystem.IsWindows() ? 10 : 0; ; triesLeft--)
        {
            try
            {
                step();
                return;
            }
            catch (Exception exception) when (triesLeft > 0 && MayPass(exception))
            {
                Thread.Sleep(100);
            }
        }
    }

    private static void Remove(string temporary)
    {
        if (Unfinished.TryRemove(temporary, out _) && File.Exists(temporary))
        {
            File.Delete(temporary);
        }
    }

    /// <summary>The full path with every symbolic link followed, in its folders too.</summary>
    private static string Resolve(string path, int linksLeft = 40)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } folder)
        {
            return full;
        }

        folder = Resolve(folder, linksLeft);
        full = Path.Combine(folder, Path.GetFileName(full));
        return linksLeft > 0 && new FileInfo(full).LinkTarget is { } target
            ? Resolve(Path.Combine(folder, target), linksLeft - 1)
            : full;
    }
}
